package live

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres"
)

const microseconds = 1e6 // in a second

// notes give the rate and the kind of load, then how far the capture can be trusted, and then the details.
func (c *session) notes(unlisted int, sizesAreEstimates bool) []string {
	o := c.observed
	notes := slices.Concat(
		[]string{throughputNote(o), loadNote(o), classesNote(o), c.cutShort, sampleNote(o), c.recorder.disagreement(), steadinessNote(o)},
		o.Accounts.Notes(),
		[]string{runQueueNote(o), driveNote(o), probeNote(o), missNote(o)},
		otherWorkNotes(o),
		[]string{leftOutNote(o.LeftOut)},
	)
	if n := o.LeftOut.Outside; n > 0 {
		notes = append(notes, fmt.Sprintf("Left out: %s by background processes, such as replication or an extension's workers.", capture.Count(int(n), "reference")))
	}
	if n := o.LeftOut.Temporary; n > 0 {
		notes = append(notes, postgres.TemporaryNote(int(n)))
	}
	if unlisted > 0 {
		notes = append(notes, fmt.Sprintf("Named by number, since they were dropped or rewritten, or their database could not be queried: %s.", capture.Count(unlisted, "file")))
	}
	if sizesAreEstimates {
		notes = append(notes, "A table was locked, so the sizes of relations are the planner's estimates.")
	}
	return slices.DeleteFunc(notes, func(note string) bool { return note == "" })
}

func probeNote(o *capture.Observation) string {
	if o.CPU.ProbeMethod == byComparison {
		return fmt.Sprintf("While they were on, the probes added %.0f%% to a transaction's CPU time, at %.2f us each, against %.1f s without them. The traces leave that out.",
			100*o.CPU.Overhead, microseconds*o.CPU.Probe, o.Unprobed.Seconds)
	}
	return fmt.Sprintf("The probes added about %.0f%% to a transaction's CPU time, which the traces leave out. "+
		"The load was not the same just before or after, so this is estimated from the shortest time between two probes, %.2f us, and may be too low.",
		100*o.CPU.Overhead, microseconds*o.CPU.Probe)
}

func missNote(o *capture.Observation) string {
	switch {
	case o.CPU.Miss != nil:
		return fmt.Sprintf("A miss took %.1f ± %.1f us more CPU time than a hit. That is not in the traces, and the experiment adds it to each miss.",
			microseconds**o.CPU.Miss, microseconds**o.CPU.MissError)
	case o.Recorded.Reads > 0:
		return "There were too few misses to measure the CPU time of one, so it stays in the traces."
	}
	return ""
}

// otherWorkNotes tell how the traces have spills and I/O workers.
func otherWorkNotes(o *capture.Observation) (notes []string) {
	a := o.Accounts
	if a.TemporaryWritten+a.TemporaryRead > 0 {
		mebibytes := func(pages int64) float64 { return float64(pages) * float64(o.PageSize) / (1 << 20) }
		notes = append(notes, fmt.Sprintf("Queries wrote %.1f MiB to temporary files and read %.1f MiB. Of that, %.1f and %.1f MiB reached the drive, and so load the simulated one.",
			mebibytes(a.TemporaryWritten), mebibytes(a.TemporaryRead), mebibytes(a.TemporaryDriveWritten), mebibytes(a.TemporaryDriveRead)))
	}
	if a.IOWorkerCPU > 0.001*a.CPU {
		notes = append(notes, fmt.Sprintf("I/O workers took %.2f s of CPU time, which is shared among the scans that they read for.", a.IOWorkerCPU))
	}
	return notes
}

// runQueueNote tells of waits for a core that the backends' own work does not account for.
func runQueueNote(o *capture.Observation) string {
	const noticeable, mostlyFree = 0.1, 0.5
	const causes = "Other programs, such as a local client, ran on the server's cores, or the clients sent in bursts."
	if u := o.Unprobed; u != nil && u.SchedulerDelay > 0 {
		return fmt.Sprintf("A transaction waited %s longer for a core than the server's own work explains. %s The traces keep that as the fixed delay %s.",
			capture.Spell(u.SchedulerDelay), causes, schedulerWait)
	}
	a := o.Accounts
	waited := a.RunQueue / (a.Wall - a.Idle)
	used := (a.CPU + a.IOWorkerCPU) / (o.Recorded.Seconds * float64(o.Cores))
	if waited > noticeable && used < mostlyFree {
		return fmt.Sprintf("The backends waited for a core %.0f%% of the time, though they used only %.0f%% of the cores. %s "+
			"The simulation has neither, so it may be too fast by as much.", 100*waited, 100*used, causes)
	}
	return ""
}

func leftOutNote(l capture.LeftOut) string {
	var parts []string
	if l.Partial > 0 {
		parts = append(parts, capture.Count(l.Partial, "transaction")+" seen only in part")
	}
	if l.Damaged > 0 {
		parts = append(parts, capture.Count(l.Damaged, "transaction")+" that lost events")
	}
	if l.LostEvents > 0 {
		parts = append(parts, fmt.Sprintf("and any others among %s lost because dbsim fell behind, so the throughput and the mix are not to be trusted", capture.Count(int(l.LostEvents), "event")))
	}
	if len(parts) == 0 {
		return ""
	}
	return "Left out: " + strings.Join(parts, ", ") + "."
}

// disagreement holds the probes to the processes' own counters. A compiler may have made a copy of a function that no probe is on.
func (t *tally) disagreement() string {
	differ := func(a, b int64) bool { return math.Abs(float64(a-b)) > max(0.01*float64(b), 10) }
	if references := t.counted.Hits + t.counted.Reads; differ(t.seen.References, references) || differ(t.seen.Dirtied, t.counted.Dirtied) {
		return fmt.Sprintf("Warning: the probes saw %d references and %d pages dirtied, but the server counted %d and %d. The traces are not to be trusted.",
			t.seen.References, t.seen.Dirtied, references, t.counted.Dirtied)
	}
	return ""
}
