package spec

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/workload"
)

const (
	// Auto is a value that is worked out from the workload or from other settings.
	Auto = "auto"
	// FixedCopies is the key that keeps each slot to one copy of the database.
	FixedCopies = "workload.fixed_copies"
	dbCache     = "writes.db_cache"
	// UntimedKey is the key for the least pool that is filled without timing.
	UntimedKey = "statistics.untimed_from"
	// TimelineKey is the key that --timeline sets.
	TimelineKey = "timeline"

	longest = float64(1000 * time.Hour)
)

// Keys is the table behind decoding, defaults, help, the schema and the manual.
// A run's id leaves out keys at their default, so a default may change only
// together with sim.ModelVersion, and a new key's default must change nothing.
func Keys() []Key {
	return slices.Concat(workloadKeys(), bufferKeys(), managerKeys(), bookkeepingKeys(), loadControlKeys(),
		[]Key{deactivationKey()}, hardwareKeys(), writeKeys(), serverKeys(), walKeys(), writeBackKeys(), measurementKeys())
}

func workloadKeys() []Key {
	keys := []Key{Key{
		Spec: param.Spec{
			Name: store.Mix, Help: "I to VI, M1 to M3, one of your queries, or weights such as {I: 3, V: 1}; given queries, the default is all of them alike",
			Kind: param.Text, Default: "M1",
		},
	}.inheritedBy(mixLeaf), {
		Spec: param.Spec{
			Name: store.Sharing, Help: "whether each query has its own copy of the database, shares it with one other on average, or with all",
			Kind: param.Choice, Default: "none", Choices: []string{string(sim.NoSharing), string(sim.HalfSharing), string(sim.FullSharing)},
		},
		set: func(c *sim.Config, v param.Value) { c.Sharing = sim.Sharing(v.String()) },
	}, Key{
		Spec: param.Spec{Name: store.NCQ, Help: "number of concurrent queries", Kind: param.Count, Default: "8", Min: 1, Max: sim.MaxNCQ},
		set:  func(c *sim.Config, v param.Value) { c.NCQ = v.Int() },
	}.inheritedBy(ncqLeaf), Key{
		Spec: param.Spec{
			Name: FixedCopies, Help: "each of the ncq slots keeps to one copy of the database, so a query may find the pages of the one before it",
			Kind: param.Switch, Default: "false",
		},
		set: func(c *sim.Config, v param.Value) { c.FixedCopies = v.Bool() },
	}.when(store.Sharing, string(sim.NoSharing), string(sim.HalfSharing)), {
		Spec: param.Spec{
			Name: "workload.private_temporaries", Help: "each query has its own result and temporary files even when it shares its database",
			Kind: param.Switch, Default: "false",
		},
		set: func(c *sim.Config, v param.Value) { c.PrivateTemporaries = v.Bool() },
	}, {
		Spec: param.Spec{
			Name: "workload.free_at_close", Help: "a file's dirty pages are written and its frames freed when the last query that has it open closes it",
			Kind: param.Switch, Default: "false",
		},
		set: func(c *sim.Config, v param.Value) { c.FreeAtClose = v.Bool() },
	}, Key{
		Spec: param.Spec{Name: "workload.think_time", Help: "mean think time before each new query", Kind: param.Duration, Default: "0s", Max: longest},
		set:  func(c *sim.Config, v param.Value) { c.ThinkTime = v.Duration() },
	}.withoutClasses(), Key{
		Spec: param.Spec{
			Name: "workload.arrival_rate", Help: "queries a second in a Poisson stream, of which ncq are served at once; 0 is the closed system",
			Kind: param.Number, Default: "0",
		},
		set: func(c *sim.Config, v param.Value) { c.ArrivalRate = v.Float() },
	}.withoutClasses(), startKey()}
	for _, key := range under(thesisPrefix, workload.ThesisSettings(), func(p *Point) bool { return p.mix().uses(isThesisQuery) }) {
		key.Only = "a thesis query in the mix"
		keys = append(keys, key)
	}
	return keys
}

func bufferKeys() []Key {
	return []Key{managerKey(), framesKey(), {
		Spec: param.Spec{Name: "buffer.prefetch", Help: "pages read ahead in a sequential run; 0 is off", Kind: param.Count, Default: "0", Max: sim.MaxPrefetch},
		set:  func(c *sim.Config, v param.Value) { c.Prefetch.Depth = v.Int() },
	}, {
		Spec: param.Spec{Name: "buffer.prepurge", Help: "evict early the pages that a sequential run has left behind", Kind: param.Switch, Default: "false"},
		set:  func(c *sim.Config, v param.Value) { c.Prefetch.Prepurge = v.Bool() },
		read: readPrepurge,
	}}
}

