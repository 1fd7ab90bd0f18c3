// Package replay plays a trace through buffer policies without timing, and counts exactly.
//
// The trace is decoded once, into chunks of dense page numbers. A few pools play
// each chunk as it comes. If there are many, or a size is a share of the distinct
// pages, or a policy looks ahead, the chunks go to a temporary file, and each core
// plays one pool after another from there. Either way memory follows the pools
// and the distinct pages, never the trace's length, and the trace may be a pipe.
//
// # Memory
//
// Numbering the pages takes 4 to 32 bytes a page if their ids are close together, and 32 to 64
// if not. Each pool in play takes 4 to 8 bytes a distinct page beside its policy's state, and the
// offline policies share 16 more. The temporary file takes 4 bytes a reference, 8 more each for CPU
// times, clock times and look-ahead, and 12 for files and writes. Prefetch and prepurge add about
// 100 bytes, and 4 for each page of depth, to a reference that extends a long run.
//
// # Time
//
// ws, pff and wsclock count in the query's CPU time. innodb reads the trace's clock, or else that
// CPU time. Reads and writes take no time, but a dirty page that clock passes and writes stays
// pinned until the miss is served. Queries run one at a time.
//
// # Where a timed run of one query differs
//
// Without sharing, each repetition of a query has pages of its own, and starts among those of the
// one before. mru, lifo, lfu, mfu and glru might keep those for ever, so a timed run reuses their
// frames first. Beyond that, a timed run counts the same misses as a replay, except for:
//
//   - innodb, if the disk takes any time;
//   - ws, hot, qls and learned, if a write under way pins the frame that they would give up;
//   - clock and wsclock, if the query creates pages, and so runs on while their writes are under way;
//   - kaplan and postgres, if the run has derived hints, which replay never does;
//   - prefetch. A timed run follows sequential runs only in tables and indexes, and replay in every
//     file, though not ahead of a page that the trace creates. A timed run pins a frame until its
//     page has arrived, and keeps the writes of clock and wsclock pinned through a whole prefetch.
package replay

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/readahead"
	"github.com/dbsim/dbsim/trace"
)

// Limits on a Config.
const (
	MaxFrames   = 100_000_000
	MaxRuns     = 100_000
	MaxPrefetch = 1024
)

// DefaultCPU is the CPU time of a reference in a trace that records none.
const DefaultCPU = 200 * time.Microsecond

// NoPrepurge is the depth of prepurge that turns it off.
const NoPrepurge = readahead.NoPrepurge

// Config asks for one run for each policy, size and depth.
type Config struct {
	Policies []Policy
	Frames   sizes.List
	// Prefetch has numbers of pages to read ahead in a sequential run; 0 is off, as is an empty list.
	Prefetch []int
	// Prepurge has depths from 0 to 1 at which pages that a run has left behind are placed.
	Prepurge []float64
	// CPUPerReference replaces the trace's CPU times. If 0, those are used, or else DefaultCPU.
	CPUPerReference time.Duration
	Seed            uint64
	Jobs            int // 0 is every core
	// Progress, if set, is told how many runs have finished. Calls do not overlap.
	Progress func(done, total int)
	// Skip, if set, leaves out runs. It sees them before they have counts.
	Skip func(Result) bool
	// Finished, if set, gets an outcome for each run as soon as that is over. Calls do not overlap.
	Finished func(*Outcome)
}

// Result is one run.
type Result struct {
	Policy   Policy
	Frames   int
	Prefetch int
	Prepurge float64
	// Refusal says why the policy cannot play this trace at this size. The counts then mean nothing.
	Refusal error

	References int64
	Misses     int64 // references that did not find their page, first ones included
	Created    int64 // misses on new pages, which need no read
	Prefetched int64
	Writes     int64   // pages still dirty at the end are not counted
	MeanSize   float64 // pages held, averaged over references
}

// Outcome is all runs, by policy, then by size, then by depth.
type Outcome struct {
	Results    []Result
	References int64
	Distinct   int
	Fields     trace.Fields
	// Structured says that pages differ in file, index level or hint.
	Structured bool
	// CPUPerReference is 0 if the trace's own CPU times were used.
	CPUPerReference time.Duration
}

