package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
)

func lockOf(mode trace.LockMode) trace.Event {
	return trace.Event{Op: trace.Lock, Row: 1, Mode: mode}
}

// One row, held for a fixed time between exponential pauses, is the machine repair
// problem with constant service (Ashcroft 1950).
func TestOneHotRowMatchesTheClosedForm(t *testing.T) {
	const held, think = 4 * ms, 20 * ms
	for _, n := range []int{2, 5, 8} {
		config := inMemory(t, n, []trace.Event{lockOf(trace.Update), {CPU: ms}, {Op: trace.Flush}})
		config.Locks.Rows, config.Writes.LogFlush, config.ThinkTime, config.Statistics = true, held-ms, think, exactly(40_000)
		r := mustRun(t, config)
		want := constantRepairs(n, held.Seconds(), think.Seconds())
		near(t, fmt.Sprint("throughput of ", n), r.Throughput.Mean, want, 0.01)
		near(t, fmt.Sprint("wait of ", n), r.LockWait, float64(n)/want-(held+think).Seconds(), 0.04)
		if len(r.LockWaitByTable) != 1 || r.LockWaitByTable[0].Name != "table" {
			t.Fatalf("got waits for %+v", r.LockWaitByTable)
		}
		near(t, "wait for the table", r.LockWaitByTable[0].Wait, r.LockWait, 1e-9)
	}
}

// One core serves all. The row is taken again at once by the client that has just had it, so
// each commit wakes the n-1 others. All of them have tried again before the next commit.
func TestEveryWaiterTriesAgainAtEachCommit(t *testing.T) {
	for _, n := range []int{1, 2, 6} {
		config := inMemory(t, n, []trace.Event{lockOf(trace.Update), {Op: trace.Pause, Page: uint64(10 * ms)}, {CPU: ms}})
		config.CPU.Cores, config.Pauses, config.Locks = 1, true, Locks{Rows: true, RetryCPU: ms}
		r := mustRun(t, config)
		near(t, fmt.Sprint("CPU time among ", n), r.CPUPerQuery, float64(n)*ms.Seconds(), 1e-9)
		near(t, fmt.Sprint("throughput of ", n), r.Throughput.Mean, 1/(0.011+float64(min(n-1, 1))*ms.Seconds()), 1e-9)
	}
}

func TestWhichLocksConflict(t *testing.T) {
	// The table of conflicting row-level locks in PostgreSQL's manual, strongest first.
	for held, row := range []string{"XXXX", "XXX.", "XX..", "X..."} {
		for wanted, mark := range row {
			table := newLockTable(2)
			table.acquire(0, rowID{}, trace.LockMode(held))
			expect(t, fmt.Sprint("mode ", wanted, " beside ", held), table.acquire(1, rowID{}, trace.LockMode(wanted)), mark == '.')
		}
	}
}

func TestWaitersKeepTheirOrderExceptForAnUpgrade(t *testing.T) {
	table := newLockTable(4)
	var granted []int
	release := func(slot int) { table.release(slot, func(next int) { granted = append(granted, next) }) }
	got := []bool{
		table.acquire(0, rowID{}, trace.Share), table.acquire(1, rowID{}, trace.Exclusive), table.acquire(2, rowID{}, trace.Share),
		table.acquire(3, rowID{}, trace.Share), table.acquire(0, rowID{}, trace.Exclusive),
	}
	expect(t, "granted at once", got, []bool{true, false, false, false, true})
	release(0)
	expect(t, "granted after the first", granted, []int{1})
	release(1)
	expect(t, "granted after the second", granted, []int{1, 2, 3})
	release(2)
	release(3)
	expect(t, "rows left", len(table.rows), 0)
}

func TestAnUpgradePassesNoWaiterThatCameBeforeItsFirstLock(t *testing.T) {
	table := newLockTable(3)
	got := []bool{
		table.acquire(0, rowID{}, trace.Share), table.acquire(1, rowID{}, trace.Update),
		table.acquire(2, rowID{}, trace.KeyShare), table.acquire(2, rowID{}, trace.Share),
	}
	expect(t, "granted at once", got, []bool{true, false, true, false})
}

