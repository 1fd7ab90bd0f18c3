package sim

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/paired"
	"github.com/dbsim/dbsim/internal/core/seqrun"
)

func (e *engine) result() Result {
	result := e.measurement.result()
	result.Events = e.handled
	if e.locks != nil {
		result.LockWaitByTable = divideByFile(result.LockWait, e.locks.waitByFile, e.set.Files)
	}
	if e.delays != nil {
		result.Delays = divideByFile(result.TimeSpent.Delays, e.delays.byFile, e.set.Files)
	}
	if e.storage.volume != nil {
		e.storage.volume.addTo(&result)
	}
	if e.recorder != nil {
		result.Timeline = &Timeline{Samples: e.recorder.samples, Changes: e.recorder.changes}
	}
	if e.schedule != nil {
		e.schedule.addTo(&result)
	}
	e.addCaveats(&result)
	if e.chooser != nil {
		e.chooser.addTo(&result)
	}
	return result
}

func (e *engine) addCaveats(r *Result) {
	const fewSamples = 10
	c := e.config
	r.warnIf(c.Locks.Rows && e.locks == nil, Caveat{Kind: NoRowLocks})
	if len(r.Delays) > 0 {
		r.warnIf(r.TimeSpent.Delays > r.ResponseTime.Mean/4, Caveat{Kind: LongDelays, Name: r.Delays[0].Name})
	}
	e.warnOfUnseenDeadlocks(r)
	if e.writers.checkpointer != nil && e.writesPages() && e.schedule == nil {
		e.writers.checkpointer.addTo(r)
	}
	if e.storage.writeBack != nil && e.schedule == nil {
		e.storage.writeBack.addTo(r)
	}
	if p := e.admission.priorities; p != nil {
		r.warnIf(!p.overtook, Caveat{Kind: PriorityUnused})
	}
	r.warnIf(e.loadControl.throttledWhileIdle(e.snapshot()), Caveat{Kind: LimitTooLow})
	r.warnIf(e.loadControl.warmedUpEarly && !c.ColdStart, Caveat{Kind: LimitUnsettled})
	r.warnIf(e.schedule == nil && e.measurement.poolKeptFilling() && e.fillingMatters(), Caveat{Kind: PoolFilling})
	r.warnIf(c.hasFewDecisions(r.Simulated), Caveat{Kind: FewDecisions})
	r.warnIf(c.Prefetch.Depth > 0 && r.PrefetchedPerQuery == 0, Caveat{Kind: NothingPrefetched, Pages: seqrun.Trigger})
	for _, w := range e.set.Caveats {
		if e.layout.copies == 0 || c.Frames/e.layout.copies < w.Frames {
			continue
		}
		caveat := Caveat{Kind: CaveatKind(w.Kind), Pages: w.Pages, Passes: w.Passes}
		if w.Longer != nil {
			caveat.Longer = w.Longer(c.Frames / e.layout.copies)
		}
		r.warnIf(true, caveat)
	}
	r.warnIf(r.Timeline != nil && len(r.Timeline.Samples) < fewSamples, Caveat{Kind: ShortTimeline})
}

func (e *engine) writesPages() bool {
	return slices.ContainsFunc(e.set.Types, func(t compiled.Type) bool {
		return slices.ContainsFunc(t.Outlines, func(o compiled.Outline) bool { return o.Updated > 0 })
	})
}

// fillingMatters reports whether a pool that is still filling hides something:
// misses that would have become hits, or the writes of pages not yet evicted.
func (e *engine) fillingMatters() bool {
	matters := e.layout.copies > 0
	for f := range bufmgr.Frame(e.buffer.pool.Resident()) {
		matters = matters || e.buffer.pool.Dirty(f)
	}
	return matters
}

// result sums up a run that is done.
func (m *measurement) result() Result {
	if m.phased {
		result := m.figures(m.whole())
		result.Overloaded = m.anyOverloaded()
		result.Converged = true
		m.addBreakdown(&result)
		return result
	}
	// Every measure comes from the same weighting of the batches, so the operational laws hold among them.
	adjuster := m.adjuster()
	var batch tally
	for c := range batch {
		mean, _ := adjuster.Errors(m.batches(counter(c)))
		batch[c] = max(0, mean)
	}
	const second = float64(time.Second)
	result := m.figures(batch)
	v := m.verdict
	_, durationHalf := adjuster.Of(m.batches(elapsed), m.wanted.Confidence)
	_, responseHalf := adjuster.Of(m.batches(response), m.wanted.Confidence)
	durationHalf *= max(1, v.widening)
	responseHalf *= max(1, v.widening)
	result.Throughput = estimate(result.Throughput.Mean, result.Throughput.Mean*ratio(durationHalf, batch[elapsed]))
	result.ResponseTime = estimate(result.ResponseTime.Mean, responseHalf/batch[finished]/second)
	result.Converged = v.precise() && !v.correlated && !v.overloaded
	result.Overloaded = v.overloaded
	result.Blocks = m.growth(elapsed, 1)
	for i := range result.Blocks {
		result.Blocks[i] /= second
	}
	result.BlockQueries = m.block
	result.Series = m.series()
	m.addBreakdown(&result)
	m.addVerdict(&result)
	return result
}

