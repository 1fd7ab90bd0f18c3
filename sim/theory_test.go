package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

func TestOneQueryAloneMatchesTheClosedForm(t *testing.T) {
	config := Config{Workload: workloadOf(t, nil, scanOf(10, 3*ms)), NCQ: 1, Manager: "lru", Frames: 4, Disk: steadyDisk(20 * ms)}
	r := mustRun(t, config)
	near(t, "throughput", r.Throughput.Mean, 1/0.230, 1e-9)
	near(t, "response time", r.Percentiles.P99, 0.230, 1e-9)
	near(t, "CPU utilisation", r.CPUUtil, 30.0/230, 1e-9)
	near(t, "disk utilisation", r.DiskUtil, 200.0/230, 1e-9)
	near(t, "reads", r.ReadsPerQuery, 10, 0)

	config.CPU.Speed, config.Disk = 3, hardware.Disk{}
	r = mustRun(t, config)
	const eagle = 0.018 + 30.0/3961 + 4096/1.859e6 // mean seek, half a turn, one page
	near(t, "throughput on the Eagle", r.Throughput.Mean, 1/(10*(0.001+eagle)), 0.005)
}

func TestOperationalLaws(t *testing.T) {
	w := m1(t)
	for _, manager := range []string{"clock", "ws", "qls"} {
		r := mustRun(t, Config{Workload: w, NCQ: 12, Manager: manager, Frames: 100, Statistics: exactly(1000)})
		x := r.Throughput.Mean
		// The CPU demand comes from table 4.2 and the counts of finished queries, not from the engine's CPU account.
		demand := 0.0
		for i, seconds := range []float64{0.53, 0.67, 2.95, 3.09, 3.47, 3.50} {
			demand += seconds * float64(r.Types[i].Queries) / float64(r.Queries)
		}
		near(t, manager+": CPU utilisation", r.CPUUtil, x*demand, 0.01)
		near(t, manager+": disk utilisation", r.DiskUtil, x*(r.ReadsPerQuery+r.WritesPerQuery)*hardware.Disk{}.MeanService(false).Seconds(), 0.01)
		near(t, manager+": Little's law", x*r.ResponseTime.Mean, 12, 0.015)
	}
}

// meanValues solves a closed network exactly: queueing stations with the given
// demands and numbers of servers, and a think time (Reiser and Lavenberg 1980).
func meanValues(n int, think float64, demands []float64, servers []int) (throughput float64) {
	marginals := make([][]float64, len(demands)) // the chance of each queue length, one customer earlier
	for k := range marginals {
		marginals[k] = []float64{1}
	}
	for customers := 1; customers <= n; customers++ {
		cycle := think
		for k, demand := range demands {
			for j := 1; j <= customers; j++ {
				cycle += demand * float64(j) / float64(min(j, servers[k])) * marginals[k][j-1]
			}
		}
		throughput = float64(customers) / cycle
		for k, demand := range demands {
			next := make([]float64, customers+1)
			next[0] = 1
			for j := 1; j <= customers; j++ {
				next[j] = throughput * demand / float64(min(j, servers[k])) * marginals[k][j-1]
				next[0] -= next[j]
			}
			marginals[k] = next
		}
	}
	return throughput
}

// exponentialQueries makes variants that each read so many pages, after
// exponential CPU bursts, and returns them with their mean CPU time in seconds.
func exponentialQueries(variants, pages int, burst time.Duration) ([]trace.Event, float64) {
	random := rand.New(rand.NewPCG(1, 2))
	var events []trace.Event
	var total time.Duration
	for range variants {
		events = append(events, trace.Event{Op: trace.Begin})
		for _, e := range scanOf(pages, 0) {
			e.CPU = time.Duration(random.ExpFloat64() * float64(burst))
			total += e.CPU
			events = append(events, e)
		}
	}
	return events, total.Seconds() / float64(variants)
}

