package sqlite

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

const testPage = 1024

// shop has trees of three levels, and values that need overflow pages.
var shop = []string{
	"CREATE TABLE item (id INTEGER PRIMARY KEY, code TEXT, filler TEXT)",
	"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000) " +
		"INSERT INTO item SELECT i, format('%040d', i * 7919 % 2003), format('%.60c', 'x') FROM n",
	"CREATE INDEX item_code ON item (code)",
	"CREATE TABLE picture (id INTEGER PRIMARY KEY, data BLOB)",
	"INSERT INTO picture VALUES (1, randomblob(20000))",
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func newShop(t *testing.T, pragmas ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "shop.db")
	check(Create(path, append(append(pragmas, fmt.Sprint("PRAGMA page_size = ", testPage)), shop...)))
	return path
}

func requestFor(t *testing.T, database, sql string) Request {
	t.Helper()
	path := filepath.Join(t.TempDir(), "q.sql")
	check(os.WriteFile(path, []byte(sql), 0o600))
	return Request{Database: database, SQL: []string{path}}
}

func record(t *testing.T, database, sql string) *capture.Recording {
	t.Helper()
	recording, err := Record(t.Context(), requestFor(t, database, sql))
	if err != nil {
		t.Fatal(err)
	}
	return unpack(recording)
}

func unpack(r *capture.Recording) *capture.Recording {
	for i := range r.Packed.Len() {
		s := *must(r.Packed.At(i))
		s.Events = slices.Clone(s.Events)
		r.Statements = append(r.Statements, s)
	}
	r.Packed, r.Inputs = nil, nil
	return r
}

// pagesOf returns the distinct pages of one file that a statement references, and the file.
func pagesOf(r *capture.Recording, statement int, name string) (pages map[uint64]trace.Event, file trace.File) {
	pages = map[uint64]trace.Event{}
	for _, e := range r.Statements[statement].Events {
		if r.Files[e.File].Name == name {
			if _, seen := pages[e.Page]; !seen {
				pages[e.Page], file = e, r.Files[e.File]
			}
		}
	}
	return pages, file
}

// fingerprint covers the name, time and contents of every file in a folder.
func fingerprint(folder string) (lines []string) {
	for _, entry := range must(os.ReadDir(folder)) {
		contents := must(os.ReadFile(filepath.Join(folder, entry.Name())))
		lines = append(lines, fmt.Sprintf("%s %v %x", entry.Name(), must(entry.Info()).ModTime(), sha256.Sum256(contents)))
	}
	return lines
}
