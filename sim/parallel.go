package sim

import "time"

// parallelWorkers spreads a query's CPU time over idle cores, where a trace.Parallel allows it. The workers are no
// queries of their own: the query borrows cores for one stretch of CPU time, and does itself what it cannot hand out.
// So it has its whole speedup on an idle machine, and none on a saturated one.
type parallelWorkers struct {
	clock     *clock
	scheduler *scheduler
	lentFor   []time.Duration // by core
}

// share divides the CPU time before q's next step among at most so many processes.
func (p *parallelWorkers) share(q *query, processes int) {
	s := p.scheduler
	workers := min(processes-1, len(s.idleCores)-s.ready.Len())
	if workers <= 0 {
		return
	}
	each := q.cpuToStep / time.Duration(workers+1)
	for range workers {
		last := len(s.idleCores) - 1
		id := s.idleCores[last]
		s.idleCores = s.idleCores[:last]
		p.lentFor[id] = each
		q.cpuToStep -= each
		p.clock.schedule(p.clock.now+each, workerDone, id)
	}
}

// finish handles a workerDone event.
func (p *parallelWorkers) finish(core int32) {
	p.scheduler.cpuTime += p.lentFor[core]
	p.scheduler.idleCores = append(p.scheduler.idleCores, core)
}
