package sim

import (
	"context"
	"time"
)

// Period is what was measured in a span of simulated time. A query counts in the period
// in which it finishes. There are no intervals: those come from runs with other seeds.
type Period struct {
	Name string `json:"name,omitempty"`
	// Start and End are in seconds from the start of the first phase.
	Start float64 `json:"start_s"`
	End   float64 `json:"end_s"`
	// All is for the queries of all classes together. Its hit ratio is of the references made in the period.
	All      ClassResult   `json:"all"`
	Classes  []ClassResult `json:"classes,omitempty"`
	MeanMPL  float64       `json:"mean_mpl"`
	CPUUtil  float64       `json:"cpu_util"`
	DiskUtil float64       `json:"disk_util"`
}

// schedule takes a run through its phases, and measures each of them and each step of the curve.
type schedule struct {
	clock       *clock
	system      measured
	servers     servers
	populations []population
	phases      []Phase

	origin      time.Duration // the start of the first phase
	steps       []step        // still to end
	phase, step period        // under way
	ended       []Period
	curve       []Period
}

// step is a part of a phase, and a point of the curve.
type step struct {
	end       time.Duration // from the origin
	endsPhase bool
}

// period is a Period under way.
type period struct {
	statsByClass
	start    tally
	backlogs []float64 // at its start, by class
}

// stepsOf divides each phase evenly. A short one gets a few steps too, since it is often the one of interest.
func stepsOf(phases []Phase) (steps []step) {
	const wanted, fewest = 100, 4
	var total, start time.Duration
	for _, phase := range phases {
		total += phase.Length
	}
	for _, phase := range phases {
		count := max(fewest, time.Duration(wanted*phase.Length.Seconds()/total.Seconds()+0.5))
		for i := range count - 1 {
			steps = append(steps, step{end: start + phase.Length/count*(i+1)})
		}
		start += phase.Length
		steps = append(steps, step{end: start, endsPhase: true})
	}
	return steps
}

// runPhases measures all phases, after the warm-up. Once they are over it does nothing.
func (e *engine) runPhases(ctx context.Context) error {
	if e.schedule == nil {
		e.beginPhases()
	}
	if err := e.proceed(ctx); err != nil {
		return err
	}
	return e.buffer.pool.Check()
}

func (e *engine) beginPhases() {
	m := e.measurement
	s := &schedule{
		clock: &e.clock, system: e, servers: m.servers, populations: m.populations,
		phases: e.config.Phases, origin: e.clock.now, steps: stepsOf(e.config.Phases),
	}
	e.schedule = s
	e.arrivals.beginPhases(s.phases, e.config.Seed)
	m.begin()
	m.nextMark = int64(never)
	m.paused = false
	e.endWarmUp()
	s.phase = s.open()
	s.step = s.open()
	s.planStep()
}

// endStep handles a stepOver event.
func (e *engine) endStep() {
	s := e.schedule
	over := s.steps[0]
	s.steps = s.steps[1:]
	s.curve = append(s.curve, s.close(&s.step))
	if over.endsPhase {
		s.endPhase()
	}
	if len(s.steps) == 0 {
		e.measurement.mark()
		e.measurement.paused = true
		return
	}
	if over.endsPhase {
		e.arrivals.enterPhase(len(s.ended))
	}
	s.planStep()
}

func (s *schedule) planStep() { s.clock.schedule(s.origin+s.steps[0].end, stepOver, 0) }

// count records a query that has just finished.
func (s *schedule) count(q *query, response time.Duration) {
	s.phase.add(q, response)
	s.step.add(q, response)
}

func (s *schedule) open() period {
	return period{statsByClass: newStatsByClass(len(s.populations)), start: s.system.snapshot(), backlogs: backlogsOf(s.system, len(s.populations))}
}

// close sums up a period, and opens the next in its place.
func (s *schedule) close(p *period) Period {
	const second = float64(time.Second)
	next := s.open()
	span := next.start.since(p.start)
	result := Period{
		Start: (p.start[elapsed] - float64(s.origin)) / second, End: (s.clock.now - s.origin).Seconds(),
		All:     ClassResult{TypeResult: p.all.figures("", span[elapsed]/second)},
		MeanMPL: ratio(span[activeTime], span[elapsed]), CPUUtil: s.servers.cpuUtil(span), DiskUtil: s.servers.diskUtil(span),
	}
	// These count as they happen, since a thrashing system may finish hardly a query.
	if span[references] > 0 {
		result.All.HitRatio.Mean = max(0, 1-span[misses]/span[references])
	}
	for i, class := range s.populations {
		result.All.Backlog += next.backlogs[i]
		if class.name != "" {
			result.Classes = append(result.Classes, ClassResult{TypeResult: p.classes[i].figures(class.name, span[elapsed]/second), Backlog: next.backlogs[i]})
		}
	}
	*p = next
	return result
}

// endPhase closes the phase. It adds the figures that a single step is too short for: where the time went, and
// which classes were overloaded.
func (s *schedule) endPhase() {
	kept := s.phase
	number := len(s.ended)
	result := s.close(&s.phase)
	result.Name = s.phases[number].Name
	result.All.TimeSpent = kept.all.spent.divide(result.All.ResponseTime)
	for i, p := range s.populations {
		overloaded := backlogGrew(s.phase.backlogs[i]-kept.backlogs[i], kept.classes[i].times.Count(), p.loads[number].Burst)
		if overloaded {
			result.All.markOverloaded()
		}
		if p.name == "" {
			break
		}
		class := &result.Classes[i]
		class.TimeSpent = kept.classes[i].spent.divide(class.ResponseTime)
		if overloaded {
			class.markOverloaded()
		}
	}
	s.ended = append(s.ended, result)
}

func (c *ClassResult) markOverloaded() {
	c.Overloaded = true
	c.dropPercentiles()
}

func (s *schedule) addTo(r *Result) {
	r.Phases = s.ended
	r.Curve = s.curve
	r.warnIf(r.Overloaded, Caveat{Kind: BacklogLeft})
}
