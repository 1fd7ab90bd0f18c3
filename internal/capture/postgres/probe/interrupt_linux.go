package probe

import (
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// Now is the time on the clock of [Record.Time].
func Now() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // Linux always has this clock
	return time.Duration(now.Nano())
}

// InterruptCost measures what a running process loses when another core interrupts its own, as one does to wake a process.
// It returns 0 if it cannot have two cores at once. It takes some milliseconds, or up to 0.3 s on a busy machine.
//
// One thread watches the clock for gaps, while another calls membarrier, which interrupts only this process's threads.
func InterruptCost() time.Duration {
	const (
		register, interrupt = 1 << 4, 1 << 3 // MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED, MEMBARRIER_CMD_PRIVATE_EXPEDITED
		wanted, needed      = 300, 30
		patience            = 300 * time.Millisecond
		// A shorter gap is the loop itself, and a longer one another process's turn.
		shortest, longest = 300 * time.Nanosecond, 100 * time.Microsecond
	)
	if _, _, err := unix.RawSyscall(unix.SYS_MEMBARRIER, register, 0, 0); err != 0 || runtime.GOMAXPROCS(0) < 2 {
		return 0
	}
	var isSending, isDone atomic.Bool
	defer isDone.Store(true)
	go func() {
		for !isDone.Load() {
			isSending.Store(true)
			_, _, _ = unix.RawSyscall(unix.SYS_MEMBARRIER, interrupt, 0, 0) // a failure leaves no gap
			isSending.Store(false)
			for sent := time.Now(); time.Since(sent) < longest/2; {
				continue // a sleep would give up the core
			}
		}
	}()
	gaps := make([]time.Duration, 0, wanted)
	for begun, then := time.Now(), time.Duration(0); len(gaps) < wanted && then < patience; {
		wasSending := isSending.Load()
		now := time.Since(begun)
		if gap := now - then; (wasSending || isSending.Load()) && shortest < gap && gap < longest {
			gaps = append(gaps, gap)
		}
		then = now
	}
	if len(gaps) < needed {
		return 0
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}
