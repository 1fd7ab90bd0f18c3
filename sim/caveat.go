package sim

import (
	"cmp"
	"strconv"
	"strings"
)

// Caveat is a reason to read a result with care. It is a value and not only a sentence, so that programs need not
// match text. Fields that its kind does not use are 0.
type Caveat struct {
	Kind    CaveatKind `json:"kind"`
	Queries int        `json:"queries,omitempty"` // a run's length
	Pages   int        `json:"pages,omitempty"`
	Name    string     `json:"name,omitempty"`   // of a query type, a class, a column or a wait
	Passes  int        `json:"passes,omitempty"` // a multiple of the traces' length
	Longer  int        `json:"longer,omitempty"` // how many times as long the traces would have to be
}

// CaveatKind is what a program should test, since the wording may change. Later releases may add kinds.
type CaveatKind string

// The kinds of caveat. [Caveat.String] explains each.
const (
	Overloaded        CaveatKind = "overloaded"
	WideInterval      CaveatKind = "wide-interval"      // has Queries
	CorrelatedBatches CaveatKind = "correlated-batches" // has Queries
	NoRowLocks        CaveatKind = "no-row-locks"
	LongDelays        CaveatKind = "long-delays"        // has Name
	PartialCheckpoint CaveatKind = "partial-checkpoint" // has Queries
	PartialWriteBack  CaveatKind = "partial-write-back" // has Queries
	SameOnEverySeed   CaveatKind = "same-on-every-seed" // only where seeds are pooled
	RareType          CaveatKind = "rare-type"          // has Queries and Name
	ClassOverloaded   CaveatKind = "class-overloaded"   // has Name
	SlowClass         CaveatKind = "slow-class"         // has Queries and Name
	StarvedClass      CaveatKind = "starved-class"      // has Name
	ThinTail          CaveatKind = "thin-tail"          // has Queries and Name
	PriorityUnused    CaveatKind = "priority-unused"
	BacklogLeft       CaveatKind = "backlog-left"
	LimitTooLow       CaveatKind = "limit-too-low"
	LimitUnsettled    CaveatKind = "limit-unsettled"
	FewDecisions      CaveatKind = "few-decisions"
	PoolFilling       CaveatKind = "pool-filling"
	NothingPrefetched CaveatKind = "nothing-prefetched" // has Pages
	RepeatedTrace     CaveatKind = "repeated-trace"     // has Pages
	FoldedDatabase    CaveatKind = "folded-database"    // has Pages
	Extrapolated      CaveatKind = "extrapolated"       // has Pages, Passes and Longer
	UnseenDeadlocks   CaveatKind = "unseen-deadlocks"   // has Longer
	ShortTimeline     CaveatKind = "short-timeline"
	PlanTooLarge      CaveatKind = "plan-too-large" // has Pages
	PlansIgnoreLoad   CaveatKind = "plans-ignore-load"
)

var caveatWording = map[CaveatKind]string{
	Overloaded:        "overloaded: queries arrive faster than they are served, so throughput is the system's capacity and response times grow without bound",
	WideInterval:      "not converged: the interval was still wider than asked at the cap of {queries} queries",
	CorrelatedBatches: "not converged: batches were still correlated at the cap of {queries} queries, so the interval may be too narrow",
	NoRowLocks:        "row locks are on, but the workload records none, so no query waits for another's rows",
	LongDelays:        "over a quarter of the response time is recorded waits that the model does not explain, above all {name}; they stay as recorded whatever the load, pool or drive",
	PartialCheckpoint: "not converged: the run is shorter than one checkpoint cycle, so its share of checkpoint writes is not typical; set statistics.min_queries to {queries} or more",
	PartialWriteBack:  "not converged: the run is shorter than the page cache's dirty expiry time, so its share of write-back is not typical; set statistics.min_queries to {queries} or more",
	SameOnEverySeed:   "every seed gave the same result, so they count as one: the queries repeat in a fixed order, on a drive of fixed speed; a mix, a think time or after_end: extend would add randomness",
	RareType:          "not converged: query {name} is large and rare, and the run drew too few of it; set statistics.min_queries, and any max_queries, to {queries} or more",
	ClassOverloaded:   "overloaded: the queries of class {name} arrive faster than they are served, so their response times grow without bound and have no percentiles",
	SlowClass:         "not converged: the run measured too few queries of class {name}; set statistics.min_queries, and any max_queries, to {queries} or more",
	StarvedClass:      "not converged: no query of class {name} finished; it is starved by a higher priority, or is far too slow for a run of this length",
	ThinTail:          "not converged: too few queries were measured to give {name} an interval; set statistics.max_queries to {queries} or more",
	PriorityUnused: "priorities changed nothing: they order only the admission queue, and no query waited there ahead of one with a higher priority; " +
		"a limit from load control makes them count",
	BacklogLeft: "overloaded: the last phase ended with a backlog, so response times leave out the queries that were still waiting",
	LimitTooLow: "the load controller held queries back while CPU and disk were each over 20% idle; " +
		"a higher limit may give more throughput, unless more queries would only contend for row locks or frames",
	LimitUnsettled:    "the load controller was still searching for its limit when the warm-up ended, so the long run may differ; warm up for longer",
	FewDecisions:      "load control made too few decisions to settle; shorten load_control.interval, or raise load_control.step or statistics.warm_up",
	PoolFilling:       "the pool was still filling during the measurement, so the long run may differ; warm up for longer",
	NothingPrefetched: "nothing was prefetched: no sequential run reached {pages} pages, or those ahead of it were in the pool",
	RepeatedTrace:     "the pool nears or exceeds the {pages} pages of a repeated trace, so its hit ratio is too high; set after_end: extend on the query",
	FoldedDatabase:    "the database is simulated by only {pages} pages, so the hit ratio of a pool of this size is too high",
	Extrapolated:      "extrapolated: the pool exceeds the {pages} pages of traces {passes} times as long as these; record {longer}",
	UnseenDeadlocks:   "queries lock rows in differing orders, and the traces are too short to show how often they deadlock, so throughput and response times may be far off; record {longer}",
	ShortTimeline:     "the run was over before its timeline had much to show; ask for a far shorter one",
	PlanTooLarge:      "an alternative plan needs a pool of {pages} frames, which is more than there are",
	PlansIgnoreLoad:   "the manager has no admission control, so alternative plans were chosen as if the whole pool were free",
}

// String is the caveat's sentence in [Result.Warnings].
func (c Caveat) String() string {
	longer := "for longer"
	if c.Longer > 0 {
		longer = "for at least " + strconv.Itoa(c.Longer) + " times as long"
	}
	figures := strings.NewReplacer("{longer}", longer, "{queries}", strconv.Itoa(c.Queries), "{pages}", strconv.Itoa(c.Pages), "{name}", c.Name, "{passes}", strconv.Itoa(c.Passes))
	return figures.Replace(cmp.Or(caveatWording[c.Kind], string(c.Kind)))
}

func (r *Result) failToConverge(reason Caveat) {
	r.Converged = false
	r.warnIf(true, reason)
}

func (r *Result) warnIf(applies bool, c Caveat) {
	if applies {
		r.Caveats = append(r.Caveats, c)
		r.Warnings = append(r.Warnings, c.String())
	}
}
