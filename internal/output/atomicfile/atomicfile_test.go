package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	path, full := filepath.Join(t.TempDir(), "new", "file"), errors.New("no space")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return full
	})
	contents, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); !errors.Is(err, full) || string(contents) != "old" || len(entries) != 1 {
		t.Errorf("%v; %d bytes in the file and %d files", err, len(contents), len(entries))
	}
}
