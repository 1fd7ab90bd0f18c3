// Package sqlite runs statements in a built-in SQLite and records the pages that they fetch.
//
// SQLite never opens the user's database. Even a read-only connection takes locks
// and leaves files beside a WAL database, so the bytes are copied to a private
// folder and every statement runs there, including those that write.
//
// Fetches are seen by standing in for SQLite's page cache, owners come from its
// dbstat table, and the clock is the count of instructions of its virtual machine.
package sqlite

import (
	"context"
	"errors"
	"io"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
)

// Request says what to record.
type Request struct {
	Database, SQLFile string
	CPU               param.Value // of [capture.CPUSpec]; the zero Value is the model
	Log               io.Writer   // gets progress; it may be nil
}

// refused has the statements that use other files than the database, and what to do about each.
var refused = map[string]string{
	"ATTACH": "copy the tables into one database",
	"DETACH": "copy the tables into one database",
	"VACUUM": "remove it, and vacuum the database beforehand",
}

// Record runs the statements of the SQL file in order, on one connection.
func Record(ctx context.Context, request Request) (*capture.Recording, error) {
	if err := checkDatabase(request.Database); err != nil {
		return nil, err
	}
	statements, err := sqltext.ReadFile(request.SQLFile)
	if err != nil {
		return nil, err
	}
	for _, s := range statements {
		if mend, is := refused[s.Verb]; is {
			return nil, usererr.At(request.SQLFile, s.Line, "%s cannot be captured, as it uses another file than the database; %s", s.Verb, mend)
		}
	}
	b := newBuilder(request.CPU)
	if err := onCopy(ctx, request, b.recorder, func(s *session) error { return b.runAll(s, statements) }); err != nil {
		return nil, err
	}
	if request.CPU.String() != capture.Measured {
		return b.Recording, nil
	}
	times, err := measure(ctx, request, statements)
	if err != nil {
		return nil, err
	}
	for i := range b.Statements {
		stretch(&b.Statements[i], times[i])
	}
	return b.Recording, nil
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