func TestCopiesOfTheDatabaseHaveTheirOwnRows(t *testing.T) {
	config := inMemory(t, 4, []trace.Event{lockOf(trace.Exclusive), {CPU: ms}})
	config.Locks.Rows = true
	near(t, "throughput on one copy", mustRun(t, config).Throughput.Mean, 1000, 1e-9)
	config.Sharing, config.FixedCopies = NoSharing, true
	near(t, "throughput on four", mustRun(t, config).Throughput.Mean, 4000, 1e-9)
}

// Both share a row and then want it alone. After the timeout the younger starts again, and waits for the
// older to end. It then meets that one's successor, so each query takes part in two deadlocks and loses the first.
func TestADeadlockIsBrokenAndRetried(t *testing.T) {
	for _, timeout := range []time.Duration{0, time.Second} {
		config := inMemory(t, 2, []trace.Event{lockOf(trace.Share), {CPU: ms}, lockOf(trace.Exclusive), {CPU: ms}})
		config.Locks = Locks{Rows: true, DeadlockTimeout: timeout}
		r := mustRun(t, config)
		near(t, "deadlocks", r.DeadlocksPerQuery, 1, 0)
		near(t, "throughput", r.Throughput.Mean, 1/(timeout+2*ms).Seconds(), 1e-9)
		near(t, "the longest response", r.Percentiles.P99, 2*(timeout+2*ms).Seconds(), 1e-9)
	}
}

// checkLocks wants no two holders in conflict, and every waiter blocked for a reason.
func checkLocks(e *engine, fail func(string, ...any)) {
	for id, r := range e.locks.table.rows {
		for i, c := range slices.Concat(r.holders, r.waiters) {
			q, granted := &e.scheduler.queries[c.slot], i < len(r.holders)
			if waits := q.waitsOutsidePool && q.step.Op == trace.Lock; !q.underWay() || !granted && !waits {
				fail("row %v has a stray claim %+v", id, c)
			}
			held := slices.ContainsFunc(r.holders, c.conflictsWith)
			if granted && held || !granted && !held && !slices.ContainsFunc(r.waiters[:i-len(r.holders)], c.conflictsWith) {
				fail("row %v has the holders %+v and the waiters %+v", id, r.holders, r.waiters)
			}
		}
	}
}

// naiveWaitsFor lists the slots that keep one waiting, straight from the rule.
func naiveWaitsFor(table *lockTable, slot int) (blockers []int) {
	if owner := table.owners[slot]; owner.wants != nil {
		for i, c := range slices.Concat(owner.wants.holders, owner.wants.waiters) {
			if owner.claim.conflictsWith(c) && (i < len(owner.wants.holders) || c.made < owner.claim.first) {
				blockers = append(blockers, c.slot)
			}
		}
	}
	return blockers
}

func TestTheSearchFindsTheCyclesThatANaiveOneDoes(t *testing.T) {
	const slots = 12
	random, table, cycles := rand.New(rand.NewPCG(3, 4)), newLockTable(slots), 0
	for range 20_000 {
		slot := random.IntN(slots)
		if table.owners[slot].wants != nil || random.IntN(4) == 0 {
			table.release(slot, func(int) {})
			continue
		}
		granted := table.acquire(slot, rowID{row: random.Int32N(3)}, trace.LockMode(random.IntN(4)))
		reached := naiveWaitsFor(&table, slot)
		expect(t, "granted", granted, len(reached) == 0)
		for i := 0; i < len(reached); i++ {
			next := naiveWaitsFor(&table, reached[i])
			reached = append(reached, slices.DeleteFunc(next, func(s int) bool { return slices.Contains(reached, s) })...)
		}
		if want := slices.Contains(reached, slot); !granted && table.closesCycle(slot) != want {
			t.Fatalf("slot %d: a cycle is not %v", slot, want)
		} else if want {
			cycles++
		}
	}
	if cycles < 100 {
		t.Errorf("only %d cycles", cycles)
	}
}
