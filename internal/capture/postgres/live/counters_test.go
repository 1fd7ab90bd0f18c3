//go:build integration && linux

package live_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/trace"
)

// The server's own counts. Those of references and rows are for the load's tables.
const (
	referencesQuery = `SELECT sum(pg_stat_get_blocks_fetched(oid)) FROM pg_class WHERE relname LIKE '%s%%'`
	rowsQuery       = `SELECT sum(n_tup_upd + n_tup_del) FROM pg_stat_user_tables WHERE relname LIKE '%s%%'`
	readsQuery      = `SELECT blks_read FROM pg_stat_database WHERE datname = 'postgres'`
	sharedQuery     = `SELECT blks_read FROM pg_stat_database WHERE datid = 0` // of the catalogs that all databases share
	dirtiedQuery    = `SELECT sum(shared_blks_dirtied) FROM pg_stat_statements`
	commitsQuery    = `SELECT sum(xact_commit - sessions) FROM pg_stat_database WHERE datname = 'postgres'` // connecting takes a transaction
	writersQuery    = `SELECT pg_current_xact_id()::text`
	logQuery        = `SELECT wal_bytes FROM pg_stat_wal`
)

// aside asks in another database, so that its own session is in none of the load's counts. It waits for the others to end.
func aside(server *scratchdb.Server, query string) int {
	for server.Run("psql", "-XAt", "-d", "template1", "-c", onlyThisSession) != "t\n" {
		time.Sleep(20 * time.Millisecond)
	}
	return must(strconv.Atoi(strings.TrimSpace(server.Run("psql", "-XAt", "-d", "template1", "-c", named("own", query)))))
}

// compareCounters leaves the test's own sessions out on both sides. In so small a pool, they read several percent of what the load does.
// A transaction that only prepares a statement joins the next, so up to that many commits are missing.
func compareCounters(t *testing.T, server *scratchdb.Server, tables string, prepared int, work func()) *saved {
	server.Await(onlyThisSession)
	server.SQL("SELECT pg_stat_reset(), pg_stat_statements_reset(), pg_stat_reset_shared('wal')")
	writers := server.Number(writersQuery)
	var commits, reads, shared int
	s := record(t, server, func() {
		commits = -aside(server, commitsQuery)
		reads = -aside(server, readsQuery)
		shared = -aside(server, sharedQuery)
		work()
		shared += aside(server, sharedQuery)
		reads += aside(server, readsQuery)
		commits += aside(server, commitsQuery)
	})
	s.Types = slices.DeleteFunc(s.Types, func(one capture.ObservedType) bool { return one.Trace == "own.dbsim" })
	var load capture.Work
	for _, one := range s.Types {
		load.Add(one.Work)
	}
	isCounted := func(e trace.Event) bool { return e.Op.IsReference() && (!e.Fresh || server.Version < 16) }
	if joined := commits - load.Transactions; joined < 0 || joined > prepared {
		t.Errorf("the traces lack %d of %d commits, and %d statements were prepared", joined, commits, prepared)
	}
	agree(t, "references", s.count("", tables, isCounted), server.Number(fmt.Sprintf(referencesQuery, tables)), 0.001)
	if server.Version < 16 { // which counts a new page as a read
		reads -= int(load.NewPages)
	}
	if beyond := int(load.Reads) - reads; beyond < 0 || beyond > shared { // the test's sessions read the shared catalogs too
		t.Errorf("the traces have %d reads; the server counted %d, and %d of shared catalogs", load.Reads, reads, shared)
	}
	agree(t, "pages dirtied", int(s.Recorded.Dirtied), server.Number(dirtiedQuery), 0.001)
	agree(t, "bytes of log", int(s.Recorded.LogBytes), server.Number(logQuery), 0.001)
	agree(t, "commits that flush", s.count("", "", is(trace.Flush)), server.Number(writersQuery)-writers-1, 0.001)
	if locks, rows := s.count("", tables, is(trace.Lock)), server.Number(fmt.Sprintf(rowsQuery, tables)); locks < rows*99/100 || locks > 2*rows {
		t.Errorf("%d locks for %d rows changed; one that has waited locks its row before it updates it", locks, rows)
	}
	return s
}

func TestIntegrationCounters(t *testing.T) {
	const scale, clients, each = 2, 4, 1500
	server := scratchdb.New(t)
	server.With(128, func() {
		server.SQL("CREATE EXTENSION pg_stat_statements")
		server.Run("pgbench", "-i", "-q", "-s", fmt.Sprint(scale))
		for _, protocol := range []string{"simple", "extended", "prepared"} {
			t.Log("pgbench -M", protocol)
			s := compareCounters(t, server, "pgbench", map[string]int{"prepared": clients}[protocol], func() {
				server.Run("pgbench", "-n", "-M", protocol, "-c", fmt.Sprint(clients), "-t", fmt.Sprint(each))
			})
			checkPgbench(t, s, scale, clients*each)
		}
		sysbench := func(args ...string) {
			server.Run(must(exec.LookPath("sysbench")), append([]string{
				"oltp_read_write", "--db-driver=pgsql", "--pgsql-host=" + server.Folder, "--pgsql-user=tester", "--pgsql-db=postgres",
				"--tables=3", "--table-size=20000", "--rand-type=uniform",
			}, args...)...)
		}
		sysbench("prepare")
		t.Log("sysbench")
		const prepared = 2 * (2 + 3*9) // by each thread: BEGIN, COMMIT, and nine statements for each table
		s := compareCounters(t, server, "sbtest", prepared, func() { sysbench("--threads=2", "--events=2000", "--time=0", "run") })
		if chief := s.Types[0]; chief.Trace != "update-sbtestN-and-8-more.dbsim" || chief.Transactions != 2000 {
			t.Errorf("sysbench's transactions are %+v", chief)
		}
		out, err := dbsim("run", filepath.Join(s.folder, "experiment.yaml"), "--out", t.TempDir(), "--set", "statistics.precision=20%").CombinedOutput()
		if err != nil {
			t.Errorf("the experiment does not run: %v\n%s", err, out)
		}
	}, "--shared_preload_libraries=pg_stat_statements", "--pg_stat_statements.track_planning=on")
}

func checkPgbench(t *testing.T, s *saved, scale, transactions int) {
	const name = "update-pgbench_accounts-and-4-more"
	if chief := s.Types[0]; chief.Trace != name+".dbsim" || chief.Transactions != transactions || len(s.Types) > 2 {
		t.Fatalf("the types are %+v", s.Types)
	}
	// The rows of these tables move with each update.
	rows, whole := map[string]map[uint32]bool{}, s.traces[name]
	for _, e := range whole.Events {
		if table := strings.TrimPrefix(whole.Files[e.File].Name, "pgbench_"); e.Op == trace.Lock {
			if rows[table] == nil {
				rows[table] = map[uint32]bool{}
			}
			rows[table][e.Row] = true
		}
	}
	if len(rows["branches"]) != scale || len(rows["tellers"]) != 10*scale {
		t.Errorf("the locks are on %d branches and %d tellers", len(rows["branches"]), len(rows["tellers"]))
	}
}
