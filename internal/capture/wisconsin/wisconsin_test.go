package wisconsin_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/capture/wisconsin"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/overwrite"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestQueriesFollowTable43(t *testing.T) {
	database, queries, err := wisconsin.Write(t.TempDir(), overwrite.Guard{})
	if err != nil {
		t.Fatal(err)
	}
	db := must(sql.Open("sqlite", database))
	defer db.Close() //nolint:errcheck // only read
	const selectA = "SEARCH A USING INTEGER PRIMARY KEY (rowid>? AND rowid<?)"
	wants := []struct {
		rows int
		plan string
	}{
		{100, selectA},
		{100, "SEARCH B USING INDEX B_unique1 (unique1>? AND unique1<?)"},
		{200, selectA + "; SEARCH B USING INTEGER PRIMARY KEY (rowid=?)"},
		{100, "SCAN Aprime; SEARCH B USING INDEX B_unique1 (unique1=?)"},
		{300, selectA + "; SCAN Bprime"},
		{400, "MATERIALIZE chosen; " + selectA + "; SCAN Aprime; BLOOM FILTER ON chosen (unique2=?); SEARCH chosen USING AUTOMATIC COVERING INDEX (unique2=?)"},
	}
	var statements []sqltext.Statement
	must(0, must(sqltext.NewScript(queries)).Each(func(s sqltext.Statement) error {
		statements = append(statements, s)
		return nil
	}))
	if len(statements) != len(wants) {
		t.Fatalf("%d queries", len(statements))
	}
	for i, s := range statements {
		plan := must(db.Query("EXPLAIN QUERY PLAN " + s.Text))
		var steps []string
		for plan.Next() {
			var id, parent, cost int
			var step string
			must(0, plan.Scan(&id, &parent, &cost, &step))
			steps = append(steps, step)
		}
		var rows int
		must(0, db.QueryRow("SELECT count(*) FROM ("+s.Text+")").Scan(&rows))
		if got := strings.Join(steps, "; "); got != wants[i].plan || rows != wants[i].rows {
			t.Errorf("%s gives %d rows by %q, want %+v", s.Name, rows, got, wants[i])
		}
	}
	for relation, want := range map[string]int{"A": 10_000, "B": 10_000, "Aprime": 1000, "Bprime": 300} {
		var distinct, highest, text int
		must(0, db.QueryRow("SELECT count(DISTINCT unique1), max(unique1), min(length(stringu1 || stringu2 || string4)) FROM "+relation).Scan(&distinct, &highest, &text))
		if distinct != want || highest != want-1 || text != 3*52 {
			t.Errorf("%s has %d values up to %d, and %d characters", relation, distinct, highest, text)
		}
	}
}

func TestNothingIsOverwritten(t *testing.T) {
	for _, name := range []string{"wisconsin.db", "wisconsin.sql", "wisconsin.db-wal", "wisconsin.db-journal"} {
		folder := t.TempDir()
		must(0, os.WriteFile(filepath.Join(folder, name), []byte("mine"), 0o600))
		_, _, err := wisconsin.Write(folder, overwrite.Guard{})
		if !usererr.Is(err) || len(must(os.ReadDir(folder))) != 1 || string(must(os.ReadFile(filepath.Join(folder, name)))) != "mine" {
			t.Errorf("beside %s: %v, and the folder holds %v", name, err, must(os.ReadDir(folder)))
		}
	}
}
