// Package live records a running PostgreSQL as whole transactions, with all that an experiment needs to behave like it.
//
// # Conservation
//
// A recorder that keeps only the waits on its list is far off for any client that waits for something else. So here
// every moment of every backend is CPU time, time in the run queue, or a sleep, and the server's wait event says what
// becomes of a sleep (sleeps.go). The simulation works out I/O, locks and the WAL for itself; a wait for the client is
// a pause; and all else stays as a delay. A [ledger] holds the sums to the wall clock and to the server's counters.
//
// # Two passes
//
// While the probes are on, a [recorder] sorts their events into transactions, and writes each to a [spool] on disk when
// it ends, which bounds the memory. Afterwards the catalog gives the files their names, the costs below are known, and
// the spool is written out as traces (save.go). The text of a statement is reduced to its form as it arrives, so no
// value reaches the disk.
//
// A simulation draws each query by itself. So transactions that depend on each other are joined into one query
// (join.go), and work that is too long to be one is cut into slices (pieces.go).
//
// # What the probes distort
//
// A uprobe traps into the kernel, which takes 2 to 5 us, and a short transaction passes dozens. A [baseline] without
// them supplies the totals to which the traces are corrected (costs.go, correction.go):
//
//   - A probe's cost is the rise in CPU time per page reference. If the baseline had another load, the shortest time
//     between two probes stands in, which leaves out their effect on the CPU's caches.
//   - Pauses of up to 20 ms are scaled to the baseline's sum, since a local client competes with the slowed server.
//   - Run queue time that the simulated scheduler will not produce becomes a delay after each wake-up (runqueue.go).
//
// The CPU time of a miss, and of a retry after waiting for a row, is the slope of a regression among like statements
// (slopes.go). If it is at least four standard errors, it is taken out of the traces, and the simulation adds it
// wherever such an event arises there. The kernel's count for exited processes gives the cost of forking and exiting.
//
// # The drive and the load
//
// service.go tells a drive's service time from the wait in its queue, and waits.go a WAL flush from the wait behind
// an earlier one. load.go tells an open load from a closed one, and weighs the windows of a sample (sample.go).
package live
