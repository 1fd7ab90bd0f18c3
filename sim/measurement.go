package sim

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/interval"
)

// measured is what measurement reads of the system.
type measured interface {
	snapshot() tally
	underWay() iter.Seq[*query]
	resident() int             // frames that hold a page
	backlog(class int) float64 // queries that have arrived in an open class and not finished
	dropBacklog() bool         // reports whether any query waited outside
	searching() bool           // the load controller has not found its limit yet
	bookkeeping() bufmgr.Operations
}

func backlogsOf(system measured, classes int) []float64 {
	backlogs := make([]float64, classes)
	for class := range backlogs {
		backlogs[class] = system.backlog(class)
	}
	return backlogs
}

// measurement collects the batch means from which a run's confidence intervals come. It discards the warm-up, and
// then takes a snapshot of all counters, called a mark, after every block of queries.
//
// A batch is a whole number of blocks. Since the marks are kept, batches can be made longer as the run goes on
// without measuring anything again, and runs can be compared block by block.
//
// It pauses the engine at the end of the warm-up and of each window; judge.go decides what follows. A run with
// phases has only one block, which phases.go ends.
type measurement struct {
	system      measured
	wanted      Statistics
	target      target
	types       []compiled.Type
	typical     *compiled.Set // see Config.typicalMix
	populations []population
	needs       []rareType // by class: see needsOf
	servers     servers
	slots       int
	frames      int
	phased      bool
	adjustment  *adjustment // nil without Statistics.AdjustForMix

	finished int64
	untimed  int64        // queries of the untimed fill, which went before those
	stats    statsByClass // since the warm-up
	byType   []queryStats
	awaited  []int // by class: the queries that have yet to finish before the warm-up may end

	paused             bool
	hasWarmedUp        bool // by its own rules; it may still have to wait for other runs
	hasDroppedBacklog  bool
	window             Window
	block              int     // queries in a block; it doubles when there are too many blocks
	nextMark           int64   // the count of finished queries at which the warm-up or the block ends
	marks              []tally // at the end of the warm-up, and of each block since
	maxFillQueries     int64   // queries for which the warm-up waits for a pool that fills slowly
	residentAtStart    int
	backlogsAtStart    []float64
	bookkeepingAtStart bufmgr.Operations

	verdict verdict
}

func newMeasurement(system measured, set *compiled.Set, config Config) *measurement {
	populations := config.populations(set)
	m := &measurement{
		system: system, wanted: config.statisticsFor(populations), types: set.Types, typical: config.typicalMix(populations),
		populations: populations, needs: needsOf(populations), servers: serversOf(config), slots: config.slots(), frames: config.Frames,
		phased: len(config.Phases) > 0, paused: config.ColdStart,
		stats: newStatsByClass(len(populations)), byType: make([]queryStats, len(set.Types)), awaited: make([]int, len(populations)),
	}
	m.target, _ = config.target() // Check has the error
	m.block = m.wanted.BatchQueries
	m.nextMark = int64(cmp.Or(m.wanted.WarmUp, max(m.warmUpStep(), lockstepWarmUp(set, m.slots))))
	for class, p := range populations {
		switch {
		case p.startsIdle:
		case p.open:
			m.awaited[class] = 1
		default:
			m.awaited[class] = p.loads[0].NCQ
		}
	}
	if set.Sequel != nil {
		m.maxFillQueries = queriesWith(cmp.Or(m.wanted.FillReferences, maxFillReferences), m.typical)
	}
	if m.wanted.AdjustForMix {
		m.adjustment = newAdjustment(m.typical, config.CPU.Speed)
	}
	return m
}

const maxFillReferences = 20_000_000

func queriesWith(references int, set *compiled.Set) int64 {
	return int64(float64(references) / max(set.Mean(func(q *compiled.Query) float64 { return float64(q.References) }), 1))
}

// expectUntimed allows a very large pool longer to fill, since filling it without timing is cheap.
func (m *measurement) expectUntimed() {
	const perFrame = 10
	m.maxFillQueries = queriesWith(cmp.Or(m.wanted.FillReferences, max(maxFillReferences, perFrame*m.frames)), m.typical)
}

func (m *measurement) warmUpStep() int { return max(4*m.slots, 2*m.wanted.BatchQueries) }

// lockstepWarmUp returns the longer warm-up that identical queries need. They take hundreds of rounds to fall into
// or out of step, which can move the throughput by several percent.
func lockstepWarmUp(set *compiled.Set, ncq int) int {
	const rounds, mostQueries, mostReferences = 256, 2560, 12_000_000
	if !set.IsOneQuery() || ncq == 1 {
		return 0
	}
	return min(rounds*ncq, mostQueries, int(mostReferences/max(set.Variant(0, 0).References, 1)))
}

// count records a query that has just finished.
func (m *measurement) count(q *query, responseTime time.Duration) {
	m.finished++
	if m.adjustment != nil {
		m.adjustment.count(q)
	}
	if m.isWarm() {
		m.stats.add(q, responseTime)
		m.byType[q.turn.Type].add(q, responseTime)
	} else {
		m.awaited[q.class]--
	}
	switch {
	case m.finished < m.nextMark:
	case m.isWarm():
		m.endBlock()
	case !m.hasWarmedUp && m.wanted.WarmUp == 0 && (m.isFilling() || m.awaitsController() || m.awaitsClass() || m.dropBacklogOnce()):
		m.nextMark += int64(m.warmUpStep())
	default:
		m.hasWarmedUp = true
		m.paused = true
	}
}

// position counts the queries that have finished, with or without timing.
func (m *measurement) position() int64 { return m.untimed + m.finished }

