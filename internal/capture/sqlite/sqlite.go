// Package sqlite runs statements in a built-in SQLite and records the pages that they fetch.
//
// SQLite never opens the user's database. Even a read-only connection takes locks
// and leaves files beside a WAL database, so the bytes are copied to a private
// folder and every statement runs there, including those that write.
//
// Fetches are seen by hooks in SQLite's page cache, owners come from its
// dbstat table, and the clock is the count of instructions of its virtual machine.
//
// What a reader of its traces should know:
//
//   - Page numbers are those of the database file. Page 1, the header, starts every transaction. With a rollback journal
//     each commit also writes it; in WAL mode only one that changes the header does, as when the file grows.
//   - A reference is a write if the page has changed by the time that it is next fetched or released.
//   - dbstat is read again whenever a statement allocates or frees pages, up to [mapBudget]. After that, a page that
//     moves to another table keeps its first owner.
//   - random() gives the same numbers in every capture.
package sqlite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
)

// Request says what to record.
type Request struct {
	Database string      // one that is not there is taken to be empty
	SQL      []string    // files and folders
	CPU      param.Value // of [capture.CPUSpec]; the zero Value is the model
	Log      io.Writer   // gets progress; it may be nil
}

// Record runs the statements of the SQL files in order, on one connection.
func Record(ctx context.Context, request Request) (*capture.Recording, error) {
	unusable := checkDatabase(request.Database)
	if unusable != nil && !errors.Is(unusable, fs.ErrNotExist) {
		return nil, unusable
	}
	statements, err := readScript(ctx, request.Log, request.SQL)
	if err != nil {
		return nil, err
	}
	b := newBuilder(request.CPU)
	b.Inputs = slices.Concat(statements.Files, statements.Included)
	isMissing := unusable != nil && request.Database != ":memory:"
	err = onCopy(ctx, request, statements.creation, b.recorder, func(s *session) error { return b.runAll(s, statements) })
	switch {
	case isMissing && usererr.Is(err):
		return nil, fmt.Errorf("%w; and on an empty database, %w", unusable, err)
	case err != nil:
		return nil, err
	case isMissing:
		b.Notef("There is no %s, so the statements ran on an empty database, which was not kept.", request.Database)
	}
	if request.CPU.String() == capture.Measured {
		b.history.times, err = measure(ctx, request, statements)
	}
	return b.Recording, err
}

// Create makes a database from statements. The path must not be that of a database in use.
func Create(path string, statements []string) error {
	c, err := open(path, nil)
	if err != nil {
		return err
	}
	err = c.exec(append([]string{"PRAGMA journal_mode = OFF", "PRAGMA synchronous = OFF"}, statements...)...)
	return errors.Join(err, c.close())
}
