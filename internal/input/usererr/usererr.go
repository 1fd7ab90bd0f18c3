// Package usererr marks errors that the user can mend by changing their input.
// The command line exits with 2 for these and with 1 for all others.
package usererr

import (
	"errors"
	"fmt"
)

// Error is bad input, with as much of its place as is known.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Err.Error()
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf reports bad input that has no place in a file, such as a flag.
func Errorf(format string, args ...any) error {
	return &Error{Err: fmt.Errorf(format, args...)}
}

// At reports bad input in a file. A line of 0 means the file as a whole.
func At(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Err: fmt.Errorf(format, args...)}
}

// Is reports whether err stems from bad input.
func Is(err error) bool {
	var bad *Error
	return errors.As(err, &bad)
}
