package sim

import (
	"math"
	"time"
)

type eventKind uint8

const (
	coreDue      eventKind = iota // id is a core whose query reaches a step or the end of its quantum
	transferDone                  // id is a request to storage
	safeDone                      // id is the slot of a committing query
	thinkOver                     // id is a slot
	arrivalDue                    // id is an open class
	flushDone                     // of the log
	pauseOver                     // id is a slot
	delayOver                     // id is a slot
	idleOver                      // id is a slot whose recorded think time has ended
	workerDone                    // id is a core that a parallel worker has had
	stepOver                      // of a phase
	deadlockDue                   // id is the slot whose wait closed a cycle
	copyDone                      // id is a frame whose page has been written to the page cache, and stays
	loadSampleDue
	cleanerDue
	writerDue
	checkpointDue
	writeBackDue
	timelineSampleDue
	observerDue

	// The kinds from here on are timers. They recur whatever the queries do, so they are no sign of progress.
	firstTimer = loadSampleDue
)

type event struct {
	at       time.Duration
	sequence uint64
	id       int32
	kind     eventKind
}

func (a *event) before(b *event) bool {
	return a.at < b.at || a.at == b.at && a.sequence < b.sequence
}

// clock is the simulated time and the event queue. The queue is a binary heap with the earliest event held outside
// it. Most events are a core's next step and are due before all others, so they never enter the heap. The heap is
// written by hand because container/heap would allocate for every event.
type clock struct {
	now      time.Duration
	front    event
	hasFront bool
	heap     []event
	pushed   uint64
	work     int // events that are no timers
}

// stalled reports whether only timers are left.
func (c *clock) stalled() bool { return c.work == 0 }

// schedule adds an event and returns its sequence number.
func (c *clock) schedule(at time.Duration, kind eventKind, id int32) uint64 {
	c.pushed++
	if kind < firstTimer {
		c.work++
	}
	e := event{at: at, sequence: c.pushed, id: id, kind: kind}
	switch {
	case at >= c.nextTime():
		c.pushHeap(e)
	case c.hasFront:
		c.pushHeap(c.front)
		c.front = e
	default:
		c.front = e
		c.hasFront = true
	}
	return c.pushed
}

// postpone moves all events by the same time.
func (c *clock) postpone(by time.Duration) {
	c.front.at += by
	for i := range c.heap {
		c.heap[i].at += by
	}
}

func (c *clock) nextTime() time.Duration {
	switch {
	case c.hasFront:
		return c.front.at
	case len(c.heap) > 0:
		return c.heap[0].at
	}
	return math.MaxInt64
}

// pop removes the earliest event. The caller moves the time on.
func (c *clock) pop() (at time.Duration, kind eventKind, id int32, sequence uint64) {
	switch {
	case c.hasFront:
		c.hasFront = false
	case len(c.heap) == 1:
		c.front = c.heap[0]
		c.heap = c.heap[:0]
	default:
		c.front = c.heap[0]
		c.popHeap()
	}
	if c.front.kind < firstTimer {
		c.work--
	}
	return c.front.at, c.front.kind, c.front.id, c.front.sequence
}

func (c *clock) pushHeap(e event) {
	c.heap = append(c.heap, e)
	for i := len(c.heap) - 1; i > 0 && c.heap[i].before(&c.heap[(i-1)/2]); i = (i - 1) / 2 {
		c.heap[i], c.heap[(i-1)/2] = c.heap[(i-1)/2], c.heap[i]
	}
}

func (c *clock) popHeap() {
	heap := c.heap[:len(c.heap)-1]
	heap[0] = c.heap[len(heap)]
	c.heap = heap
	for i, child := 0, 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