func writeKeys() []Key {
	return []Key{{
		Spec: param.Spec{Name: "writes.max_age", Help: "time after which the cleaner writes a dirty page; 0s is no cleaner", Kind: param.Duration, Default: "0s", Max: longest},
		set:  func(c *sim.Config, v param.Value) { c.Writes.MaxAge = v.Duration() },
	}, {
		Spec: param.Spec{Name: "writes.drop_temporaries", Help: "write temporary pages only to free their frames while their query runs", Kind: param.Switch, Default: "false"},
		set:  func(c *sim.Config, v param.Value) { c.Writes.DropTemporaries = v.Bool() },
	}, {
		Spec: param.Spec{Name: dbCache, Help: "run each query as a transaction under the DB-cache", Kind: param.Switch, Default: "false"},
		set:  func(c *sim.Config, v param.Value) { c.Writes.DBCache = v.Bool() },
	}, Key{
		Spec: param.Spec{Name: "writes.abort_rate", Help: "share of updating transactions that abort", Kind: param.Fraction, Default: "0"},
		set:  func(c *sim.Config, v param.Value) { c.Writes.AbortRate = v.Float() },
	}.when(dbCache, "true")}
}

func measurementKeys() []Key {
	queries := func(name, help string) param.Spec {
		return param.Spec{Name: "statistics." + name, Help: help, Kind: param.Count, Default: Auto, Choices: []string{Auto}, Min: 1, Max: sim.MaxMeasured}
	}
	return []Key{{
		Spec: param.Spec{Name: "statistics.batches", Help: "number of batches, whose means give the confidence interval", Kind: param.Count, Default: "20", Min: 2, Max: sim.MaxBatches},
		set:  func(c *sim.Config, v param.Value) { c.Statistics.Batches = v.Int() },
	}, {
		Spec: param.Spec{Name: store.Confidence, Help: "confidence level of the intervals", Kind: param.Fraction, Default: "90%", Min: 0.5, Max: 0.9999},
		set:  func(c *sim.Config, v param.Value) { c.Statistics.Confidence = v.Float() },
	}, Key{
		Spec: param.Spec{
			Name: "statistics.precision", Help: "batches lengthen until the half-width of an interval is within this share of its figure",
			Kind: param.Fraction, Default: "2%", Min: 1e-5,
		},
		set: func(c *sim.Config, v param.Value) { c.Statistics.Precision = v.Float() },
	}.withoutPhases(), Key{
		Spec: param.Spec{
			Name: "statistics.precision_of", Help: "figure that the precision is about: throughput, response_time_s, response_p50_s, response_p95_s or response_p99_s; for one class, add .NAME",
			Kind: param.Text, Default: "throughput",
		},
		set: func(c *sim.Config, v param.Value) { c.Statistics.PrecisionOf = v.String() },
	}.withoutPhases(), {
		Spec: queries("warm_up", "queries dropped before measuring; auto suits the workload and ncq"),
		set:  func(c *sim.Config, v param.Value) { c.Statistics.WarmUp = v.Int() },
	}, {
		Spec: param.Spec{
			Name: UntimedKey, Help: "a pool of this many frames or more is first filled without timing, if warm_up is auto",
			Kind: param.Count, Default: "50000", Choices: []string{"never"}, Min: 1, Max: sim.MaxFrames,
		},
		set: func(c *sim.Config, v param.Value) { c.Statistics.UntimedFrom = v.Int() },
	}, {
		Spec: queries("fill_references", "most references for which the warm-up waits for a pool that fills slowly; auto is 20 million or more"),
		set:  func(c *sim.Config, v param.Value) { c.Statistics.FillReferences = v.Int() },
	}, {
		Spec: queries("batch_queries", "first length of a batch; auto suits the workload and ncq"),
		set:  func(c *sim.Config, v param.Value) { c.Statistics.BatchQueries = v.Int() },
	}, {
		Spec: queries("min_queries", "least number of queries measured; auto is the first length of all batches"),
		set:  func(c *sim.Config, v param.Value) { c.Statistics.MinQueries = v.Int() },
	}, {
		Spec: queries("max_queries", "cap on the queries measured; auto is 64 times the first length of all batches, or 4 times min_queries"),
		set:  func(c *sim.Config, v param.Value) { c.Statistics.MaxQueries = v.Int() },
	}, Key{
		Spec: param.Spec{
			Name: "statistics.adjust_for_mix", Help: "remove the sampling variance that comes from the mix of queries drawn, so that a precision takes far fewer queries",
			Kind: param.Switch, Default: "false",
		},
		set: func(c *sim.Config, v param.Value) { c.Statistics.AdjustForMix = v.Bool() },
	}.only("one class at most, and no phases", func(v *variant) bool { return len(v.classes) < 2 && len(v.phases) == 0 }), {
		Spec: param.Spec{Name: TimelineKey, Help: "simulated time from the start of a run to draw as a timeline; 0s is none", Kind: param.Duration, Default: "0s", Max: longest},
		set:  func(c *sim.Config, v param.Value) { c.Timeline = v.Duration() },
	}, {
		Spec: param.Spec{Name: store.Seed, Help: "seed of all random streams; sweep it for replications, which are pooled", Kind: param.Count, Default: "1"},
		set:  func(c *sim.Config, v param.Value) { c.Seed = uint64(v.Float()) },
	}}
}
