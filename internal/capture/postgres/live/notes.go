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

// notes say what was observed, how times were made, and what the traces lack.
func (c *session) notes(unlisted int, sizesAreEstimates bool) []string {
	o := c.observed
	notes := []string{c.cutShort, sampleNote(o), throughputNote(o), loadNote(o), classesNote(o), driveNote(o), steadinessNote(o), probeNote(o), missNote(o), leftOutNote(o.LeftOut), c.recorder.disagreement()}
	notes = slices.Concat(notes, o.Accounts.Notes(), otherWorkNotes(o), []string{runQueueNote(o)})
	if n := o.LeftOut.Outside; n > 0 {
		notes = append(notes, fmt.Sprintf("Left out for being made by no backend, as those of replication and of extensions' workers are: %s.", capture.Count(int(n), "reference")))
	}
	if n := o.LeftOut.Temporary; n > 0 {
		notes = append(notes, postgres.TemporaryNote(int(n)))
	}
	if unlisted > 0 {
		notes = append(notes, fmt.Sprintf("Dropped or rewritten since, or in a database that could not be asked, and so named by number: %s.", capture.Count(unlisted, "file")))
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
		"There was no like load just before or after to compare with, so this is from the shortest time between two probes, %.2f us, and may be too low.",
		100*o.CPU.Overhead, microseconds*o.CPU.Probe)
}

func missNote(o *capture.Observation) string {
	switch {
	case o.CPU.Miss != nil:
		return fmt.Sprintf("A miss took %.1f ± %.1f us more CPU time than a hit. That is not in the traces, and the experiment adds it to each miss.",
			microseconds**o.CPU.Miss, microseconds**o.CPU.MissError)
	case o.Recorded.Reads > 0:
		return "Too few like statements differed in their misses to tell the CPU time of a miss, so it is still in the traces."
	}
	return "There was no miss, so its CPU time is not known."
}

// otherWorkNotes tell how the traces have spills, I/O workers and parallel workers.
func otherWorkNotes(o *capture.Observation) (notes []string) {
	a := o.Accounts
	if spilled := float64(a.TemporaryWritten + a.TemporaryRead); spilled > 0 {
		mebibytes := float64(o.PageSize) / (1 << 20)
		notes = append(notes, fmt.Sprintf("Queries that spilled wrote %.1f MiB to temporary files and read %.1f MiB, which is %.0f%% of the pages that the backends read or dirtied. "+
			"The traces have the CPU time and the waits for that, but put no load on the simulated drive.",
			mebibytes*float64(a.TemporaryWritten), mebibytes*float64(a.TemporaryRead), 100*spilled/(spilled+float64(a.Reads.Server+a.Dirtied.Server))))
	}
	if a.IOWorkerCPU > 0.001*a.CPU {
		notes = append(notes, fmt.Sprintf("I/O workers took %.2f s of CPU time, which is shared among the scans that they read for.", a.IOWorkerCPU))
	}
	if a.Parallel > 0 {
		notes = append(notes, "The reads of parallel workers overlap in the simulation, but their CPU time does not, so such a query takes longer there on idle cores.")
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
