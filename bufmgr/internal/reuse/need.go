package reuse

import "math"

// Ledger is one execution's miss curve: the reads that it is spared by keeping its
// own pages for longer and longer, and the frames that this takes.
type Ledger struct {
	returns [bands]struct{ count, cost float64 }
	reads   float64
	inUse   float64 // the ticks from the first use of a file to the last, summed over the files
}

// KeptUsing records the ticks from one use of a file to the next. They take one frame, whatever else is kept.
func (l *Ledger) KeptUsing(ticks int64) { l.inUse += float64(ticks) }

// Read records a read of a page that another execution used last, or none.
func (l *Ledger) Read() { l.reads++ }

// Returned records a return to a page after so many ticks, hit or miss, and what a hit costs by [Model.Cost].
func (l *Ledger) Returned(age int64, cost float64) {
	r := &l.returns[bandOf(age)]
	r.count++
	r.cost += cost
}

// need picks a point on the curve. Queries that take s frames each run n = pool/s
// at a time, and n queries keep a CPU and a disk busy for n/(n+1) of the time. So
// throughput is highest where reads × (pool + s) is least.
func (l *Ledger) need(duration int64, pool float64) float64 {
	reads := l.reads + 1 // without any, a single read would seem worth the whole pool
	for _, r := range &l.returns {
		reads += r.count
	}
	held := min(max(1, l.inUse/float64(duration)), pool)
	frames := held
	least := reads * (pool + held)
	for _, r := range &l.returns {
		if r.count == 0 {
			continue
		}
		more := r.cost / float64(duration)
		fits := min(1, (pool-held)/more)
		reads -= fits * r.count
		held += fits * more
		if product := reads * (pool + held); product < least {
			frames = held
			least = product
		}
	}
	return frames
}

const (
	rememberedExecutions = 16
	typesPerGeneration   = 2048
)

// Needs knows how many frames each type of query has needed.
type Needs struct {
	pool float64
	// When recent is full it becomes older, and the types that were only there are forgotten.
	recent, older map[string]average
	ofAll         average
	finished      float64
	admitted      map[string]int // executions of each type of which none has ended yet
}

// average is a mean that comes to follow the latest values.
type average struct{ value, count float64 }

func (a average) with(value float64) average {
	count := min(a.count+1, rememberedExecutions)
	return average{a.value + (value-a.value)/count, count}
}

// NewNeeds is for a pool of so many frames.
func NewNeeds(pool int) *Needs {
	return &Needs{pool: float64(pool), recent: map[string]average{}, older: map[string]average{}, admitted: map[string]int{}}
}

func (n *Needs) lookUp(queryType string) average {
	if need, known := n.recent[queryType]; known {
		return need
	}
	return n.older[queryType]
}

// Knows reports whether an execution of the type is remembered.
func (n *Needs) Knows(queryType string) bool { return n.lookUp(queryType).count > 0 }

// Learn takes in an execution that has ended after so many ticks.
func (n *Needs) Learn(queryType string, ledger *Ledger, duration int64) {
	frames := ledger.need(duration, n.pool)
	n.recent[queryType] = n.lookUp(queryType).with(frames)
	n.ofAll = n.ofAll.with(frames)
	delete(n.admitted, queryType)
	n.finished++
	if len(n.recent) == typesPerGeneration {
		clear(n.older)
		n.recent, n.older = n.older, n.recent
	}
}

// Of returns the frames to set aside for a query, from one to the whole pool. A
// new type is taken to be like the rest. So that nothing thrashes before it is
// known, two of those may run at first, and one more for each query that has ended.
func (n *Needs) Of(queryType string) int {
	need := n.lookUp(queryType)
	if need.count == 0 {
		need.value = max(n.ofAll.value, math.Floor(n.pool/(2+n.finished)), 1)
	}
	return int(math.Round(min(need.value, n.pool)))
}

// Admit returns the frames that an admitted query counts for. Until one of its type has ended, each counts for
// twice as many as the one before: the types that stay unknown longest are the large ones, and many of them at
// once would thrash.
func (n *Needs) Admit(queryType string) int {
	frames := n.Of(queryType)
	if n.Knows(queryType) {
		return frames
	}
	before := n.admitted[queryType]
	n.admitted[queryType]++
	return int(min(math.Ldexp(float64(frames), before), n.pool))
}