// Run plays the trace. A policy that was asked for by name and needs hints that
// the trace lacks is an error; any other that cannot run has a Result that says why.
func Run(ctx context.Context, source trace.Source, config Config) (*Outcome, error) {
	d, err := config.decoderFor(source)
	if err != nil {
		return nil, err
	}
	play := playSpooled
	if config.canStream() {
		play = playStreamed
	}
	results, err := play(ctx, d, &config)
	if err != nil {
		return nil, err
	}
	return config.outcome(d, results...), nil
}

// decoderFor completes the config for a trace, and returns the trace's decoder.
func (c *Config) decoderFor(source trace.Source) (*decoder, error) {
	if err := c.completeFor(source.Fields()); err != nil {
		return nil, err
	}
	var runs *runFinder
	if slices.Max(c.Prefetch) > 0 || slices.Max(c.Prepurge) != NoPrepurge {
		runs = newRunFinder(slices.Max(c.Prefetch))
	}
	return newDecoder(source, runs), nil
}

func (c *Config) outcome(d *decoder, results ...Result) *Outcome {
	return &Outcome{
		Results: results, References: d.references, Distinct: d.distinct(), Fields: d.fields,
		Structured: d.structured || d.fields.Has(trace.HasHints), CPUPerReference: c.CPUPerReference,
	}
}

func (c *Config) announce(d *decoder, result Result) {
	if c.Finished != nil {
		c.Finished(c.outcome(d, result))
	}
}

// Complete fills in the defaults and applies the limits, as far as no trace bears on them. [Run] does so too.
func (c *Config) Complete() error {
	c.Jobs = cmp.Or(c.Jobs, runtime.GOMAXPROCS(0))
	if len(c.Prefetch) == 0 {
		c.Prefetch = []int{0}
	}
	if len(c.Prepurge) == 0 {
		c.Prepurge = []float64{NoPrepurge}
	}
	if runs := c.mostRuns(); runs > MaxRuns {
		return usererr.Errorf("these policies and sizes make %.0f runs, and the limit is %d; for LRU at every size use 'dbsim analyze mrc'", runs, MaxRuns)
	}
	for _, frames := range c.Frames.Resolve(0) {
		if frames > MaxFrames {
			return usererr.Errorf("a pool of %d frames is too large; the limit is %d", frames, MaxFrames)
		}
	}
	return nil
}

// completeFor also refuses what can be refused before reading a trace with these fields.
func (c *Config) completeFor(fields trace.Fields) error {
	if err := c.Complete(); err != nil {
		return err
	}
	if !fields.Has(trace.HasCPU) {
		c.CPUPerReference = cmp.Or(c.CPUPerReference, DefaultCPU)
	}
	for _, policy := range c.Policies {
		if policy.Named && policy.Spec.NeedsHints && !fields.Has(trace.HasHints) {
			return usererr.Errorf("%s %w; 'dbsim run' can derive them by profiling the trace", policy.Spec.Name, errNoHints)
		}
	}
	return nil
}

func (c *Config) mostRuns() float64 {
	return float64(len(c.Policies)) * float64(len(c.Frames)) * float64(len(c.Prefetch)) * float64(len(c.Prepurge))
}

func (c *Config) needsFuture() bool {
	return slices.ContainsFunc(c.Policies, func(p Policy) bool { return p.Spec.NeedsFuture })
}

func (c *Config) canStream() bool {
	const mostPoolsAtOnce = 4
	return c.mostRuns() <= mostPoolsAtOnce && !c.Frames.Relative() && !c.needsFuture()
}

// plan lists the runs for what has been decoded.
func (c *Config) plan(d *decoder) (results []Result) {
	allFrames := c.Frames.Resolve(d.distinct())
	for _, policy := range c.Policies {
		var refusal error
		if policy.Spec.NeedsHints && !d.fields.Has(trace.HasHints) {
			refusal = errNoHints
		}
		for _, frames := range allFrames {
			for _, prefetch := range c.Prefetch {
				for _, prepurge := range c.Prepurge {
					results = append(results, Result{Policy: policy, Frames: frames, Prefetch: prefetch, Prepurge: prepurge, Refusal: refusal})
				}
			}
		}
	}
	if c.Skip != nil {
		return slices.DeleteFunc(results, c.Skip)
	}
	return results
}
