package sim

import (
	"time"

	"github.com/dbsim/dbsim/internal/core/warmth"
)

// pauses blocks the queries that wait for their clients. Such a query keeps its locks and its admission, but no
// core.
//
// A pause at the start of a query, before any CPU time, is the client's think time since its last transaction. The
// query arrives only when that ends. A later pause is a round trip inside the transaction, and counts as response
// time.
type pauses struct {
	clock     *clock
	scheduler *scheduler
	admission *admission
	wakeCPU   time.Duration
	switchCPU time.Duration

	paused, thinking queryList
	total, thought   time.Duration
}

func (p *pauses) begin(q *query, length time.Duration) {
	p.total += length
	q.waitsOutsidePool = true
	p.scheduler.await(q, &p.paused, forClient)
	p.clock.schedule(p.clock.now+length, pauseOver, int32(q.Slot))
}

// end handles a pauseOver event.
func (p *pauses) end(q *query) {
	q.waitsOutsidePool = false
	p.chargeWakeUp(q, 0)
	p.scheduler.wake(q)
}

// think holds back a query that has yet to arrive.
func (p *pauses) think(q *query, length time.Duration) {
	p.thought += length
	p.scheduler.block(q, &p.thinking)
	p.clock.schedule(p.clock.now+length, idleOver, int32(q.Slot))
}

// endThinking handles an idleOver event.
func (p *pauses) endThinking(q *query) {
	q.arrived = p.clock.now
	p.chargeWakeUp(q, 0)
	p.admission.enqueue(q)
}

// chargeWakeUp charges q for the interrupt and the context switch that wake it. The processes that compete for the
// CPU's caches are the active queries, those whose clients think, and the given number of others.
func (p *pauses) chargeWakeUp(q *query, others int) {
	if len(p.scheduler.idleCores) == 0 {
		p.scheduler.addOverhead(q, p.wakeCPU)
	}
	if p.switchCPU > 0 {
		processes := p.admission.active + p.thinking.Len() + others
		p.scheduler.addOverhead(q, time.Duration(float64(p.switchCPU)*warmth.Doublings(processes, len(p.scheduler.cores))))
	}
}
