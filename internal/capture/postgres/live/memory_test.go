//go:build integration && unix

package live

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

// The longest sample has a thousand windows and uses its whole budget. Here no session, row, key or text comes twice.
// Beside the heap, dbsim has the kernel's buffer (64 MiB as it is counted) and its own code.
func TestIntegrationTheLongestSampleFitsTheHeap(t *testing.T) {
	plan := newSchedule(30*24*time.Hour, 0.05)
	p := newProcess(t)
	r := p.recorder
	serial := uint32(0)
	for window := range plan.windows {
		p.pid++
		p.fire(probe.Opening, probe.Event{})
		for !plan.isOverBudget(window, r.work.Transactions, r.events) {
			serial++
			p.sleepOn(clientRead, time.Millisecond)
			p.statement(fmt.Sprintf("UPDATE t%d SET n = 1", serial))
			p.advisory(probe.Lock, serial, false)
			p.sleepOn(0, time.Millisecond)
			p.state.Counters.Reads++
			p.on(probe.Read, serial, probe.RowPlace{})
			p.on(probe.Delete, 0, probe.RowPlace{Line: uint16(serial) | 1})
			p.on(probe.Dirty, 0, probe.RowPlace{})
			p.end(probe.Commit)
		}
		p.endWindow(plan.length)
	}
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	t.Logf("%d windows and %d transactions hold %d MiB", plan.windows, r.work.Transactions, memory.HeapAlloc>>20)
	if r.work.Transactions < sampledTransactions || memory.HeapAlloc > heapGoal {
		t.Fail()
	}
}
