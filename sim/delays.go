package sim

import "time"

// delays replays the recorded waits that the model has no part for, such as those on latches. Each lasts as long
// as the trace says. It never queues, so it is right only near the load at which it was recorded.
type delays struct {
	clock     *clock
	scheduler *scheduler

	delayed queryList
	byFile  []time.Duration // since the warm-up
}

func (d *delays) begin(q *query) {
	d.byFile[q.step.File] += q.step.Gap
	q.waitsOutsidePool = true
	d.scheduler.await(q, &d.delayed, forDelay)
	d.clock.schedule(d.clock.now+q.step.Gap, delayOver, int32(q.Slot))
}

// end handles a delayOver event.
func (d *delays) end(q *query) {
	q.waitsOutsidePool = false
	d.scheduler.wake(q)
}
