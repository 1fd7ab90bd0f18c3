package sim

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
)

// bench is a buffer under FIFO, on a disk that takes 10 ms, with two slots.
type bench struct {
	buffer
	t   *testing.T
	log []string // the transfers that have started
}

func newBench(t *testing.T, frames int) *bench {
	spec, err := bufmgr.Lookup("fifo")
	if err != nil {
		t.Fatal(err)
	}
	b, c, s := &bench{t: t}, &clock{}, new(storage)
	config, scheduler := Config{Frames: frames, Disk: steadyDisk(10 * ms)}, oneCore(c, 2)
	if err := errors.Join(s.init(c, scheduler, config, &layout{}), b.init(s, scheduler, spec, config, &layout{}, nil)); err != nil {
		t.Fatal(err)
	}
	s.disks.reportsReads = true
	s.disks.onStart = func(id int32) {
		verb := "write"
		if s.requests[id].kind == pageRead {
			verb = "read"
		}
		b.log = append(b.log, fmt.Sprint(verb, " ", s.requests[id].page))
		s.announce(id)
	}
	return b
}

func (b *bench) take(page bufmgr.Page, leader bufmgr.Frame) bufmgr.Frame {
	q := &b.scheduler.queries[0]
	return b.takeFrame(q, b.refer(q, page, &compiled.Step{}, false), leader)
}

// create brings in a page that needs no read, and modifies it.
func (b *bench) create(page bufmgr.Page) bufmgr.Frame {
	f := b.take(page, bufmgr.NoFrame)
	b.load(f, 0)
	b.markDirty(f, nil)
	return f
}

// drain finishes all transfers, and returns those that have started since the last call.
func (b *bench) drain() string {
	for b.storage.disks.start(); !b.clock.stalled(); b.storage.disks.start() {
		b.storage.finishTransfer(tick(b.t, b.clock, transferDone))
	}
	log := strings.Join(b.log, ", ")
	b.log = nil
	return log
}

func TestAReadWaitsForEveryPageThatItEvicts(t *testing.T) {
	b := newBench(t, 2)
	b.create(1)
	b.create(2)
	leader := b.take(7, bufmgr.NoFrame)
	second := b.take(8, leader)
	b.load(leader, 2)
	expect(t, "a third frame", b.take(9, leader), bufmgr.NoFrame)
	expect(t, "loading", b.loading.has(second), true)
	b.awaitPage(&b.scheduler.queries[1], second)
	expect(t, "transfers", b.drain(), "write 1, write 2, read 7")
	expect(t, "woken", slotsIn(b.scheduler, &b.scheduler.ready), []int32{1})
	expect(t, "pinned", b.pool.Pinned(leader) || b.pool.Pinned(second), false)
}

func TestAFrameWaiterKeepsItsPlace(t *testing.T) {
	b := newBench(t, 1)
	for _, slot := range []int{0, 1, 0} {
		b.awaitFrame(&b.scheduler.queries[slot])
	}
	expect(t, "line", slotsIn(b.scheduler, &b.frameWaiters), []int32{0, 1})
}

func TestQueriesThatFaultOnOnePageShareTheRead(t *testing.T) {
	// The first to miss is still waiting when the others get there, so they travel together.
	r := mustRun(t, Config{Workload: workloadOf(t, nil, scanOf(10, ms)), NCQ: 3, Sharing: FullSharing, Manager: "fifo", Frames: 2, Disk: steadyDisk(20 * ms)})
	near(t, "reads", r.ReadsPerQuery, 10.0/3, 0.001)
}

func TestFrameWaitersTryAgainWhenAQueryLetsGo(t *testing.T) {
	b := newBench(t, 1)
	b.releaseFrames(&query{pinned: bufmgr.NoFrame}, true) // it pins nothing, but its manager may have held frames for it
	expect(t, "frames freed", b.framesFreed, true)
}
