package sim

import (
	"fmt"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestBusyCoresGetNoFaster(t *testing.T) {
	config := inMemory(t, 4, []trace.Event{{CPU: 2 * ms}})
	config.CPU.Cores = 1
	config.IdleSlowdown = IdleSlowdown{Extra: 2, TracedUtil: 0.8, BusyUtil: 0.8}
	near(t, "throughput", mustRun(t, config).Throughput.Mean, 500, 0.001)
}

// A query of 2ms at 40% takes 1ms on a busy core, and 2.8 − 2u ms at the utilisation u.
// By the utilisation law, u is that times the rate r in queries a millisecond: u = 2.8r / (1 + 2r).
func TestIdleCoresAreSlower(t *testing.T) {
	for rate, want := range map[float64]float64{30: 0.084 / 1.06, 200: 0.4, 600: 1.68 / 2.2} {
		config := inMemory(t, 64, []trace.Event{{CPU: 2 * ms}})
		config.CPU.Cores = 1
		config.IdleSlowdown = IdleSlowdown{Extra: 2, TracedUtil: 0.4}
		config.ArrivalRate = rate
		config.Statistics = exactly(20_000)
		near(t, fmt.Sprint("utilisation at ", rate), mustRun(t, config).CPUUtil, want, 0.03)
		config.ArrivalRate = 0
		near(t, "capacity", mustRun(t, config).Throughput.Mean, 1000, 0.02)
	}
}
