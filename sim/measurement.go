package sim

import (
	"cmp"
	"iter"
	"math"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/interval"
)

// measured is what measurement reads of the system.
type measured interface {
	snapshot() tally
	underWay() iter.Seq[*query]
	resident() int    // frames that hold a page
	backlog() float64 // queries that have arrived and not finished
	searching() bool  // the load controller has not found its limit yet
	bookkeeping() bufmgr.Operations
}

// measurement decides when a run has been long enough. It drops the first queries,
// the warm-up, and then takes a snapshot, a mark, after every block of
// Statistics.BatchQueries queries. A batch is so many blocks, and gets longer until
// the batches' durations give an interval that is narrow enough.
type measurement struct {
	system     measured
	wanted     Statistics
	types      []compiled.Type
	servers    servers
	slots      int
	frames     int
	open       bool        // queries arrive at a given rate
	adjustment *adjustment // nil without Statistics.AdjustForMix

	finished     int64
	untimed      int64             // queries that went before those
	responses    [][]time.Duration // since the warm-up, by type
	responseTime float64           // their sum, in nanoseconds

	nextMark           int64   // the count of finished queries at which the warm-up or the block ends
	marks              []tally // at the end of the warm-up, and of each block since
	blocksPerBatch     int
	patience           int64 // queries for which the warm-up waits for a pool that fills slowly
	residentAtStart    int
	backlogAtStart     float64
	bookkeepingAtStart bufmgr.Operations

	done, precise, correlated, overloaded bool
}

func newMeasurement(system measured, set *compiled.Set, config Config) *measurement {
	m := &measurement{
		system: system, wanted: config.Statistics.withDefaults(set, config.NCQ), types: set.Types,
		servers: serversOf(config), slots: config.NCQ, frames: config.Frames, open: config.ArrivalRate > 0,
		responses: make([][]time.Duration, len(set.Types)),
	}
	m.nextMark = int64(cmp.Or(m.wanted.WarmUp, max(m.warmUpStep(), lockstepWarmUp(set, config.NCQ))))
	if set.Sequel != nil {
		m.patience = queriesWith(patientReferences, set)
	}
	m.blocksPerBatch, _ = m.wanted.blocksPerBatch()
	if m.wanted.AdjustForMix {
		m.adjustment = newAdjustment(set, config.CPU.Speed)
	}
	return m
}

const patientReferences = 20_000_000

func queriesWith(references int, set *compiled.Set) int64 {
	return int64(float64(references) / set.Mean(func(q *compiled.Query) float64 { return float64(q.References) }))
}

// expectUntimed is for a pool that is filled without timing. That is cheap enough to wait longer for a very large one.
func (m *measurement) expectUntimed(set *compiled.Set) {
	const perFrame = 10
	m.patience = queriesWith(max(patientReferences, perFrame*m.frames), set)
}

func (m *measurement) warmUpStep() int { return max(4*m.slots, 2*m.wanted.BatchQueries) }

// lockstepWarmUp is for queries that are all the same. They take hundreds of
// rounds to fall into or out of step, which can move the throughput by several percent.
func lockstepWarmUp(set *compiled.Set, ncq int) int {
	const rounds, mostQueries, mostReferences = 256, 2560, 12_000_000
	if !set.IsOneQuery() || ncq == 1 {
		return 0
	}
	return min(rounds*ncq, mostQueries, int(mostReferences/set.Variant(0, 0).References))
}

// count is for a query that has just finished.
func (m *measurement) count(q *query, responseTime time.Duration) {
	m.finished++
	if m.adjustment != nil {
		m.adjustment.count(&q.variant)
	}
	warm := m.isWarm()
	if warm {
		m.responses[q.turn.Type] = append(m.responses[q.turn.Type], responseTime)
		m.responseTime += float64(responseTime)
	}
	switch {
	case m.finished < m.nextMark:
		return
	case warm:
	case m.wanted.WarmUp == 0 && (m.isFilling() || m.awaitsController()):
		m.nextMark += int64(m.warmUpStep())
		return
	default:
		m.residentAtStart = max(m.residentAtStart, m.system.resident())
		m.backlogAtStart, m.bookkeepingAtStart = m.system.backlog(), m.system.bookkeeping()
	}
	if m.mark(); len(m.marks) > m.wanted.Batches*m.blocksPerBatch {
		m.judge()
	}
}