// figures has the means over a span, which is the whole run or a mean batch, and no intervals.
func (m *measurement) figures(span tally) Result {
	const second = float64(time.Second)
	whole := m.whole()
	perQuery := func(c counter) float64 { return ratio(span[c], span[finished]) }
	return Result{
		Throughput:   Estimate{Mean: ratio(second, perQuery(elapsed))},
		ResponseTime: Estimate{Mean: perQuery(response) / second},

		MeanMPL:  ratio(span[activeTime], span[elapsed]),
		CPUUtil:  m.servers.cpuUtil(span),
		DiskUtil: m.servers.diskUtil(span),
		// A query that is suspended during a fault can miss twice for one reference.
		HitRatio: max(0, 1-ratio(span[misses], span[references])),

		ReadsPerQuery: perQuery(reads), WritesPerQuery: perQuery(writes),
		PrefetchedPerQuery: perQuery(prefetched), SafeWritesPerQuery: perQuery(safeWrites),
		AbortsPerQuery: perQuery(aborts), SuspensionsPerQuery: perQuery(suspensions),
		CPUPerQuery: perQuery(cpuTime) / second,
		DiskService: ratio(span[serviceTime]/second, span[reads]+span[writes]),
		CPUBound:    ratio(m.servers.cores*second, perQuery(cpuTime)),
		DiskBound:   m.servers.diskBound(perQuery(serviceTime), perQuery(reads)+perQuery(writes)),

		LogUtil: min(1, ratio(span[logTime], span[elapsed])), FlushesPerQuery: perQuery(flushes), CommitWait: perQuery(commitWait) / second,
		LockWaitsPerQuery: perQuery(lockWaits), LockWait: perQuery(lockWaitTime) / second, DeadlocksPerQuery: perQuery(deadlocks),
		PauseTime: perQuery(pauseTime) / second, RecordedThinkTime: perQuery(thinkTime) / second,
		OSCacheHitRatio: min(1, ratio(span[cacheHits], span[cacheLookups])),

		Queries: int64(whole[finished]), References: int64(whole[references]), Misses: int64(whole[misses]), Simulated: whole[elapsed] / second,
		Bookkeeping: m.bookkeeping(),
	}
}

// addVerdict says why a run has not converged.
func (m *measurement) addVerdict(r *Result) {
	v := m.verdict
	r.warnIf(v.overloaded && r.Classes == nil, Caveat{Kind: Overloaded})
	for _, class := range r.Classes {
		r.warnIf(class.Overloaded, Caveat{Kind: ClassOverloaded, Name: class.Name})
	}
	settles := !v.overloaded || len(m.populations) > 1
	r.warnIf(settles && !v.precise(), Caveat{Kind: WideInterval, Queries: m.wanted.MaxQueries})
	r.warnIf(settles && v.precise() && v.correlated, Caveat{Kind: CorrelatedBatches, Queries: m.wanted.MaxQueries})
	// longer is the run that has so many times the queries, with a margin for chance.
	longer := func(factor float64) int { return int(min(1.5*factor*float64(r.Queries), MaxMeasured)) }
	if growthNeeded := m.growthNeededForTarget(); growthNeeded > 0 {
		r.failToConverge(Caveat{Kind: ThinTail, Name: string(m.effectiveTarget().column()), Queries: longer(growthNeeded)})
	}
	for class, rare := range m.needs {
		switch measured := m.stats.classes[class].times.Count(); {
		case measured >= int64(rare.needs):
		case len(m.populations) == 1:
			r.failToConverge(Caveat{Kind: RareType, Queries: rare.needs, Name: rare.name})
		case measured == 0:
			r.failToConverge(Caveat{Kind: StarvedClass, Name: m.populations[class].name})
		default:
			r.failToConverge(Caveat{Kind: SlowClass, Queries: longer(float64(rare.needs) / float64(measured)), Name: m.populations[class].name})
		}
	}
}

func (m *measurement) bookkeeping() bufmgr.Operations {
	now := m.system.bookkeeping()
	start := m.bookkeepingAtStart
	return bufmgr.Operations{
		StackUpdates: now.StackUpdates - start.StackUpdates, VariableUpdates: now.VariableUpdates - start.VariableUpdates,
		Comparisons: now.Comparisons - start.Comparisons,
	}
}

func estimate(mean, half float64) Estimate {
	return Estimate{Mean: mean, Low: max(0, mean-half), High: mean + half}
}

// series gives the blocks by which the run is compared with others.
func (m *measurement) series() *paired.Series {
	const nanosecond = 1e-9
	perQuery := func(c counter, unit float64) []float32 { return paired.Single(m.growth(c, 1), unit/float64(m.block)) }
	s := &paired.Series{
		From: m.window.From, Block: m.block, Batches: m.wanted.Batches,
		Means: map[paired.Metric][]float32{
			paired.Throughput: perQuery(elapsed, nanosecond), paired.ResponseTime: perQuery(response, nanosecond),
			paired.Reads: perQuery(reads, 1), paired.Writes: perQuery(writes, 1),
		},
		Plain: map[paired.Metric][]float32{},
	}
	if m.populations[0].name == "" || !m.anyOverloaded() {
		m.addTimeSeries(s, m.stats.all, "", paired.P50, paired.P95, paired.P99)
	}
	m.addClassSeries(s)
	for _, control := range m.controls() {
		s.Controls = append(s.Controls, perQuery(control, 1))
	}
	return s
}
