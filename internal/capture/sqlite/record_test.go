package sqlite

import (
	"bytes"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	lib "modernc.org/sqlite/lib"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

func TestCountsAgreeWithSQLites(t *testing.T) {
	r := &recorder{}
	check(onCopy(t.Context(), Request{Database: newShop(t)}, nil, r, func(s *session) error {
		check(s.exec("PRAGMA cache_size = 20"))
		s.watch(1, func() bool { r.instructions++; return true })
		for _, sql := range []string{
			"SELECT * FROM item", "SELECT filler FROM item WHERE code > '' ORDER BY code",
			"SELECT * FROM item a JOIN item b ON b.id = a.id * 31 % 2000", "UPDATE item SET filler = upper(filler)",
		} {
			prepared := must(s.prepare(sql))
			s.counter(lib.SQLITE_DBSTATUS_CACHE_HIT)
			s.counter(lib.SQLITE_DBSTATUS_CACHE_MISS)
			done := must(r.record(func() error { return prepared.run(nil) }))
			if want := s.counter(lib.SQLITE_DBSTATUS_CACHE_HIT) + s.counter(lib.SQLITE_DBSTATUS_CACHE_MISS); int64(len(done.references)) != want {
				t.Errorf("%s: %d references, and SQLite counts %d hits and misses", sql, len(done.references), want)
			}
			instructions := done.last
			for _, reference := range done.references {
				instructions += reference.instructions
			}
			if want := lib.Xsqlite3_stmt_status(s.tls, prepared.handle, lib.SQLITE_STMTSTATUS_VM_STEP, 0); instructions != int64(want) {
				t.Errorf("%s: %d instructions, and SQLite counts %d", sql, instructions, want)
			}
			prepared.finalize()
		}
		return nil
	}))
}

// The first byte of a B-tree page tells its kind, whatever dbstat says.
func TestPagesHaveTheirOwnersAndHeights(t *testing.T) {
	path := newShop(t)
	contents := must(os.ReadFile(path))
	r := record(t, path, "SELECT * FROM item; SELECT code FROM item ORDER BY code; SELECT filler FROM item WHERE id = 77")
	for statement, want := range []struct {
		name        string
		kind        trace.FileKind
		leaf, inner byte
	}{{"item", trace.Table, 0x0d, 0x05}, {"item_code", trace.Index, 0x0a, 0x02}} {
		pages, file := pagesOf(r, statement, want.name)
		inFile := 0
		for at := 0; at < len(contents); at += testPage {
			if contents[at] == want.leaf || contents[at] == want.inner {
				inFile++
			}
		}
		if want.kind == trace.Table {
			inFile-- // the leaf of picture
		}
		if file.Kind != want.kind || int(file.Pages) != inFile || len(pages) != inFile {
			t.Errorf("a scan of %+v read %d pages; the database has %d", file, len(pages), inFile)
		}
		for page, e := range pages {
			if first := contents[(page-1)*testPage]; e.Op != trace.Read || (e.Height > 0) != (first == want.inner) {
				t.Errorf("page %d of %s starts with %#x, and is recorded as %+v", page, want.name, first, e)
			}
		}
	}
	var heights []uint8
	for _, e := range r.Statements[2].Events {
		heights = append(heights, e.Height)
	}
	if !slices.Equal(heights, []uint8{0, 2, 1, 0}) {
		t.Errorf("a lookup passes the heights %v, want the header and then 2, 1, 0", heights)
	}
}

func TestOverflowPagesAreSeen(t *testing.T) {
	pages, file := pagesOf(record(t, newShop(t), "SELECT data FROM picture"), 0, "picture")
	if want := 20000/testPage + 1; len(pages) != want || int(file.Pages) != want {
		t.Errorf("read %d pages of %+v, want %d", len(pages), file, want)
	}
}

func TestWritesAreThePagesThatChange(t *testing.T) {
	const grow = "INSERT INTO item SELECT id + 2000, code || 'b', filler FROM item WHERE id < 300"
	for _, test := range []struct{ pragma, sql string }{
		{"", "UPDATE item SET filler = upper(filler) WHERE id % 100 = 0"},
		{"", "UPDATE item SET filler = filler WHERE id = 5"},
		{"", grow},
		{"", "PRAGMA cache_size = 10;" + grow},
		{"", "DELETE FROM item WHERE id % 50 = 0"},
		{"", "BEGIN; UPDATE item SET code = 'z' WHERE id = 9; SELECT * FROM item; DELETE FROM item WHERE id = 1500; COMMIT"},
		{"", "CREATE INDEX item_filler ON item (filler)"},
		{"PRAGMA auto_vacuum = FULL", grow},
	} {
		path := newShop(t, "PRAGMA page_size = 1024", test.pragma)
		r, before := record(t, path, test.sql), must(os.ReadFile(path))
		check(Create(path, strings.Split(test.sql, ";")))
		after := must(os.ReadFile(path))
		want, got := map[uint64]bool{}, map[uint64]bool{} // whether each written page is new
		for at := 0; at < len(after); at += testPage {
			if isNew := at >= len(before); isNew || !bytes.Equal(before[at:at+testPage], after[at:at+testPage]) {
				want[uint64(at/testPage+1)] = isNew
			}
		}
		for _, s := range r.Statements {
			for _, e := range s.Events {
				if file := r.Files[e.File]; e.Op == trace.Write && file.Kind != trace.Scratch {
					got[e.Page] = got[e.Page] || e.Fresh
					if e.Fresh && test.pragma == "" && !strings.HasPrefix(file.Name, "item") {
						t.Errorf("%s: new page %d belongs to %s", test.sql, e.Page, file.Name)
					}
				}
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s wrote\n%v, and the file changed in\n%v", test.sql, got, want)
		}
	}
}

func TestTablesThatComeAndGoKeepTheirNames(t *testing.T) {
	r := record(t, newShop(t), `CREATE TABLE a AS SELECT * FROM item WHERE id < 100; DROP TABLE a;
		CREATE TABLE b AS SELECT * FROM item WHERE id < 100; SELECT * FROM b`)
	a, _ := pagesOf(r, 0, "a")
	b, _ := pagesOf(r, 3, "b")
	if len(a) < 10 || len(a) != len(b) {
		t.Errorf("a has %d pages, and b, which reuses them, %d", len(a), len(b))
	}
}

func TestTemporaryStorage(t *testing.T) {
	r := record(t, newShop(t), `SELECT count(DISTINCT code || filler) FROM item;
		CREATE TEMP TABLE kept AS SELECT * FROM item; SELECT * FROM kept;
		PRAGMA cache_size = 10; SELECT a.filler FROM item a, item b WHERE b.id < 8 ORDER BY a.code || b.code`)
	pages, file := pagesOf(r, 0, "(temporary b-tree 1)")
	if len(pages) < 2000*100/4096 || file.Kind != trace.Scratch {
		t.Errorf("DISTINCT used %d pages of %+v", len(pages), file)
	}
	for _, e := range pages {
		if e.Op != trace.Write || !e.Fresh {
			t.Fatalf("a temporary page starts with %+v", e)
		}
	}
	if pages, file = pagesOf(r, 2, "(temp tables)"); len(pages) < 2000*100/4096 || file.Kind != trace.Temporary {
		t.Errorf("the TEMP table has %d pages in %+v", len(pages), file)
	}
	if slices.ContainsFunc(r.Statements[2].Events, func(e trace.Event) bool { return e.Op == trace.Write }) {
		t.Error("reading the TEMP table wrote")
	}
	if !strings.Contains(strings.Join(r.Notes, " "), "spilled") {
		t.Errorf("no note on the sort: %q", r.Notes)
	}
}

func TestTransactionsAndRollback(t *testing.T) {
	r := record(t, newShop(t), "SELECT * FROM item; BEGIN; DELETE FROM item; SELECT * FROM item; ROLLBACK; SELECT * FROM item")
	first, deleted, emptied, last := r.Statements[0].Events, r.Statements[2].Events, r.Statements[3].Events, r.Statements[5].Events
	if txns := []uint64{first[0].Txn, deleted[0].Txn, emptied[0].Txn, last[0].Txn}; !slices.Equal(txns, []uint64{1, 2, 2, 3}) {
		t.Errorf("transactions %v", txns)
	}
	for i := range last {
		last[i].Txn = first[0].Txn
	}
	if len(emptied) > 2 || !slices.Equal(first, last) {
		t.Errorf("the scan has %d references, then %d, and %d after the rollback", len(first), len(emptied), len(last))
	}
}

func TestACommitFollowsTheLastChangeOfItsTransaction(t *testing.T) {
	const change = "UPDATE item SET filler = filler || 'y' WHERE id = 1; "
	r := record(t, newShop(t), change+"BEGIN; "+change+change+"SELECT * FROM item; COMMIT; BEGIN; "+change+"ROLLBACK; BEGIN; "+change)
	var commits []int
	for i, s := range r.Statements {
		if s.Commits {
			commits = append(commits, i)
		}
	}
	if !slices.Equal(commits, []int{0, 5}) { // COMMIT itself writes the counter of changes in the header
		t.Errorf("statements %v commit", commits)
	}
}

func TestStoragePragmasHideNothing(t *testing.T) {
	const scan = "SELECT * FROM item"
	path := newShop(t)
	r := record(t, path, "PRAGMA MMAP_SIZE = 100000000; PRAGMA main.journal_mode = WAL; PRAGMA page_size = 512; "+scan)
	if got, want := len(r.Statements[3].Events), len(record(t, path, scan).Statements[0].Events); got != want {
		t.Errorf("%d references, and %d without the PRAGMAs", got, want)
	}
	if !strings.Contains(strings.Join(r.Notes, " "), "PRAGMA mmap_size, journal_mode, page_size.") {
		t.Errorf("notes: %q", r.Notes)
	}
}

// These modules run statements of their own, PRAGMAs among them.
func TestVirtualTablesShowAsTheirShadowTables(t *testing.T) {
	r := record(t, newShop(t), `CREATE VIRTUAL TABLE box USING rtree (id, low, high); INSERT INTO box SELECT id, id, id + 1 FROM item;
		SELECT * FROM box WHERE low > 5; CREATE VIRTUAL TABLE words USING fts5 (code);
		INSERT INTO words SELECT code FROM item; SELECT * FROM words WHERE words MATCH '0*'`)
	for statement, name := range map[int]string{2: "box_node", 5: "words_data"} {
		if pages, _ := pagesOf(r, statement, name); len(pages) < 10 {
			t.Errorf("read %d pages of %s", len(pages), name)
		}
	}
}

func TestCapturesRepeat(t *testing.T) {
	const sql = "UPDATE item SET code = random() WHERE id IN (SELECT abs(random()) % 2000 FROM item LIMIT 20)"
	if path := newShop(t); !reflect.DeepEqual(record(t, path, sql), record(t, path, sql)) {
		t.Error("two captures differ")
	}
}

func TestChoiceOfCPUChangesOnlyTimes(t *testing.T) {
	request := requestFor(t, newShop(t), "INSERT INTO item VALUES (9999, 'a', 'b'); SELECT * FROM item")
	modelled := unpack(must(Record(t.Context(), request)))
	for _, choice := range []string{"3us", "measured"} {
		request.CPU = must(capture.CPUSpec().Parse(choice))
		for i, s := range unpack(must(Record(t.Context(), request))).Statements {
			total := s.LastCPU
			for j, e := range s.Events {
				want := modelled.Statements[i].Events[j]
				if total, want.CPU = total+e.CPU, e.CPU; e != want {
					t.Fatalf("%s: %+v, want %+v", choice, e, want)
				}
			}
			if total <= 0 || choice == "3us" && total != 3*time.Microsecond*time.Duration(len(s.Events)) {
				t.Errorf("%s: %v for %d references", choice, total, len(s.Events))
			}
		}
	}
}

func TestStretchKeepsProportions(t *testing.T) {
	s := capture.Statement{Events: []trace.Event{{CPU: 100}, {CPU: 200}}, LastCPU: 100}
	if stretch(&s, 1000); s.Events[0].CPU != 250 || s.Events[1].CPU != 500 || s.LastCPU != 250 {
		t.Errorf("%+v", s)
	}
}
