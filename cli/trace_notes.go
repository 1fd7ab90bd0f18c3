package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/trace"
)

// notebook prints what a command assumes about its input, and keeps it for the results.
type notebook struct {
	command *cobra.Command
	printed []string // a command may read a file twice
	lines   []string // with the files' names alone, since a page gets shared
}

// add takes notes on the named trace or, without a name, on none in particular.
func (b *notebook) add(name string, notes ...string) {
	for _, note := range notes {
		full, short := note, note
		if name != "" {
			full, short = name+": "+note, filepath.Base(name)+": "+note
		}
		if !slices.Contains(b.printed, full) {
			b.printed, b.lines = append(b.printed, full), append(b.lines, short)
			fmt.Fprintln(b.command.ErrOrStderr(), "note:", full)
		}
	}
}

// open opens a trace, or standard input for "-".
func (b *notebook) open(path string, options trace.Options) (_ *notedReader, err error) {
	r := &notedReader{name: traceLabel(path), notes: b}
	if path == "-" {
		r.Reader, err = trace.NewReader(b.command.InOrStdin(), r.name, options)
	} else {
		r.Reader, err = trace.OpenFile(path, options)
	}
	if err != nil {
		return nil, err
	}
	b.add(r.name, r.Notes()...)
	return r, nil
}

// notedReader adds, at its end, the notes that only reading brings to light.
type notedReader struct {
	*trace.Reader
	name  string
	notes *notebook
}

func (r *notedReader) Read(batch []trace.Event) (int, error) {
	n, err := r.Reader.Read(batch)
	if errors.Is(err, io.EOF) {
		r.notes.add(r.name, r.Notes()...)
	}
	return n, err
}
