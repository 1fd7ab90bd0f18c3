package sim

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

func TestADelayedWriteIsMadeOnce(t *testing.T) {
	for what, c := range map[string]struct {
		then func(*bench, bufmgr.Frame)
		want string
	}{
		"if it is asked for again": {func(b *bench, f bufmgr.Frame) { b.pool.Clean(f, false) }, "write 1"},
		"if it becomes urgent":     {func(b *bench, f bufmgr.Frame) { b.pool.Clean(f, true) }, "write 1"},
		"if its frame is wanted":   {func(b *bench, _ bufmgr.Frame) { b.load(b.take(2, bufmgr.NoFrame), 1) }, "write 1, read 2"},
		"but never after a drop":   {func(b *bench, f bufmgr.Frame) { b.drop(f) }, ""},
	} {
		b := newBench(t, 1)
		f := b.create(1)
		b.pool.Clean(f, false)
		expect(t, "pinned before it starts", b.pool.Pinned(f), false)
		c.then(b, f)
		expect(t, what, b.drain(), c.want)
		expect(t, what+": dirty", b.pool.Dirty(f), false)
	}
}

func TestAPageModifiedDuringItsWriteStaysDirty(t *testing.T) {
	b := newBench(t, 1)
	f := b.create(1)
	b.pool.Clean(f, true)
	b.markDirty(f, nil)
	expect(t, "transfers", b.drain(), "write 1")
	expect(t, "dirty", b.pool.Dirty(f), true)
}

func TestAWriteAskedForDuringAnotherFollowsIt(t *testing.T) {
	for urgent, want := range map[bool]string{true: "write 1, write 1, write 2", false: "write 1, write 2, write 1"} {
		b := newBench(t, 2)
		f := b.create(1)
		b.pool.Clean(f, true)
		b.pool.Clean(b.create(2), false)
		b.markDirty(f, nil)
		b.pool.Clean(f, urgent)
		expect(t, fmt.Sprint("urgent ", urgent), b.drain(), want)
		expect(t, "dirty", b.pool.Dirty(f), false)
	}
}

func TestAWriteAskedForDuringTheReadFollowsIt(t *testing.T) {
	b := newBench(t, 1)
	f := b.take(1, bufmgr.NoFrame)
	b.load(f, 1)
	b.markDirty(f, nil) // as by a commit
	b.pool.Clean(f, false)
	expect(t, "transfers", b.drain(), "read 1, write 1")
}

func TestDelayedWrites(t *testing.T) {
	result := []trace.File{{Name: "result", Kind: trace.Result}}
	config := Config{NCQ: 1, Manager: "qls", ManagerParams: map[string]string{"free_list": "oldest"}, Frames: 3, Disk: steadyDisk(10 * ms)}
	config.Workload = workloadOf(t, result, hinted(1, trace.SingleBuffer, writesOf(10, 15*ms, true)))
	r := mustRun(t, config)
	near(t, "an idle disk hides the writes", r.ResponseTime.Mean, 0.150, 1e-9)
	near(t, "writes", r.WritesPerQuery, 10, 1e-3)

	config.Manager, config.ManagerParams = "fifo", nil
	near(t, "a global manager waits for each", mustRun(t, config).ResponseTime.Mean, 0.250, 1e-9)

	// Here reads keep the disk busy, so each frame is reused before its delayed write.
	config.Manager, config.ManagerParams, config.NCQ, config.Frames = "qls", map[string]string{"free_list": "oldest"}, 4, 6
	config.Workload = workloadOf(t, nil, hinted(1, trace.SingleBuffer, writesOf(10, ms, false)))
	r = mustRun(t, config)
	near(t, "writes, each once", r.WritesPerQuery, 10, 1e-3)
	near(t, "throughput", r.Throughput.Mean, 1/0.200, 1e-3)
}

func TestTemporariesAreDroppedUnwritten(t *testing.T) {
	temp := []trace.File{{Name: "temp", Kind: trace.Temporary}}
	config := Config{Workload: workloadOf(t, temp, hinted(1, trace.SingleBuffer, writesOf(6, ms, true))), NCQ: 1, Frames: 8}
	for _, config.Manager = range []string{"lru", "qls"} {
		config.Writes.DropTemporaries, config.Frames = false, 8
		near(t, "writes", mustRun(t, config).WritesPerQuery, 6, 0.01)
		config.Writes.DropTemporaries = true
		near(t, "writes when they are dropped", mustRun(t, config).WritesPerQuery, 0, 0)
		config.Frames = 4
		near(t, "writes when two do not fit", mustRun(t, config).WritesPerQuery, 2, 0)
	}
}

func TestAScratchFileIsDroppedWhenItIsClosed(t *testing.T) {
	// Two pages of scratch, then two of a table, in two frames.
	files := []trace.File{{Name: "sort", Kind: trace.Scratch}, {Name: "table"}}
	events := slices.Concat(hinted(2, trace.Dummy, writesOf(2, ms, true)), []trace.Event{
		{Op: trace.Close, CPU: ms}, {File: 1, Instance: 1, CPU: ms}, {File: 1, Instance: 1, Page: 1, CPU: ms},
	})
	r := mustRun(t, Config{Workload: workloadOf(t, files, events), NCQ: 1, Manager: "lru", Frames: 2, Statistics: exactly(20)})
	near(t, "writes", r.WritesPerQuery, 0, 0)
}