func (m *measurement) measured() int64 { return m.stats.all.times.Count() }

func (m *measurement) isWarm() bool { return len(m.marks) > 0 }

// firstWindow returns the window to measure once the warm-up has ended. By default it starts at a multiple of the
// block, so that runs whose warm-ups differ still have blocks in common.
func (m *measurement) firstWindow() Window {
	from := m.position()
	block := int64(m.block)
	if m.wanted.WarmUp == 0 {
		from = (from + block - 1) / block * block
	}
	return Window{From: from, Queries: m.wanted.length(int64(m.wanted.MinQueries))}
}

func (m *measurement) canMeasure(w Window) bool {
	if m.isWarm() && w.From != m.window.From || !m.isWarm() && w.From < m.position() {
		return false
	}
	return w.Queries >= m.measured() && w.Queries == m.wanted.length(w.Queries)
}

func (m *measurement) prolongWarmUp(from int64) {
	m.window.From = from
	m.nextMark = from - m.untimed
	m.paused = m.position() == from
}

// begin ends the warm-up.
func (m *measurement) begin() {
	m.residentAtStart = max(m.residentAtStart, m.system.resident())
	m.backlogsAtStart = backlogsOf(m.system, len(m.populations))
	m.bookkeepingAtStart = m.system.bookkeeping()
	m.mark()
}

func (m *measurement) lengthen(queries int64) {
	m.window.Queries = queries
	m.paused = queries == m.measured()
	m.planBlock()
}

func (m *measurement) endBlock() {
	m.mark()
	for _, a := range m.allStats() {
		a.endBlock()
	}
	m.paused = m.measured() == m.window.Queries
	m.planBlock()
}

func (m *measurement) allStats() []*queryStats {
	all := slices.Compact(append([]*queryStats{m.stats.all}, m.stats.classes...))
	for i := range m.byType {
		all = append(all, &m.byType[i])
	}
	return all
}

// planBlock sets the end of the next block. If there would be too many, it first joins them in pairs, so that
// memory does not grow with the run.
func (m *measurement) planBlock() {
	if !m.paused && len(m.marks) > mostBlocksPerBatch*m.wanted.Batches {
		for i := 0; 2*i < len(m.marks); i++ {
			m.marks[i] = m.marks[2*i]
		}
		m.marks = m.marks[:len(m.marks)/2+1]
		m.block *= 2
		for _, a := range m.allStats() {
			a.mergeBlocks()
		}
	}
	m.nextMark = m.finished + int64(m.block)
}

func (m *measurement) mark() {
	now := m.system.snapshot()
	now[finished] = float64(m.finished)
	now[response] = m.stats.all.total[responseSum]
	if m.adjustment != nil {
		m.adjustment.fillIn(&now, m.system.underWay())
	}
	m.marks = append(m.marks, now)
}

// isFilling reports whether the pool has empty frames and has filled by over 1% since it was last asked.
// New pages of an extended trace come slowly and for long, so there any growth counts at first.
func (m *measurement) isFilling() bool {
	before := m.residentAtStart
	resident := m.system.resident()
	m.residentAtStart = max(before, resident)
	return resident < m.frames && (100*resident > 101*before || resident > before && m.position() < m.maxFillQueries)
}

// awaitsController reports whether the warm-up should go on because the load controller is still searching for its
// limit. The search gets as many queries as a run may measure by default.
func (m *measurement) awaitsController() bool {
	return m.system.searching() && m.finished < int64(max(m.wanted.MaxQueries, 64*m.wanted.Batches*m.wanted.BatchQueries))
}

// awaitsClass reports whether a slow class has yet to finish its first queries. The wait is bounded, since the
// class may be starved.
func (m *measurement) awaitsClass() bool {
	return slices.Max(m.awaited) > 0 && m.finished < int64(m.wanted.MaxQueries/4)
}

// dropBacklogOnce discards the arrivals that have piled up while the pool was cold. Near capacity they would
// take most of the run to clear, and set its tail latency. It reports whether there were any. The warm-up then takes
// one more step, so that the queries that had already left the backlog for a slot are not measured either.
func (m *measurement) dropBacklogOnce() bool {
	if m.hasDroppedBacklog {
		return false
	}
	m.hasDroppedBacklog = true
	return m.system.dropBacklog()
}

// poolKeptFilling reports whether the pool has filled by over 5%, and a frame for each query, since the warm-up.
func (m *measurement) poolKeptFilling() bool {
	return 100*m.system.resident() > 105*m.residentAtStart+100*m.slots
}

// whole is the span that has been measured.
func (m *measurement) whole() tally { return m.marks[len(m.marks)-1].since(m.marks[0]) }

// growth returns a counter's growth over each span of so many blocks.
func (m *measurement) growth(c counter, blocks int) []float64 {
	values := make([]float64, 0, len(m.marks)/blocks)
	for end := blocks; end < len(m.marks); end += blocks {
		values = append(values, m.marks[end][c]-m.marks[end-blocks][c])
	}
	return values
}

func (m *measurement) batches(c counter) []float64 {
	return m.growth(c, (len(m.marks)-1)/m.wanted.Batches)
}

// adjuster returns the estimator of batch means, with any control variates.
func (m *measurement) adjuster() interval.Adjuster {
	var values [][]float64
	for _, control := range m.controls() {
		values = append(values, m.batches(control))
	}
	return interval.NewAdjuster(m.wanted.Batches, values...)
}

// controls is empty unless the mix is adjusted for.
func (m *measurement) controls() (used []counter) {
	if m.adjustment != nil {
		for i := range counter(m.adjustment.used()) {
			used = append(used, firstSurplus+i)
		}
	}
	return used
}
