//go:build integration && linux

package live_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/trace"
)

const advisoryKey = "9876543210123"

// Each script is one transaction to pgbench, and must be one query of its trace.
var scripts = map[string]string{
	"ping":     "\\sleep 2 ms\nSELECT 1;\nNAME SELECT n FROM parent WHERE id = 1;",
	"advisory": "BEGIN;\nSELECT pg_advisory_xact_lock(" + advisoryKey + ");\nNAME TABLE parent;\n\\sleep 2 ms\nCOMMIT;",
	"session":  "SELECT pg_advisory_lock(2);\nNAME TABLE parent;\n\\sleep 2 ms\nTABLE parent;\nSELECT pg_advisory_unlock(2);",
	"table":    "BEGIN;\nNAME LOCK locked IN SHARE ROW EXCLUSIVE MODE;\n\\sleep 2 ms\nCOMMIT;",
	"key":      "BEGIN;\nNAME INSERT INTO keyed VALUES (1);\n\\sleep 2 ms\nROLLBACK;",
	"twophase": "BEGIN;\nNAME INSERT INTO child VALUES (NULL);\nPREPARE TRANSACTION 'g:client_id';\nCOMMIT PREPARED 'g:client_id';",
	"sleep":    "NAME SELECT pg_sleep(0.005);",
}

func TestIntegrationClients(t *testing.T) {
	for build, server := range map[string]*scratchdb.Server{"static probes": scratchdb.New(t), "functions": scratchdb.NewFrom(t, scratchdb.CondaBin())} {
		t.Run(build, func(t *testing.T) {
			server.With(1024, func() {
				server.SQL(schema, "CREATE TABLE locked (n int); CREATE TABLE keyed (n int PRIMARY KEY)", "VACUUM (ANALYZE, FREEZE)")
				checkScripts(t, server)
				checkOtherWork(t, server)
			}, "--max_prepared_transactions=2")
		})
	}
}

// TestIntegrationWithoutStaticProbes repeats the chief checks of the other tests.
func TestIntegrationWithoutStaticProbes(t *testing.T) {
	server := scratchdb.NewFrom(t, scratchdb.CondaBin())
	server.With(1024, func() {
		server.SQL(schema, "VACUUM (ANALYZE, FREEZE)", "CREATE DATABASE second")
		checkScans(t, server)
		checkLocks(t, server)
		checkBounds(t, server)
	})
	server.With(128, func() {
		server.SQL("CREATE EXTENSION pg_stat_statements")
		server.Run("pgbench", "-i", "-q")
		compareCounters(t, server, "pgbench", 0, func() { server.Run("pgbench", "-n", "-c", "2", "-t", "3000") })
	}, "--shared_preload_libraries=pg_stat_statements", "--pg_stat_statements.track_planning=on")
}

func checkScripts(t *testing.T, server *scratchdb.Server) {
	const clients, each = 2, 25
	s := record(t, server, func() {
		var all sync.WaitGroup
		for name, script := range scripts {
			path := filepath.Join(server.Folder, name+".sql")
			must(0, os.WriteFile(path, []byte(strings.ReplaceAll(script, "NAME", named(name, ""))), 0o644))
			all.Go(func() {
				if out, err := server.Command("pgbench", "-n", "-f", path, "-c", fmt.Sprint(clients), "-t", fmt.Sprint(each)).CombinedOutput(); err != nil {
					t.Errorf("%s: %v\n%s", name, err, out)
				}
			})
		}
		all.Wait()
	})
	for name := range scripts {
		if got := s.count(name, "", is(trace.End)); got != clients*each {
			t.Errorf("%s has %d queries", name, got)
		}
	}
	for _, want := range []struct {
		name, file string
		op         trace.Op
		each       int
	}{
		{"advisory", "advisory locks", trace.Lock, 1}, {"session", "advisory locks", trace.Lock, 1}, {"session", "advisory locks", trace.Unlock, 1},
		{"table", "lock on locked", trace.LockTable, 1}, {"ping", "", trace.LockTable, 0}, {"key", "unique keys of keyed_pkey", trace.Lock, 1},
		{"twophase", "", trace.Flush, 2}, {"sleep", "Timeout:PgSleep", trace.Delay, 1},
	} {
		if got := s.count(want.name, want.file, is(want.op)); got != want.each*clients*each {
			t.Errorf("%d events for %+v", got, want)
		}
	}
	const slept = 0.005 * clients * each
	// Each pgbench also makes a connection that it does not use, and that is left out.
	if a := s.Accounts; a.Unexplained()-a.LeftOut/a.Busy() > 0.03 || a.Lock == 0 || a.Delays["Timeout:PgSleep"] < 0.9*slept || a.Reads.Unexplained() > 0.05 {
		t.Errorf("the accounts are %+v", a)
	}
	for _, path := range must(filepath.Glob(filepath.Join(s.folder, "*"))) {
		if strings.Contains(string(must(os.ReadFile(path))), advisoryKey) {
			t.Errorf("%s has an advisory key", path)
		}
	}
}

// checkOtherWork records a spill and a vacuum beside a report that outlasts the capture.
func checkOtherWork(t *testing.T, server *scratchdb.Server) {
	report := server.Command("psql", "-X", "-c", named("report", "SELECT sum((SELECT count(pg_sleep(0.005)) FROM big WHERE scattered + length(filler) = g)) FROM generate_series(1, 100000) g"))
	must(0, report.Start())
	defer func() { _, _ = report.Process.Signal(os.Interrupt), report.Wait() }()
	server.Await("SELECT count(*) = 1 FROM pg_stat_activity WHERE query LIKE '/* name: report%'")
	r := start(t, server)
	const spilled = "SELECT temp_bytes / 8192 FROM pg_stat_database WHERE datname = current_database()"
	server.SQL("SET work_mem = '64kB'", named("spill", "SELECT count(*) FROM (SELECT * FROM big ORDER BY filler, scattered OFFSET 0) sorted"),
		named("vacuum", "VACUUM (DISABLE_PAGE_SKIPPING) big"), `\! sleep 0.3`)
	must(0, r.Process.Signal(os.Interrupt))
	if code, complaint := r.wait(); code != 0 {
		t.Fatalf("exit code %d: %s", code, complaint)
	}
	s := load(r.folder)
	inRing := func(e trace.Event) bool { return e.Ring }
	if s.count("report", "big", inRing) == 0 || s.count("report", "big", is(trace.ReadAhead)) == 0 || s.count("vacuum", "big", inRing) == 0 {
		t.Errorf("the report or the vacuum has no ring, or the report no read-ahead: %+v", s.Types)
	}
	if len(s.Classes) == 0 || s.Classes[len(s.Classes)-1].Name != capture.Long || s.Accounts.Reads.Unexplained() > 0.05 {
		t.Errorf("the classes are %+v, and the accounts %+v", s.Classes, s.Accounts)
	}
	// The server counts the size of each file, and a sort may write over its own.
	if pages := int64(server.Number(spilled)); pages == 0 || s.Accounts.TemporaryWritten < pages*9/10 {
		t.Errorf("%d temporary pages were written, and the server's files had %d", s.Accounts.TemporaryWritten, pages)
	}
}
