//go:build integration && linux

package postgres

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/trace"
)

// The table big has 790 pages, and small 53.
const schema = `
CREATE TABLE big AS SELECT i AS id, i * 7919 % 30011 AS scattered, repeat('x', 170) AS filler FROM generate_series(1, 30000) i;
CREATE TABLE small AS SELECT * FROM big WHERE id <= 2000;
CREATE EXTENSION pg_buffercache;
CREATE TABLE added (LIKE big);
CREATE INDEX big_id ON big (id);
CREATE INDEX big_scattered ON big (scattered);
VACUUM (ANALYZE, FREEZE) big, small;`

const plainPlans = "SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off; SET random_page_cost = 1;"

func TestIntegrationPostgres(t *testing.T) {
	s := scratchdb.New(t)
	catalog := filepath.Join(t.TempDir(), "catalog.csv")
	load := func(probes string) *capture.Recording {
		return must(Import(t.Context(), Request{Probes: strings.NewReader(probes), Name: "gdb", Catalog: catalog}))
	}
	inSession(t, s, 1024, func(client *session) {
		client.ask(schema)
		must(0, os.WriteFile(catalog, []byte(client.ask(CatalogQuery)), 0o600))
	})
	inSession(t, s, 128, func(client *session) { compareWithExplain(t, client, load) })
	for first, scans := range map[string]int{
		"SELECT max(filler) FROM big;":        2,
		"DELETE FROM big WHERE filler <> '';": 2,
		"SET enable_seqscan = off; SET enable_indexscan = off; SELECT max(filler) FROM big WHERE scattered > 20000; RESET ALL;": 1,
	} {
		inSession(t, s, 2048, func(client *session) { compareSecondScan(t, client, first, scans, load) }, scratchdb.PlainRing...)
	}
	if s.Version > 17 {
		return // its script does not tell the server's misses
	}
	for _, buffers := range []int{64, 256, 640} {
		inSession(t, s, buffers, func(client *session) { compareMisses(t, client, buffers, load) })
	}
}

func compareWithExplain(t *testing.T, client *session, load func(string) *capture.Recording) {
	queries := []struct{ name, sql, scans string }{
		{"scan", "SELECT max(filler) FROM big", "big"},
		{"clustered range", "SELECT max(filler) FROM big WHERE id BETWEEN 1001 AND 4000", ""},
		{"scattered range", "SELECT max(filler) FROM big WHERE scattered BETWEEN 1001 AND 1300", ""},
		{"index join", "SELECT max(big.filler) FROM small JOIN big ON big.id = small.scattered WHERE small.id % 10 = 0", "small"},
		{"insert", "INSERT INTO added SELECT * FROM small WHERE id <= 300", "small"},
	}
	var answers []string
	explain := func() {
		answers = nil
		for _, q := range queries {
			answers = append(answers, client.ask(fmt.Sprintf("/* name: %s */ EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON)\n%s;", q.name, q.sql)))
		}
	}
	client.ask(plainPlans)
	explain() // EXPLAIN leaves out the catalog pages that a session's first parse reads
	r := load(client.probe(explain))
	if len(r.Statements) != len(queries) {
		t.Fatalf("%d statements", len(r.Statements))
	}
	for i, q := range queries {
		type buffers struct {
			Hit  int `json:"Shared Hit Blocks"`
			Read int `json:"Shared Read Blocks"`
		}
		var explained []struct{ Plan, Planning buffers }
		must(0, json.Unmarshal([]byte(answers[i]), &explained))
		want := buffers{explained[0].Plan.Hit + explained[0].Planning.Hit, explained[0].Plan.Read + explained[0].Planning.Read}
		s := r.Statements[i]
		got, fresh, scans := buffers{-s.Misses, s.Misses}, 0, ""
		for _, e := range s.Events {
			switch e.Op {
			case trace.Read:
				got.Hit++
			case trace.Write:
				if e.Fresh {
					fresh++
				} else {
					got.Hit++
				}
			case trace.Open:
				scans += r.Files[e.File].Name
			default:
			}
		}
		t.Logf("%-16s probes %+v and %d new pages, EXPLAIN %+v", q.name, got, fresh, want)
		if s.Misses == unknown {
			got, want = buffers{got.Hit + got.Read, 0}, buffers{want.Hit + want.Read, 0}
		}
		if got != want || s.Name != q.name || scans != q.scans || (fresh > 0) != (q.name == "insert") {
			t.Errorf("%q has %+v, %d new pages and scans of %q; want %+v for %+v", s.Name, got, fresh, scans, want, q)
		}
	}
	if !slices.ContainsFunc(r.Files, func(f trace.File) bool { return f.Name == "big_id" && f.Kind == trace.Index && f.Pages > 50 }) {
		t.Errorf("files: %+v", r.Files)
	}
}

