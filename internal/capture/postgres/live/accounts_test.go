//go:build unix

package live

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// Wait events as version 18 numbers them.
const (
	clientRead   = probe.Unnamed | 0x06000000
	advisoryWait = probe.Unnamed | 0x0300000a
	rowWait      = probe.Unnamed | 0x03000005
	pgSleep      = probe.Unnamed | 0x09000002
	vacuumDelay  = probe.Unnamed | 0x09000007
)

// sleepOn sends an event first if the process has slept for another reason since its last, as the probe does.
func (p *process) sleepOn(wait probe.Wait, length time.Duration) {
	if p.state.Wait != 0 && p.state.Wait != wait {
		p.state.CPU = p.cpu + probeTakes
		p.state.Sleeps++
		p.fire(probe.Sleep, probe.Event{Record: probe.Record{Mode: uint32(wait)}})
		p.state.Sleeps--
	}
	p.sleep(length, 0)
	p.state.Wait = wait
}

func (p *process) advisory(kind probe.Kind, key uint32, forSession bool) {
	const advisoryType = 10 << 16
	p.fire(kind, probe.Event{Record: probe.Record{Page: probe.Page{Filenode: key, Fork: advisoryType}, Mode: uint32(exclusiveLock), IsForSession: forSession}})
}

func (p *process) lookUp() {
	p.statement("SELECT * FROM t")
	p.hit(1)
	p.end(probe.Commit)
}

// spell writes a query's events, with waits in whole milliseconds.
func (p *process) spell(s capture.Statement) string {
	words := map[trace.Op]string{trace.Read: "read", trace.Write: "write", trace.Flush: "flush", trace.Lock: "lock", trace.Unlock: "unlock", trace.ReadAhead: "ahead"}
	var all []string
	for _, e := range s.Events {
		milliseconds := e.PauseLength().Round(time.Millisecond).Milliseconds()
		switch e.Op {
		case trace.Pause:
			all = append(all, fmt.Sprint("pause=", milliseconds))
		case trace.Delay:
			all = append(all, fmt.Sprint(p.files[e.File].Name, "=", milliseconds))
		default:
			all = append(all, words[e.Op])
		}
	}
	return strings.Join(all, " ")
}

func TestEachKindOfTimeReachesTheTrace(t *testing.T) {
	const ms = time.Millisecond
	for want, act := range map[string]func(p, other *process){
		"pause=20 pause=1 read": func(p, _ *process) { // the think time comes after a ping
			p.statement("SELECT 1")
			p.end(probe.Commit)
			p.sleepOn(clientRead, 20*ms)
			p.lookUp()
		},
		"pause=1 Timeout:PgSleep=5 unexplained=3 read": func(p, _ *process) {
			p.statement("SELECT f() FROM t")
			p.sleepOn(pgSleep, 5*ms)
			p.sleepOn(probe.Unnamed, 3*ms)
			p.hit(1)
			p.end(probe.Commit)
		},
		"pause=1 write lock unlock pause=1 read": func(p, _ *process) { // a failure, and the retry
			p.statement("DELETE FROM t")
			p.on(probe.Delete, 0, probe.RowPlace{Line: 1})
			p.hit(0)
			p.on(probe.Dirty, 0, probe.RowPlace{})
			p.end(probe.Abort)
			p.sleepOn(clientRead, ms)
			p.lookUp()
		},
		"pause=1 read Lock:transactionid=7 read": func(p, _ *process) { // the row has gone by then
			p.statement("DELETE FROM t")
			p.on(probe.Delete, 0, probe.RowPlace{Line: 1})
			p.hit(0)
			p.sleepOn(rowWait, 7*ms)
			p.end(probe.Abort)
			p.lookUp()
		},
		"pause=1 read flush pause=4 flush": func(p, _ *process) {
			p.statement("UPDATE t SET n = 1")
			p.hit(0)
			p.fire(probe.Flush, probe.Event{})
			p.end(probe.Prepare)
			p.sleepOn(clientRead, 4*ms)
			p.statement("COMMIT PREPARED 'x'")
			p.fire(probe.Flush, probe.Event{})
			p.end(probe.Commit)
		},
		"pause=1 lock read pause=6 read unlock": func(p, other *process) {
			other.statement("SELECT pg_advisory_xact_lock(7)")
			other.advisory(probe.Lock, 7, false)
			other.end(probe.Commit)
			p.statement("SELECT pg_advisory_lock(7), pg_advisory_xact_lock(8)") // no one else wants the second
			p.advisory(probe.Lock, 7, true)
			p.sleepOn(advisoryWait, 9*ms)
			p.advisory(probe.Lock, 8, false)
			p.end(probe.Commit)
			p.lookUp()
			p.sleepOn(clientRead, 6*ms)
			p.lookUp()
			p.statement("SELECT pg_advisory_unlock(7)")
			p.advisory(probe.Unlock, 7, true)
			p.end(probe.Commit)
		},
		"pause=1 Lock:advisory=9 read": func(p, _ *process) { // its holder took it before the capture
			p.statement("SELECT pg_advisory_xact_lock(7) FROM t")
			p.advisory(probe.Lock, 7, false)
			p.sleepOn(advisoryWait, 9*ms)
			p.hit(1)
			p.end(probe.Commit)
		},
		"pause=1 read write": func(p, _ *process) { // a standby declines the first hint
			p.statement("SELECT * FROM t")
			p.hit(1)
			p.on(probe.Hint, 1, probe.RowPlace{})
			p.hit(5)
			p.on(probe.Hint, 5, probe.RowPlace{})
			p.state.Counters.Dirtied++
			p.end(probe.Commit)
		},
	} {
		both := crowd(t, 2)
		p := both[0]
		p.fire(probe.Idle, probe.Event{})
		p.sleepOn(clientRead, ms)
		act(p, both[1])
		all, o := p.transactions(baseline{})
		var got []string
		for name, list := range all {
			if strings.HasSuffix(name, " t") {
				got = append(got, p.spell(list[0]))
			}
		}
		if len(got) != 1 || got[0] != want {
			t.Errorf("got %q, want %q", got, want)
		}
		a := o.Accounts
		if gap := a.Unexplained()*a.Busy() - a.Delays[capture.UnnamedWait]; math.Abs(gap) > 20*probeTakes.Seconds() {
			t.Errorf("%s: the accounts miss the wall clock by %g s: %+v", want, gap, a)
		}
	}
}

