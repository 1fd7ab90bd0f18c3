// Package tracefile decides where a trace may be written.
package tracefile

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/trace"
)

// Check refuses a path at which a trace would replace an input, or a file that is no trace.
// A pipe or a terminal is written to and not replaced, so it passes.
func Check(guard overwrite.Guard, path string) error {
	if info, err := os.Stat(path); err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice) != 0 {
		return nil
	}
	return guard.Check(path, isTrace)
}

// isTrace wants a file to read as a trace without any guess: with guesses, a shopping list is one too.
func isTrace(path string) bool {
	reader, err := trace.OpenFile(path, trace.Options{})
	if err != nil {
		return false
	}
	defer reader.Close() //nolint:errcheck // only read
	const batches = 16   // enough to tell, and quick on a file of any size
	batch := make([]trace.Event, 4096)
	for i := 0; i < batches && err == nil; i++ {
		_, err = reader.Read(batch)
	}
	return len(reader.Notes()) == 0 && (err == nil || errors.Is(err, io.EOF))
}
