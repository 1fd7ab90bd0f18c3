package sqltext

import "strings"

// Split reads a text as if it were the named file.
func Split(file, text string) (statements []Statement, err error) {
	err = new(Script).split(file, strings.NewReader(text), 0, func(s Statement) error {
		statements = append(statements, s)
		return nil
	})
	if err == errExit { //nolint:errorlint // it is never wrapped
		err = nil
	}
	return statements, err
}
