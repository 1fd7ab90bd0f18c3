//go:build integration && linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

// load is one of pgbench's own scripts, a script for it, or one of sysbench's tests.
type load struct {
	name                      string
	builtin, script, sysbench string
	// isStudied is true if its errors were looked at while the model was built. Whoever changes the model for a load sets it.
	isStudied bool
}

var loads = []load{
	{name: "select-only", builtin: "select-only", isStudied: true},
	{name: "simple-update", builtin: "simple-update", isStudied: true},
	{name: "hot-tellers", isStudied: true, script: `
\set aid random_exponential(1, 1000000, 6)
\set tid random(1, 5)
BEGIN;
UPDATE pgbench_tellers SET tbalance = tbalance + 1 WHERE tid = :tid;
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;
END;`},
	{name: "tpcb-like", builtin: "tpcb-like", isStudied: true},
	{name: "zipf-reads", isStudied: true, script: `
\set aid 1 + permute(random_zipfian(0, 999999, 1.01), 1000000, 7)
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;`},
	{name: "bell-mix", isStudied: true, script: `
\set aid random_gaussian(1, 999000, 4)
\set writes random(1, 4)
\if :writes = 1
UPDATE pgbench_accounts SET abalance = abalance + 1 WHERE aid = :aid;
\else
SELECT sum(abalance) FROM pgbench_accounts WHERE aid BETWEEN :aid AND :aid + 50;
\endif`},
	{name: "sysbench-read-write", sysbench: "oltp_read_write", isStudied: true},
	{name: "transfer", script: `
\set payer random_exponential(1, 500000, 3)
\set payee 500000 + random_gaussian(1, 500000, 3)
\set till random(1, 100)
BEGIN;
SELECT abalance FROM pgbench_accounts WHERE aid = :payer FOR UPDATE;
UPDATE pgbench_accounts SET abalance = abalance - 5 WHERE aid = :payer;
UPDATE pgbench_accounts SET abalance = abalance + 5 WHERE aid = :payee;
INSERT INTO pgbench_history (tid, aid, delta, mtime) VALUES (:till, :payer, 5, now());
END;`},
	{name: "multi-get", script: `
\set a 1 + permute(random_exponential(0, 999999, 9), 1000000, 3)
\set b random_exponential(1, 1000000, 4)
\set c random_gaussian(1, 1000000, 6)
\set d random(1, 20000)
SELECT aid, abalance FROM pgbench_accounts WHERE aid IN (:a, :b, :c, :d);`},
	{name: "ranking", script: `
\set aid random_exponential(1, 999000, 5)
\set ranks random(1, 5)
\if :ranks = 1
SELECT aid, bbalance FROM pgbench_accounts JOIN pgbench_branches USING (bid) WHERE aid BETWEEN :aid AND :aid + 300 ORDER BY abalance DESC, aid DESC LIMIT 10;
\else
SELECT abalance, bbalance FROM pgbench_accounts JOIN pgbench_branches USING (bid) WHERE aid = :aid;
\endif`},
	{name: "sysbench-write-only", sysbench: "oltp_write_only"},
}

// prepare makes the tables. pgbench's get free space in each page, or the load would change as its first updates make some.
func (l load) prepare(t scratchdb.T, server *scratchdb.Server) {
	if l.sysbench != "" {
		command := l.sysbenchCommand(t, server, "prepare")
		server.Run(command[0], command[1:]...)
	} else {
		server.Run("pgbench", "--initialize", "--quiet", "--scale=10", "--fillfactor=90")
	}
	server.SQL("VACUUM (FREEZE, ANALYZE)")
}

func (l load) sysbenchCommand(t scratchdb.T, server *scratchdb.Server, args ...string) []string {
	return append([]string{
		lookPath(t, "sysbench"), l.sysbench, "--db-driver=pgsql", "--pgsql-host=" + server.Folder, "--pgsql-user=tester", "--pgsql-db=postgres",
		"--tables=4", "--table-size=100000", "--rand-type=uniform",
	}, args...)
}

// longestRun is in seconds. A client is killed long before.
const longestRun = 7200

// client runs the load on a core of its own, and prints its throughput each second.
func (l load) client(t scratchdb.T, server *scratchdb.Server, clients int) *exec.Cmd {
	command := []string{server.Command("pgbench").Path, "--no-vacuum", "--protocol=prepared", "--progress=1", fmt.Sprint("--client=", clients), fmt.Sprint("--time=", longestRun)}
	switch {
	case l.sysbench != "":
		command = l.sysbenchCommand(t, server, "--report-interval=1", fmt.Sprint("--threads=", clients), fmt.Sprint("--time=", longestRun), "run")
	case l.builtin != "":
		command = append(command, "--builtin="+l.builtin)
	default:
		check(t, os.WriteFile(filepath.Join(server.Folder, "script.sql"), []byte(l.script+"\n"), 0o644))
		command = append(command, "--file=script.sql")
	}
	return server.Command(lookPath(t, "taskset"), append([]string{"--cpu-list", clientCore}, command...)...)
}

var progressLine = regexp.MustCompile(`^(?:progress: [\d.]+ s, ([\d.]+) tps|\[ \d+s \] thds: \d+ tps: ([\d.]+))`)

func reportedRate(line string) (rate float64, isReport bool) {
	found := progressLine.FindStringSubmatch(line)
	if found == nil {
		return 0, false
	}
	rate, err := strconv.ParseFloat(found[1]+found[2], 64)
	return rate, err == nil
}

func lookPath(t scratchdb.T, program string) string {
	path, err := exec.LookPath(program)
	check(t, err)
	return path
}

func check(t scratchdb.T, err error) {
	if t.Helper(); err != nil {
		t.Fatalf("%v", err)
	}
}