func TestExponentialServiceAgreesWithMeanValueAnalysis(t *testing.T) {
	const pages, service = 6, 10 * ms
	events, cpu := exponentialQueries(5000, pages, 12*ms)
	w := workloadOf(t, nil, events)
	for _, c := range []struct {
		ncq, cores, disks, channels int
		think                       time.Duration
	}{
		{1, 1, 1, 1, 0}, {2, 1, 1, 1, 0}, {5, 1, 1, 1, 0}, {16, 1, 1, 1, 0},
		{8, 1, 1, 1, 500 * ms}, {6, 3, 1, 2, 0}, {10, 4, 3, 1, 100 * ms},
	} {
		disk := steadyDisk(service)
		disk.Count, disk.Channels, disk.Exponential = c.disks, c.channels, true
		r := mustRun(t, Config{
			Workload: w, NCQ: c.ncq, ThinkTime: c.think, Manager: "fifo", Frames: 64, Statistics: exactly(20_000),
			CPU: hardware.CPU{Cores: c.cores, Quantum: 10 * ms}, Disk: disk,
		})
		demands, servers := []float64{cpu}, []int{c.cores}
		for range c.disks {
			demands, servers = append(demands, pages*service.Seconds()/float64(c.disks)), append(servers, c.channels)
		}
		want, tolerance := meanValues(c.ncq, c.think.Seconds(), demands, servers), 0.01
		if c.disks > 1 { // a scan visits the disks in turn, where the theory picks one at random
			tolerance = 0.03
		}
		near(t, fmt.Sprintf("throughput of %+v", c), r.Throughput.Mean, want, tolerance)
	}
}

// erlangResponse is the mean response time of an M/M/c queue.
func erlangResponse(arrivals, service float64, c int) float64 {
	load, blocking := arrivals*service, 1.0
	for k := 1; k <= c; k++ {
		blocking = load * blocking / (float64(k) + load*blocking)
	}
	waits := blocking / (1 - load/float64(c)*(1-blocking))
	return service + waits*service/(float64(c)-load)
}

func TestOpenArrivalsAgreeWithMMc(t *testing.T) {
	disk := steadyDisk(10 * ms)
	disk.Exponential = true
	config := Config{
		Workload: workloadOf(t, nil, scanOf(1, time.Microsecond)), NCQ: 200, Manager: "fifo", Frames: 400, Statistics: exactly(200_000),
	}
	for _, channels := range []int{1, 4} {
		disk.Channels = channels
		config.Disk, config.ArrivalRate = disk, 70*float64(channels)
		r := mustRun(t, config)
		want := erlangResponse(config.ArrivalRate, 0.010, channels)
		near(t, "response time at the disk", r.ResponseTime.Mean, want, 0.03)
		near(t, "throughput", r.Throughput.Mean, config.ArrivalRate, 0.01)
		if channels == 1 { // in M/M/1 the response time is exponential too
			near(t, "median", r.Percentiles.P50, want*math.Ln2, 0.03)
			near(t, "95th percentile", r.Percentiles.P95, -want*math.Log(0.05), 0.04)
		}
		if r.Overloaded {
			t.Errorf("%d channels at 70%% are reported as overloaded", channels)
		}
	}

	events, cpu := exponentialQueries(50_000, 1, 10*ms)
	config.Workload, config.Sharing, config.CPU.Cores, config.ArrivalRate = workloadOf(t, nil, events), FullSharing, 3, 210
	config.NCQ = 5 // the wait outside counts too
	near(t, "response time at three cores", mustRun(t, config).ResponseTime.Mean, erlangResponse(210, cpu, 3), 0.03)
}

func TestOverloadIsReported(t *testing.T) {
	for _, ncq := range []int{4, 5000} { // the backlog is outside, or inside
		r := mustRun(t, Config{
			Workload: workloadOf(t, nil, scanOf(1, ms)), NCQ: ncq, ArrivalRate: 110, Manager: "fifo", Frames: 8, Disk: steadyDisk(10 * ms),
			Statistics: Statistics{BatchQueries: 500},
		})
		if !r.Overloaded || r.Converged || len(r.Warnings) == 0 {
			t.Errorf("ncq %d: 110 arrivals a second at a capacity of 100 gave %+v", ncq, r)
		}
		near(t, "capacity", r.Throughput.Mean, 100, 0.01)
	}
}