// compareSecondScan scans a table in a cold pool, after one statement that has passed over it. It
// finds the pages that a DELETE or a bitmap scan has left, but only the ring of another scan.
func compareSecondScan(t *testing.T, client *session, first string, scans int, load func(string) *capture.Recording) {
	var explained []struct {
		Plan struct {
			Reads int64 `json:"Shared Read Blocks"`
		}
	}
	r := load(client.bpftrace(func() {
		client.ask("BEGIN; " + first)
		must(0, json.Unmarshal([]byte(client.ask("/* name: second */ EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT max(filler) FROM big;")), &explained))
	}))
	client.ask("ROLLBACK;")
	whole := must(trace.ReadAll(must(r.Group(true)).Source()))
	whole.Events = slices.DeleteFunc(whole.Events, func(e trace.Event) bool { return e.Op < trace.Begin && whole.Files[e.File].Name != "big" })
	misses := func(events []trace.Event) int64 {
		config := must(replay.Request{Policies: []string{"postgres"}, Frames: []string{"2048"}}.Config(nil))
		return must(replay.Run(t.Context(), (&trace.Trace{Fields: whole.Fields, Files: whole.Files, Events: events}).Source(), config)).Results[0].Misses
	}
	second := slices.IndexFunc(whole.Events, func(e trace.Event) bool { return e.Op == trace.Begin && e.Query.Name == "second" })
	got, want := misses(whole.Events)-misses(whole.Events[:second]), explained[0].Plan.Reads
	opens := len(slices.DeleteFunc(whole.Events, func(e trace.Event) bool { return e.Op != trace.Open }))
	if t.Logf("after %s the server reads %d, and the replay %d", first, want, got); opens != scans || max(got-want, want-got) > 790/10 {
		t.Errorf("they differ, or there are %d scans and not %d", opens, scans)
	}
}

// poolAsProbes gives the catalog pages that the server has read by now as a statement at
// time 0, which uses each as often as its usage count says. The replay so starts as the server does.
const poolAsProbes = `
WITH uses AS (
  SELECT *, row_number() OVER (ORDER BY bufferid, use) AS line
  FROM pg_buffercache, generate_series(1, greatest(usagecount, 1)) use WHERE relfilenode IS NOT NULL)
SELECT 'start 0 0 0 fill<end>'
UNION ALL SELECT concat_ws(' ', 'page 0', line, 0, relforknumber, relblocknumber, reltablespace, reldatabase, relfilenode, -1, (use > 1)::int, 0) FROM uses
UNION ALL SELECT concat_ws(' ', 'done 0', count(*) + 1, 0) FROM uses;`

// compareMisses runs skewed lookups, ranges, and scans of a small and a large table.
func compareMisses(t *testing.T, client *session, buffers int, load func(string) *capture.Recording) {
	var sql strings.Builder
	random := rng.New(1, "postgres")
	for i := range 600 {
		switch id := int(30000 * math.Pow(random.Float64(), 4)); {
		case i%200 == 150:
			sql.WriteString("SELECT max(filler) FROM big;\n")
		case i%50 == 25:
			sql.WriteString("SELECT max(filler) FROM small;\n")
		case i%20 == 0:
			fmt.Fprintf(&sql, "SELECT max(filler) FROM big WHERE scattered BETWEEN %d AND %d;\n", id, id+30)
		default:
			fmt.Fprintf(&sql, "SELECT filler FROM big WHERE id = %d;\n", id)
		}
	}
	client.ask(plainPlans)
	client.ask(poolAsProbes) // its own first run reads pages
	resident := client.ask(poolAsProbes)
	r := load(client.probe(func() { client.ask(sql.String()) }) + resident)
	server, filling := 0, r.Statements[0]
	for _, s := range r.Statements[1:] {
		server += s.Misses
	}
	config := must(replay.Request{Policies: []string{"postgres,clock,lru"}, Frames: []string{strconv.Itoa(buffers)}}.Config(nil))
	for _, result := range must(replay.Run(t.Context(), must(r.Group(true)).Source(), config)).Results {
		result.Misses, result.References = result.Misses-int64(filling.Misses), result.References-int64(len(filling.Events))
		off := float64(result.Misses)/float64(server) - 1
		t.Logf("%d buffers, %d references: the server misses %d, %v %d (%+.1f%%)", buffers, result.References, server, result.Policy, result.Misses, 100*off)
		if result.Policy.String() == "postgres" && !(math.Abs(off) < 0.01) {
			t.Errorf("at %d buffers the postgres policy is off by more than 1%%", buffers)
		}
	}
}
