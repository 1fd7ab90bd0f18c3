//go:build unix

package live

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/trace"
)

const probeTakes = 2 * time.Microsecond

// process acts a client's process, and a kernel that looks at its CPU clock only when it sleeps.
type process struct {
	t        *testing.T
	recorder *recorder
	pid      uint32
	state    probe.Record
	cpu      time.Duration
	files    []trace.File // once the transactions have been read
}

func newProcess(t *testing.T) *process {
	spool, err := newSpool(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(spool.close)
	return &process{t: t, recorder: newRecorder(18, nil, spool), state: probe.Record{Time: time.Hour, Queued: time.Second}}
}

func (p *process) run(d time.Duration) { p.state.Time, p.cpu = p.state.Time+d, p.cpu+d }

func (p *process) sleep(asleep, queued time.Duration) {
	p.state.Time, p.state.Queued, p.state.CPU = p.state.Time+asleep+queued, p.state.Queued+queued, p.cpu
	p.state.Sleeps++
}

func (p *process) fire(kind probe.Kind, e probe.Event) {
	p.run(probeTakes)
	p.state.Serial++
	s := p.state
	e.Kind, e.Serial, e.Time, e.CPU, e.Queued, e.Counters, e.InTransaction = kind, s.Serial, s.Time, s.CPU, s.Queued, s.Counters, s.InTransaction
	e.PID, e.Sleeps, e.Owner, e.Process.Leader = p.pid, s.Sleeps, probe.None, probe.None
	e.Process.Type = cmp.Or(s.Process.Type, 1) // a client's
	e.Wait = s.Wait
	p.state.Wait = 0
	if err := p.recorder.take(&e); err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) statement(text string) {
	p.fire(probe.Statement, probe.Event{Text: []byte(text)})
	p.state.InTransaction = 1
}

func (p *process) on(kind probe.Kind, block uint32, row probe.RowPlace) {
	p.fire(kind, probe.Event{Record: probe.Record{Page: probe.Page{Block: block}, Row: row}})
}

func (p *process) hit(block uint32) {
	p.state.Counters.Hits++
	p.on(probe.Read, block, probe.RowPlace{})
}

func (p *process) end(kind probe.Kind) {
	p.fire(kind, probe.Event{})
	p.state.InTransaction = 0
	p.fire(probe.Idle, probe.Event{})
}

// transactions returns what the traces would hold, by type.
func (p *process) transactions(unprobed baseline) (map[string][]capture.Statement, *capture.Observation) {
	r, recording := p.recorder, &capture.Recording{Files: make([]trace.File, len(p.recorder.forks)), Observed: &capture.Observation{Cores: 1}}
	if err := r.finish(); err != nil {
		p.t.Fatal(err)
	}
	recording.Observed.Accounts = r.accounts()
	r.observe(recording.Observed, unprobed)
	recording.Files = append(recording.Files, r.resources.files(nil, nil)...)
	p.files = recording.Files
	all := map[string][]capture.Statement{}
	kinds := r.types.traced()
	for _, k := range kinds {
		list := spooled{&spoolReader{recorder: r, recording: recording}, k.name(kinds), k.inOrder()}
		for i := range list.Len() {
			s, err := list.At(i)
			if err != nil {
				p.t.Fatal(err)
			}
			s.Events = slices.Clone(s.Events)
			all[s.Name] = append(all[s.Name], *s)
		}
	}
	return all, recording.Observed
}

// Transactions of two types take a known time, to which probes, misses, the disk, the client and the queue for a core all add.
func TestCPUTimeIsFreeOfProbesMissesAndWaits(t *testing.T) {
	const each, pages, missTakes, clientTakes = 2000, 4, 9 * time.Microsecond, 300 * time.Microsecond
	own := map[string]time.Duration{"select quick": 40 * time.Microsecond, "select slow": 200 * time.Microsecond}
	p, random := newProcess(t), rng.New(1, "misses")
	var unprobed baseline
	for i := range 2 * each {
		table := []string{"quick", "slow"}[i%2]
		takes := own["select "+table]
		p.run(takes / 4)
		p.statement(fmt.Sprint("SELECT * FROM ", table, " WHERE id = ", i))
		for block := range uint32(pages) {
			p.run(takes / 2 / pages)
			if random.IntN(3) > 0 {
				p.hit(block)
				continue
			}
			p.run(missTakes / 3)
			p.sleep(2*time.Millisecond, 0)
			p.run(missTakes * 2 / 3)
			p.state.Counters.Reads, unprobed.cpu = p.state.Counters.Reads+1, unprobed.cpu+missTakes
			p.on(probe.Read, block, probe.RowPlace{})
		}
		p.end(probe.Commit)
		p.run(takes / 4)
		p.sleep(clientTakes, time.Millisecond)
		unprobed.elapsed += time.Millisecond
		unprobed.cpu += takes
		unprobed.references += pages
	}
	near := func(what string, got float64, want time.Duration) {
		if math.Abs(got/want.Seconds()-1) > 0.02 {
			t.Errorf("%s is %.2f us, want %v", what, got*microseconds, want)
		}
	}
	all, o := p.transactions(unprobed)
	if o.CPU.Miss == nil || o.CPU.ProbeMethod != byComparison {
		t.Fatalf("%+v", o.CPU)
	}
	near("a miss", *o.CPU.Miss, missTakes)
	near("a probe", o.CPU.Probe, probeTakes)
	const afterWaking = (40 + 200) / 2 / 4 * time.Microsecond // which a sleep on a miss may pass on
	if pause := o.Recorded.Pauses / (2 * each); pause < clientTakes.Seconds() || pause > (clientTakes+afterWaking).Seconds() {
		t.Errorf("a pause is %.2f us, want %v and at most %v more", pause*microseconds, clientTakes, afterWaking)
	}
	for name, want := range own {
		var cpu time.Duration
		for _, s := range all[name] {
			for _, e := range s.Events {
				cpu += e.CPU
			}
			cpu += s.LastCPU
		}
		near(name, cpu.Seconds()/each, want)
	}

	unprobed.cpu *= 2 // another load
	if _, method := p.recorder.probeCost(unprobed); method != byShortestGap {
		t.Error("unlike loads are compared")
	}
}

func TestOnlyWholeTransactionsAreKept(t *testing.T) {
	p := newProcess(t)
	read := func(table string) {
		p.statement("SELECT * FROM " + table)
		p.hit(1)
	}
	p.state.InTransaction = 1
	read("begun_before")
	p.end(probe.Commit)
	read("whole")
	p.end(probe.Commit)
	read("loses_a_page")
	p.state.Serial++
	p.hit(2)
	p.end(probe.Commit)
	read("loses_its_end")
	p.state.Serial += 3
	read("loses_its_start")
	p.end(probe.Commit)
	read("whole")
	p.statement("ROLLBACK")
	p.end(probe.Abort)
	read("never_ends")
	all, o := p.transactions(baseline{})
	want := capture.LeftOut{Damaged: 2, Partial: 2}
	if len(all) != 1 || len(all["select whole"]) != 2 || o.LeftOut != want || p.recorder.held != 0 {
		t.Errorf("kept %v, left out %+v, and %d events are held", all, o.LeftOut, p.recorder.held)
	}
}

func TestALargeTransactionGoesToDiskWhenItEnds(t *testing.T) {
	p := newProcess(t)
	p.statement("SELECT * FROM t")
	for block := range uint32(5000) {
		p.hit(block)
	}
	if p.end(probe.Commit); p.recorder.held != 0 || p.recorder.work.References != 5000 {
		t.Errorf("%d events are held, and %+v is spooled", p.recorder.held, p.recorder.work)
	}
}

func TestARowKeepsItsNumberAndItsOldPlaceDoesNot(t *testing.T) {
	p := newProcess(t)
	update := func(from, to uint16, end probe.Kind) {
		p.statement("UPDATE t SET n = 1")
		p.on(probe.Update, 0, probe.RowPlace{Line: from})
		p.hit(0)
		p.on(probe.Dirty, 0, probe.RowPlace{Line: to})
		if end == probe.Abort {
			p.statement("ROLLBACK")
		}
		p.end(end)
	}
	update(1, 2, probe.Commit)
	update(2, 3, probe.Abort)
	update(2, 4, probe.Commit)
	update(1, 5, probe.Commit) // other rows have been put in these places
	update(3, 6, probe.Commit)
	update(4, 7, probe.Commit)
	var rows []uint32
	all, _ := p.transactions(baseline{})
	for _, s := range all["update t"] {
		rows = append(rows, s.Events[len(s.Events)-1].Row)
	}
	if want := []uint32{1, 1, 1, 2, 3, 1}; !slices.Equal(rows, want) {
		t.Errorf("the rows are %v, want %v", rows, want)
	}
}

func TestTransactionsAreTypedByTheirStatements(t *testing.T) {
	p := newProcess(t)
	run := func(statements ...string) {
		for _, text := range statements {
			p.statement(text)
			p.hit(0)
		}
		p.end(probe.Commit)
	}
	for i := range 300 {
		run("BEGIN", fmt.Sprint("SELECT * FROM part", i), "DELETE FROM cart WHERE id = 1", fmt.Sprint("DELETE FROM cart WHERE id = ", i), "COMMIT")
		run(fmt.Sprint("SELECT * FROM t", i%2))
	}
	run("SELECT * FROM rare")
	run("SELECT * FROM rarer")
	run("SELECT 1 FROM rare", "/* name: audit */ SELECT 2 FROM rare")
	got := map[string]int{}
	all, _ := p.transactions(baseline{})
	for name, list := range all {
		got[name] = len(list)
	}
	if want := "map[audit:1 delete cart and 1 more:300 other:2 select t0:150 select t1:150]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, &fs.PathError{Op: "write", Err: syscall.ENOSPC} }

func TestAFullDiskIsReported(t *testing.T) {
	p := newProcess(t)
	p.recorder.spool.writer = bufio.NewWriter(fullDisk{})
	p.statement("SELECT * FROM t")
	p.hit(0)
	p.end(probe.Commit)
	if err := p.recorder.finish(); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v", err)
	}
}

func TestATraceHasItsTransactionsInTheOrderInWhichTheyBegan(t *testing.T) {
	early := newProcess(t)
	late := &process{t: t, recorder: early.recorder, pid: 2, state: probe.Record{Time: time.Hour + time.Millisecond}}
	early.statement("SELECT * FROM t")
	early.hit(1)
	late.statement("SELECT * FROM t")
	late.hit(2)
	late.end(probe.Commit)
	late.fire(probe.Exit, probe.Event{})
	early.sleep(time.Second, 0)
	early.end(probe.Commit)
	if err := early.recorder.finish(); err != nil {
		t.Fatal(err)
	}
	var pages []uint64
	for _, place := range early.recorder.types.traced()[0].inOrder() {
		var tx transaction
		if err := early.recorder.spool.read(place, &tx); err != nil {
			t.Fatal(err)
		}
		pages = append(pages, tx.events[0].Page)
	}
	if !slices.Equal(pages, []uint64{1, 2}) {
		t.Errorf("the transactions read pages %v", pages)
	}
}