func TestIntervalsCoverTheLongRunMean(t *testing.T) {
	// Two queries of very different size contend for CPU, disk and frames.
	loop := append(scanOf(6, 30*ms), scanOf(6, 30*ms)...)
	config := Config{Workload: workloadOf(t, nil, scanOf(2, 5*ms), loop), NCQ: 4, Manager: "lru", Frames: 16}
	config.Statistics = exactly(1_000_000)
	config.Statistics.AdjustForMix = true
	truth := mustRun(t, config).Throughput.Mean

	const seeds = 400
	// Both are too precise for their first batches, which therefore have to lengthen.
	for _, config.Statistics = range []Statistics{{BatchQueries: 40, Precision: 0.03}, {BatchQueries: 40, Precision: 0.01, AdjustForMix: true}} {
		covered, queries := 0, int64(0)
		for seed := range uint64(seeds) {
			config.Seed = seed + 1
			r := mustRun(t, config)
			if queries += r.Queries; r.Throughput.Low <= truth && truth <= r.Throughput.High {
				covered++
			}
		}
		t.Logf("%+v: %d of %d intervals cover the mean, after %d queries on average", config.Statistics, covered, seeds, queries/seeds)
		near(t, "coverage", float64(covered)/seeds, 0.90, 0.05) // three standard errors
	}
}

func TestAdjustingForTheMixKeepsTheLaws(t *testing.T) {
	config := Config{Workload: m1(t), NCQ: 4, Manager: "qls", Frames: 100, Statistics: exactly(1000)}
	plain := mustRun(t, config)
	config.Statistics.AdjustForMix = true
	r := mustRun(t, config)
	near(t, "CPU time of a query", r.CPUPerQuery, (0.53+0.67+2.95+3.09+3.47+3.50)/6, 0.004)
	near(t, "CPU utilisation", r.CPUUtil, r.Throughput.Mean*r.CPUPerQuery, 1e-9)
	near(t, "Little's law", r.Throughput.Mean*r.ResponseTime.Mean, 4, 0.005)
	if r.Throughput.High-r.Throughput.Low > (plain.Throughput.High-plain.Throughput.Low)/2 {
		t.Errorf("%+v adjusted, %+v plain", r.Throughput, plain.Throughput)
	}
}

func TestBatchesLengthenUpToTheCap(t *testing.T) {
	config := Config{Workload: workloadOf(t, nil, scanOf(1, ms), scanOf(20, ms)), NCQ: 2, Manager: "fifo", Frames: 8}
	config.Statistics = Statistics{BatchQueries: 10, Precision: 0.02, MaxQueries: 100_000}
	r := mustRun(t, config)
	if !r.Converged || r.Queries <= 200 || r.Throughput.High > 1.02*r.Throughput.Mean {
		t.Errorf("after %d queries: converged %v, %+v", r.Queries, r.Converged, r.Throughput)
	}
	config.Statistics.MinQueries = 30_001
	if r = mustRun(t, config); r.Queries < 30_200 {
		t.Errorf("%d queries, fewer than asked for", r.Queries)
	}
	config.Statistics.MaxQueries = 400
	if r = mustRun(t, config); r.Converged || r.Queries != 400 || len(r.Warnings) != 1 {
		t.Errorf("at the cap: %d queries, converged %v, warnings %q", r.Queries, r.Converged, r.Warnings)
	}
}

// constantRepairs is the throughput of n customers who think for an exponential time, and then queue for a constant one.
func constantRepairs(n int, service, think float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1; k < n; k++ {
		term *= float64(n-k) / float64(k) * math.Expm1(float64(k)*service/think)
		sum += term
	}
	return 1 / (service + think/(float64(n)*sum))
}
