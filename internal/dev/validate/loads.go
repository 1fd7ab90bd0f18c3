//go:build integration && linux

package main

import (
	"os/exec"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

// load is a script for pgbench, or else TPC-C. A script must be one transaction, since pgbench counts scripts and a capture transactions.
type load struct {
	name, script string
	protocol     string // pgbench's; the default is prepared
	// small and large are its two sizes of shared_buffers, in frames.
	small, large int
}

// heldOut are the loads that are reported on. Whoever changes the model for one moves it to the studied ones.
var heldOut = []load{
	{name: "inbox", protocol: "extended", small: 2048, large: 8192, script: `
\set box 1 + 500 * permute(random_exponential(0, 1998, 3), 1999, 5)
\set page random(0, 4)
\set sender random(1, 1000000)
\set marks random(1, 8)
\if :marks = 1
UPDATE pgbench_accounts SET abalance = abalance + 1 WHERE aid = :box::int + 100 * :page;
\else
SELECT aid, abalance FROM pgbench_accounts WHERE aid BETWEEN :box::int + 100 * :page AND :box::int + 100 * :page + 25
UNION ALL SELECT aid, abalance FROM pgbench_accounts WHERE aid = :sender;
\endif`},
	{name: "ledger", small: 2048, large: 6144, script: `
\set payer random_gaussian(1, 500000, 2)
\set payee 500000 + random_exponential(1, 500000, 4)
\set amount random(1, 100)
BEGIN;
UPDATE pgbench_accounts SET abalance = abalance - :amount WHERE aid = :payer;
UPDATE pgbench_accounts SET abalance = abalance + :amount WHERE aid = :payee;
INSERT INTO pgbench_history (aid, delta, mtime) VALUES (:payer, :amount, now());
END;`},
	{name: "profiles", protocol: "simple", small: 3072, large: 10240, script: `
\set user 1 + permute(random_zipfian(1, 1000000, 1.05) - 1, 1000000, 3)
\set first random(1, 1000000)
\set second random_gaussian(1, 1000000, 3)
\set third random_exponential(1, 1000000, 5)
SELECT a.aid, a.abalance, b.bbalance FROM pgbench_accounts a JOIN pgbench_branches b USING (bid)
WHERE a.aid IN (:user, :first, :second, :third) ORDER BY a.abalance;`},
	{name: "tpcc", small: 4096, large: 12288},
}

// studied are loads whose errors were looked at while the model or the advice was built. They serve for trials, and are no evidence.
var studied = []load{
	{name: "catalog", small: 2048, large: 8192, script: `
\set item random_exponential(1, 1000000, 2.5)
\set maker 1 + permute(random_gaussian(0, 999999, 3), 1000000, 11)
\set shelf random_gaussian(1, 999000, 2.5)
\set browses random(1, 4)
\if :browses = 1
BEGIN;
SELECT aid, abalance, filler FROM pgbench_accounts WHERE aid IN (:item, :maker);
SELECT count(*), max(abalance) FROM pgbench_accounts WHERE aid BETWEEN :shelf AND :shelf + 150;
END;
\else
SELECT aid, abalance, filler FROM pgbench_accounts WHERE aid IN (:item, :maker);
\endif`},
	{name: "orders", small: 2048, large: 8192, script: `
\set buyer random_exponential(1, 1000000, 2)
\set item random_gaussian(1, 1000000, 2.5)
\set till random(1, 100)
\set buys random(1, 3)
\if :buys = 1
BEGIN;
SELECT abalance FROM pgbench_accounts WHERE aid = :buyer;
UPDATE pgbench_accounts SET abalance = abalance - 1 WHERE aid = :item;
UPDATE pgbench_tellers SET tbalance = tbalance + 1 WHERE tid = :till;
INSERT INTO pgbench_history (tid, aid, delta, mtime) VALUES (:till, :buyer, 1, now());
END;
\else
SELECT sum(abalance) FROM pgbench_accounts WHERE aid IN (:buyer, :item);
\endif`},
	{name: "select-only", small: 2048, large: 8192, script: `
\set aid random(1, 1000000)
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;`},
	{name: "hot-tellers", small: 256, large: 512, script: `
\set aid random_exponential(1, 1000000, 6)
\set tid random(1, 5)
BEGIN;
UPDATE pgbench_tellers SET tbalance = tbalance + 1 WHERE tid = :tid;
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;
END;`},
}

func (l load) isTPCC() bool { return l.script == "" }

// prepare returns a stopped server with the load's tables. pgbench's get free space in
// each page, or the load would change as its first updates make some.
func (l load) prepare(t scratchdb.T, bin string) *scratchdb.Server {
	s := &station{t: t, load: l, server: scratchdb.NewFrom(t, bin)}
	stop := s.server.Start(l.large, s.listen()...)
	if l.isTPCC() {
		s.server.Run(s.goTPC(), s.tpccArguments("prepare", "--threads=2", "--no-check")...)
	} else {
		s.server.Run("pgbench", "--initialize", "--quiet", "--scale=10", "--fillfactor=90")
	}
	s.server.SQL("VACUUM (FREEZE, ANALYZE)")
	stop()
	s.server.Run("pg_resetwal", "data") // its old segments would double the time of each copy
	return s.server
}

func lookPath(t scratchdb.T, program string) string {
	path, err := exec.LookPath(program)
	check(t, err)
	return path
}

func check(t scratchdb.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}
