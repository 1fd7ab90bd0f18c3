package sim

import "time"

// TimeSpent divides the mean response time, in seconds. The parts add up to it.
type TimeSpent struct {
	// Admission is the wait for a connection, for admission, and to resume after a suspension.
	Admission float64 `json:"admission_s"`
	CoreWait  float64 `json:"core_wait_s"`
	CPU       float64 `json:"cpu_s"`
	Reads     float64 `json:"reads_s"`
	// Writes is the wait for a dirty page to be written so that another can take its place, with any flush of the WAL before that.
	Writes float64 `json:"writes_s"`
	// FrameWait is the time in which every frame that the query could take was pinned.
	FrameWait float64 `json:"frame_wait_s"`
	Locks     float64 `json:"locks_s"`
	// WAL is the wait of commits, for the write-ahead log or the DB-cache's safe.
	WAL float64 `json:"wal_s"`
	// Client is the pauses inside a transaction.
	Client float64 `json:"client_s"`
	// Delays is the waits that a trace has recorded and the model does not explain; see Result.Delays.
	Delays float64 `json:"delays_s,omitempty"`
}

// timeCategory is a category of a query's response time: one field of TimeSpent.
type timeCategory uint8

const (
	// forCore is what is left when the others are taken from the response time.
	// Timing it would cost every dispatch, and a query that is in no other category is ready.
	forCore timeCategory = iota
	onCore
	forAdmission
	forRead
	forWrite
	forFrame
	forLock
	forWAL
	forClient
	forDelay
	timeCategories
)

// stopwatch times the waits of one query.
type stopwatch struct {
	spent    [16]time.Duration // by category; indexing by category%16 needs no bounds check
	since    time.Duration
	waitsFor timeCategory
}

func (w *stopwatch) startWaiting(reason timeCategory, now time.Duration) {
	w.waitsFor = reason
	w.since = now
}

func (w *stopwatch) stopWaiting(now time.Duration) {
	w.spent[w.waitsFor%16] += now - w.since
	w.waitsFor = forCore
}

// creditTo counts the wait so far under another category than the one that it began in.
func (w *stopwatch) creditTo(reason timeCategory, now time.Duration) {
	w.spent[reason] += now - w.since
	w.since = now
}

// timesSpent sums the categories of many queries, in nanoseconds.
type timesSpent [timeCategories]float64

// add records a query that has just finished.
func (t *timesSpent) add(q *query, response time.Duration) {
	rest := response - q.CPU
	t[onCore] += float64(q.CPU)
	for p := onCore; p < timeCategories; p++ {
		if spent := q.spent[p]; spent != 0 {
			t[p] += float64(spent)
			rest -= spent
		}
	}
	t[forCore] += float64(rest)
}

// divide splits a mean response time in the proportions that were measured.
func (t *timesSpent) divide(seconds float64) TimeSpent {
	whole := 0.0
	for _, nanoseconds := range t {
		whole += nanoseconds
	}
	of := func(p timeCategory) float64 { return seconds * ratio(t[p], whole) }
	return TimeSpent{
		Admission: of(forAdmission), CoreWait: of(forCore), CPU: of(onCore), Reads: of(forRead), Writes: of(forWrite),
		FrameWait: of(forFrame), Locks: of(forLock), WAL: of(forWAL), Client: of(forClient), Delays: of(forDelay),
	}
}
