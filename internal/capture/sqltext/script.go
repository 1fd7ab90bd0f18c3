package sqltext

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Script is files of SQL, which are read anew for each pass so that they need not fit in memory.
type Script struct {
	// Files are those that were named, with each folder replaced by its .sql files.
	Files []string
	// Included are the files that a pass has reached through .read.
	Included []string

	piped map[string][]byte
}

// NewScript takes files and folders.
func NewScript(paths ...string) (*Script, error) {
	s := &Script{piped: map[string][]byte{}}
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			s.Files = append(s.Files, path)
			continue
		}
		files, err := sqlFiles(path)
		if err != nil {
			return nil, err
		}
		s.Files = append(s.Files, files...)
	}
	return s, nil
}

var digits = regexp.MustCompile(`\d+`)

// sqlFiles puts 2.sql before 10.sql.
func sqlFiles(folder string) (files []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, usererr.At(folder, 0, "cannot be opened: %w", errors.Unwrap(err))
	}
	keys := map[string]string{}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ".sql") {
			path := filepath.Join(folder, name)
			files, keys[path] = append(files, path), digits.ReplaceAllStringFunc(name, func(n string) string { return fmt.Sprintf("%020s", n) })
		}
	}
	if len(files) == 0 {
		return nil, usererr.At(folder, 0, "has no .sql file; name files of SQL statements, or a folder of them")
	}
	slices.SortStableFunc(files, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
	return files, nil
}

// Each visits the statements in order. What it hands over shares memory with much of its file, so what is kept should be cloned.
func (s *Script) Each(visit func(Statement) error) error {
	for _, path := range s.Files {
		if err := s.eachOf(path, 0, visit); err != nil && !errors.Is(err, errExit) {
			return err
		}
	}
	return nil
}

func (s *Script) eachOf(path string, depth int, visit func(Statement) error) error {
	text, closeFile, err := s.open(path)
	if err != nil {
		return err
	}
	defer closeFile() //nolint:errcheck // only read
	return s.split(path, text, depth, visit)
}

func (s *Script) split(path string, text io.Reader, depth int, visit func(Statement) error) error {
	const deepest = 25 // as in the shell
	cutter := splitter{file: path, input: bufio.NewReader(text), visit: visit, command: func(words []string, line int) error {
		switch word := words[0]; {
		case abbreviates(word, ".quit", len(".q")):
			return errQuit
		case abbreviates(word, ".exit", len(".ex")):
			return errExit
		case isDisplayCommand(word):
			return nil
		case !abbreviates(word, ".read", len(".rea")):
			return usererr.At(path, line, "%.40q is a command of the sqlite3 shell that cannot be captured; %s", word, mendForCommand(word))
		case len(words) != 2 || strings.HasPrefix(words[1], "|"):
			return usererr.At(path, line, ".read takes the name of one file here, and runs no program")
		case depth == deepest:
			return usererr.At(path, line, "files read each other deeper than the limit of %d; does one read itself?", deepest)
		}
		included, err := s.include(words[1], path)
		if err != nil {
			return usererr.At(path, line, ".read: %w", err)
		}
		return s.eachOf(included, depth+1, visit)
	}}
	if err := cutter.run(); !errors.Is(err, errQuit) {
		return err
	}
	return nil
}

// include looks in the working folder, as the shell does, and then beside the file that reads.
func (s *Script) include(name, from string) (string, error) {
	for _, path := range []string{name, filepath.Join(filepath.Dir(from), name)} {
		if _, err := os.Stat(path); err == nil {
			if !slices.Contains(s.Included, path) {
				s.Included = append(s.Included, path)
			}
			return path, nil
		}
	}
	return "", fmt.Errorf("there is no file %.200q, in the working folder or beside this one", name)
}

func (s *Script) open(path string) (text io.Reader, closeFile func() error, err error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !strings.HasPrefix(path, "/dev/") {
		file, err := textfile.Open(path)
		if err != nil {
			return nil, nil, err
		}
		return textfile.NewReader(file), file.Close, nil
	}
	if _, held := s.piped[path]; !held {
		if s.piped[path], err = textfile.ReadFile(path, mostHeld); err != nil {
			return nil, nil, err
		}
	}
	return bytes.NewReader(s.piped[path]), func() error { return nil }, nil
}