func (m *measurement) isWarm() bool { return len(m.marks) > 0 }

func (m *measurement) mark() {
	now := m.system.snapshot()
	now[finished], now[response] = float64(m.finished), m.responseTime
	if m.adjustment != nil {
		m.adjustment.fillIn(&now, m.system.underWay())
	}
	m.marks = append(m.marks, now)
	m.nextMark += int64(m.wanted.BatchQueries)
}

// isFilling reports whether the pool has empty frames and has filled by over 1% since it was last asked.
// New pages of an extended trace come slowly and for long, so there any growth counts at first.
func (m *measurement) isFilling() bool {
	before, resident := m.residentAtStart, m.system.resident()
	m.residentAtStart = max(before, resident)
	return resident < m.frames && (100*resident > 101*before || resident > before && m.untimed+m.finished < m.patience)
}

// awaitsController gives a search as many queries as a run may measure by default.
func (m *measurement) awaitsController() bool {
	return m.system.searching() && m.finished < int64(max(m.wanted.MaxQueries, 64*m.wanted.Batches*m.wanted.BatchQueries))
}

// poolKeptFilling reports whether the pool has filled by over 5%, and a frame for each query, since the warm-up.
func (m *measurement) poolKeptFilling() bool {
	return 100*m.system.resident() > 105*m.residentAtStart+100*m.slots
}

// series returns a counter's growth over each span of so many blocks.
func (m *measurement) series(c counter, blocks int) (values []float64) {
	for end := blocks; end < len(m.marks); end += blocks {
		values = append(values, m.marks[end][c]-m.marks[end-blocks][c])
	}
	return values
}

func (m *measurement) batches(c counter) []float64 { return m.series(c, m.blocksPerBatch) }

// adjuster takes the batches' means. Unless the mix is adjusted for, its controls are all zero and change nothing.
func (m *measurement) adjuster() interval.Adjuster {
	return interval.NewAdjuster(m.wanted.Batches, m.wanted.Confidence, m.batches(surplusCPU), m.batches(surplusPages), m.batches(surplusSteps))
}

// judge ends the run or lengthens the batches.
func (m *measurement) judge() {
	adjuster, durations := m.adjuster(), m.batches(elapsed)
	mean, half := adjuster.Of(durations)
	shortfall := math.Abs(ratio(half, mean)) / m.wanted.Precision
	m.precise, m.correlated = shortfall <= 1, interval.Correlated(adjuster.Residuals(durations))
	measured := m.wanted.Batches * m.blocksPerBatch * m.wanted.BatchQueries
	if m.open {
		// A stable queue's backlog does not grow with the run; chance alone adds about its square root.
		m.overloaded = m.system.backlog()-m.backlogAtStart > 3*math.Sqrt(float64(measured))
		// Here the throughput is just the arrival rate, so it is response times that show whether the system has settled.
		m.correlated = m.correlated || !m.overloaded && interval.Correlated(m.batches(response))
	}
	_, most := m.wanted.blocksPerBatch()
	if m.done = m.precise && !m.correlated || m.blocksPerBatch >= most; m.done {
		return
	}
	// The half-width shrinks with the root of the length. Aiming a little past the
	// estimate saves looks, each of which is a chance to stop on a lucky low variance.
	growth := min(4, 1.2*shortfall*shortfall)
	if m.correlated {
		growth = max(growth, 1.5)
	}
	m.blocksPerBatch = min(most, int(math.Ceil(growth*float64(m.blocksPerBatch))))
}
