package sqlite

import (
	"encoding/binary"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// framesOf runs statements in WAL mode, and counts the frames that the log gets for each page.
func framesOf(path string, statements []string) map[uint64]int {
	const fileHeader, frameHeader = 32, 24
	c := must(open(path, nil))
	check(c.exec(append([]string{"PRAGMA synchronous = OFF", "PRAGMA journal_mode = WAL", "PRAGMA wal_autocheckpoint = 0"}, statements...)...))
	log, frames := must(os.ReadFile(path+"-wal")), map[uint64]int{}
	for at := fileHeader; at < len(log); at += frameHeader + testPage {
		frames[uint64(binary.BigEndian.Uint32(log[at:]))]++
	}
	check(c.close())
	return frames
}

func TestWritesInWALModeAreTheFramesOfTheLog(t *testing.T) {
	const change, grow = "UPDATE item SET filler = substr(filler, 2) WHERE id = 5;", "INSERT INTO picture VALUES (NULL, zeroblob(3000));"
	sql := strings.Repeat(change, 10) + "BEGIN;" + change + "COMMIT;" + grow + "BEGIN; SELECT * FROM picture;" + change + grow + "COMMIT;" + change
	want := framesOf(newShop(t), strings.Split(sql, ";"))
	inWAL := newShop(t)
	check(Create(inWAL, []string{"PRAGMA journal_mode = WAL"}))
	for path, pragma := range map[string]string{inWAL: "", newShop(t): "PRAGMA journal_mode = wal;"} {
		got, written := map[uint64]int{}, map[[2]uint64]bool{}
		for _, s := range record(t, path, pragma+sql).Statements {
			for _, e := range s.Events {
				if e.Op == trace.Write && !written[[2]uint64{e.Txn, e.Page}] {
					got[e.Page], written[[2]uint64{e.Txn, e.Page}] = got[e.Page]+1, true
				}
			}
		}
		if !maps.Equal(got, want) || got[1] != 2 {
			t.Errorf("with %q, transactions wrote %v, and the log has %v", pragma, got, want)
		}
	}
}

func TestWhatTheShellAddsToSQL(t *testing.T) {
	c := must(open(filepath.Join(t.TempDir(), "new.db"), nil))
	defer func() { check(c.close()) }()
	for sql, want := range map[string]string{
		"SELECT value FROM generate_series(1, 3)":                                        "1 2 3",
		"SELECT * FROM generate_series(5, 20, 7)":                                        "5 12 19",
		"SELECT * FROM generate_series(3, 1, -1)":                                        "3 2 1",
		"SELECT * FROM generate_series(3, 1)":                                            "",
		"SELECT * FROM generate_series(1, NULL)":                                         "",
		"SELECT * FROM generate_series(7) ORDER BY value LIMIT 2":                        "7 8",
		"SELECT stop FROM generate_series WHERE stop = 2 AND start = 1":                  "2 2",
		"SELECT count(*) FROM generate_series(9223372036854775806, 9223372036854775807)": "2",
		"SELECT b.value FROM generate_series(1, a.value) b, generate_series(2, 3) a":     "1 2 1 2 3",
		"SELECT value FROM generate_series(8, 12) WHERE value REGEXP '^1[^1]$'":          "10 12",
		"SELECT * FROM generate_series":                                                  "generate_series needs its first argument",
		"SELECT 'a' REGEXP '('":                                                          "error parsing regexp: missing closing ): `(`",
	} {
		var got []string
		if err := c.query(sql, func(row stmt) { got = append(got, row.text(0)) }); err != nil {
			got = append(got, err.Error())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %q, want %s", sql, got, want)
		}
	}
}

func TestADatabaseMayStartEmpty(t *testing.T) {
	folder := t.TempDir()
	empty, absent := filepath.Join(folder, "empty.db"), filepath.Join(folder, "absent.db")
	check(os.WriteFile(empty, nil, 0o600))
	before := fingerprint(folder)
	for _, path := range []string{empty, absent, ":memory:"} {
		r := record(t, path, "PRAGMA page_size = 512; CREATE TABLE u(a); INSERT INTO u SELECT value FROM generate_series(1, 1000); SELECT * FROM u;\n.quit\nDROP")
		pages, file := pagesOf(r, 3, "u")
		if r.PageSize != 512 || len(pages) < 1000*6/512 || int(file.Pages) != len(pages) || strings.Contains(strings.Join(r.Notes, ""), "There is no") != (path == absent) {
			t.Errorf("%s: read %d pages of %+v, of %d bytes each; %q", path, len(pages), file, r.PageSize, r.Notes)
		}
	}
	if !slices.Equal(before, fingerprint(folder)) {
		t.Error("the folder changed")
	}
}

func TestVacuumRunsAndItsPagesGetNewOwners(t *testing.T) {
	r := record(t, newShop(t), "DELETE FROM item WHERE id % 4 > 0; SELECT * FROM item; VACUUM; SELECT * FROM item; SELECT data FROM picture")
	sparse, _ := pagesOf(r, 1, "item")
	dense, _ := pagesOf(r, 3, "item")
	picture, _ := pagesOf(r, 4, "picture")
	if len(dense) >= len(sparse) || len(dense) != len(r.Statements[3].Events)-1 || len(picture) != 20000/testPage+1 || len(r.Statements[2].Events) > 0 {
		t.Errorf("item has %d pages and then %d, and picture %d", len(sparse), len(dense), len(picture))
	}
}

func TestFilesRunInOrderAndNameTheirOneStatement(t *testing.T) {
	folder := t.TempDir()
	for name, sql := range map[string]string{"1-schema.sql": "CREATE TABLE u(a); INSERT INTO u VALUES (1)", "2a.sql": "SELECT * FROM u", "bad.txt": "\nSELECT b FROM u"} {
		check(os.WriteFile(filepath.Join(folder, name), []byte(sql), 0o600))
	}
	r := must(Record(t.Context(), Request{Database: ":memory:", SQL: []string{folder}}))
	if files := must(r.Group(false)).Files(); !slices.Equal(files, []string{"q1.dbsim", "q2.dbsim", "2a.dbsim"}) {
		t.Errorf("the traces are %q", files)
	}
	_, err := Record(t.Context(), Request{Database: ":memory:", SQL: []string{folder, filepath.Join(folder, "bad.txt")}})
	if !usererr.Is(err) || !strings.Contains(err.Error(), "bad.txt:2: SQLite says: no such column") {
		t.Errorf("got %v", err)
	}
}