func TestASessionWithoutPagesKeepsEachTransaction(t *testing.T) {
	p := newProcess(t)
	for range 50 {
		p.statement("SELECT 1")
		p.end(probe.Commit)
		p.sleepOn(clientRead, time.Millisecond)
	}
	if _, o := p.transactions(baseline{}); o.Recorded.Transactions != 50 {
		t.Errorf("%+v", o.Recorded)
	}
}

func TestLongWorkIsKeptInSlices(t *testing.T) {
	const autovacuumType = 4
	all := crowd(t, 3)
	client, report, vacuum := all[0], all[1], all[2]
	report.state.InTransaction = 1
	report.fire(probe.Opening, probe.Event{Text: []byte("SELECT sum(n) FROM big")})
	vacuum.state.Process.Type = autovacuumType
	vacuum.fire(probe.Opening, probe.Event{})
	client.fire(probe.Opening, probe.Event{})
	for block := range uint32(200) {
		client.lookUp()
		client.sleepOn(clientRead, 10*time.Millisecond)
		report.run(5 * time.Millisecond)
		report.hit(block)
		vacuum.hit(block)
		vacuum.sleepOn(vacuumDelay, 10*time.Millisecond)
	}
	report.run(time.Second) // in which no probe fires
	report.fire(probe.Closing, probe.Event{})
	queries, o := client.transactions(baseline{})
	long, background := client.recorder.types.sum(capture.Long).work, client.recorder.types.sum(capture.Autovacuum).work
	if long.References != 200 || math.Abs(long.CPU-2) > 0.01 || long.Transactions < 7 || background.References != 200 || o.Recorded.Transactions != 200 {
		t.Errorf("the report is %+v, autovacuum %+v, and the clients %+v", long, background, o.Recorded)
	}
	if got := o.Accounts.Delays["Timeout:VacuumDelay"]; math.Abs(got-2) > 0.02 || o.Accounts.Unexplained() > 0.001 {
		t.Errorf("%+v", o.Accounts)
	}
	for _, slice := range queries["long select big"][:4] {
		if !strings.Contains(client.spell(slice), "ahead") {
			t.Errorf("a slice of the scan is not read ahead: %s", client.spell(slice))
		}
	}
}

func TestATransactionTooLargeToHoldIsCut(t *testing.T) {
	p := newProcess(t)
	p.statement("SELECT * FROM t")
	p.recorder.held += mostHeld
	for block := range uint32(5000) {
		p.hit(2 * block)
	}
	p.recorder.held -= mostHeld
	p.end(probe.Commit)
	if _, o := p.transactions(baseline{}); o.Recorded.References != 5000 || o.Recorded.Transactions != 5 || p.recorder.held != 0 {
		t.Errorf("%+v, and %d events are held", o.Recorded, p.recorder.held)
	}
}
