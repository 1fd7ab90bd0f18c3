package capture

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// UnnamedWait is the delay for a sleep that the server gave no name.
const UnnamedWait = "unexplained"

// Accounts holds a capture to the wall clock and to the server's own counters. Times are in seconds,
// summed over the backends: those of clients, their parallel workers, and autovacuum's workers.
type Accounts struct {
	// Wall is how long the backends existed while the probes were on. The other times should add up to it.
	Wall     float64 `json:"wall_s"`
	CPU      float64 `json:"cpu_s"`
	RunQueue float64 `json:"run_queue_s"` // waiting for a core
	Client   float64 `json:"client_s"`
	IO       float64 `json:"io_s"`
	Lock     float64 `json:"lock_s"`
	WAL      float64 `json:"wal_s"`
	Parallel float64 `json:"parallel_s"` // the processes of one query, waiting for each other
	// Delays has all other waits, by the server's names. The simulation repeats them as they were.
	Delays map[string]float64 `json:"delays_s"`
	// Idle is waiting for a client before a backend's first transaction or after its last. LeftOut is all else that no trace has.
	Idle    float64 `json:"idle_s"`
	LeftOut float64 `json:"left_out_s"`

	// IOWorkerCPU is no part of Wall. It is shared among the queries that read through the I/O workers.
	IOWorkerCPU float64 `json:"io_worker_cpu_s"`
	Reads       Checked `json:"reads"`
	Dirtied     Checked `json:"dirtied"`
	// These count the pages of temporary files.
	TemporaryRead    int64 `json:"temporary_read"`
	TemporaryWritten int64 `json:"temporary_written"`
	// These are the part of them that reached the drive.
	TemporaryDriveRead    int64 `json:"temporary_drive_read,omitempty"`
	TemporaryDriveWritten int64 `json:"temporary_drive_written,omitempty"`
}

// Checked is a count of pages in the traces, beside that of all the server's processes.
type Checked struct {
	Traces int64 `json:"traces"`
	Server int64 `json:"server"`
}

// Unexplained is the share of the server's count by which the traces are off.
func (c Checked) Unexplained() float64 {
	return math.Abs(float64(c.Server-c.Traces)) / float64(max(c.Server, 1))
}

// Busy is the time in which the backends did not wait for their clients.
func (a *Accounts) Busy() float64 { return max(a.Wall-a.Client-a.Idle, math.SmallestNonzeroFloat64) }

func (a *Accounts) sum() float64 {
	sum := a.CPU + a.RunQueue + a.Client + a.IO + a.Lock + a.WAL + a.Parallel + a.Idle + a.LeftOut
	for _, delay := range a.Delays {
		sum += delay
	}
	return sum
}

// Unexplained is the share of the busy time that has no name, is in no trace, or by which the sums miss the wall clock.
// It is 0 for a nil Accounts, which an older capture has.
func (a *Accounts) Unexplained() float64 {
	if a == nil {
		return 0
	}
	return min((a.Delays[UnnamedWait]+a.LeftOut+math.Abs(a.Wall-a.sum()))/a.Busy(), 1)
}

// Notes says how much of the time and of the pages the capture cannot explain, and where the time went.
func (a *Accounts) Notes() []string {
	const leastShown, mostUnexplained, fewPages = 0.001, 0.1, 100
	shares := map[string]float64{
		"CPU": a.CPU, "waiting for a core": a.RunQueue, "waiting for clients": a.Client + a.Idle, "I/O": a.IO, "locks": a.Lock, "WAL": a.WAL,
		"parallel workers waiting for each other": a.Parallel, "in no trace": a.LeftOut,
	}
	for name, delay := range a.Delays {
		shares[name+" (kept as a delay)"] = delay
	}
	names := slices.Sorted(maps.Keys(shares))
	slices.SortStableFunc(names, func(x, y string) int { return cmp.Compare(shares[y], shares[x]) })
	var parts []string
	for _, name := range names {
		if share := shares[name] / a.Wall; share >= leastShown {
			parts = append(parts, fmt.Sprintf("%s %.1f%%", name, 100*share))
		}
	}
	check := fmt.Sprintf("Unexplained: %.1f%% of the backends' busy time, %.1f%% of the server's %s, and %.1f%% of the %s that it dirtied.",
		100*a.Unexplained(), 100*a.Reads.Unexplained(), Count(int(a.Reads.Server), "read"), 100*a.Dirtied.Unexplained(), Count(int(a.Dirtied.Server), "page"))
	isOff := func(c Checked) bool { return c.Server > fewPages && c.Unexplained() > mostUnexplained }
	if a.Unexplained() > mostUnexplained || isOff(a.Reads) || isOff(a.Dirtied) {
		check += " Predictions may be off by as much."
	}
	return []string{check, fmt.Sprintf("The backends' %.1f s went to: %s.", a.Wall, strings.Join(parts, ", "))}
}
