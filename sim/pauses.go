package sim

import (
	"time"

	"github.com/dbsim/dbsim/internal/core/warmth"
)

// pauses blocks the queries that wait for their clients.
type pauses struct {
	clock     *clock
	scheduler *scheduler
	admission *admission
	wakeCPU   time.Duration
	switchCPU time.Duration
	paused    queryList
	total     time.Duration
}

func (p *pauses) begin(q *query, length time.Duration) {
	p.total += length
	q.away = true
	p.scheduler.block(q, &p.paused)
	p.clock.schedule(p.clock.now+length, pauseOver, int32(q.Slot))
}

// end handles a pauseOver event.
func (p *pauses) end(q *query) {
	if q.away = false; len(p.scheduler.idleCores) == 0 {
		p.scheduler.burden(q, p.wakeCPU)
	}
	if p.switchCPU > 0 {
		p.scheduler.burden(q, time.Duration(float64(p.switchCPU)*warmth.Doublings(p.admission.active, len(p.scheduler.cores))))
	}
	p.scheduler.wake(q)
}
