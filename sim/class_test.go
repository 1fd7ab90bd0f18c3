package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/trace"
)

func only(name string) map[string]float64 { return map[string]float64{name: 1} }

func randomDisk(service time.Duration) hardware.Disk {
	disk := steadyDisk(service)
	disk.Exponential = true
	return disk
}

// network has two types, a and b, that visit a CPU and a disk. With its short quantum the CPU is
// shared equally, and the disk is exponential, so the network has a product form. Demands are by type and station.
func network(t *testing.T, classes ...Class) (Config, [2][2]float64) {
	short, shortCPU := exponentialQueries(2000, 2, 4*ms)
	long, longCPU := exponentialQueries(2000, 5, 14*ms)
	return Config{
		Workload: workloadOf(t, nil, short, long), Classes: classes, Manager: "fifo", Frames: 256,
		CPU: hardware.CPU{Quantum: ms / 5}, Disk: randomDisk(10 * ms), Statistics: exactly(60_000),
	}, [2][2]float64{{shortCPU, 0.020}, {longCPU, 0.050}}
}

// twoClassMeanValues is exact mean-value analysis (Reiser and Lavenberg 1980). Residence times are by class and station.
func twoClassMeanValues(users [2]int, think [2]float64, demands [2][2]float64) (throughputs [2]float64, residence [2][2]float64) {
	queues := map[[2]int][2]float64{}
	for a := 0; a <= users[0]; a++ {
		for b := 0; b <= users[1]; b++ {
			var lengths [2]float64
			for class, n := range [2]int{a, b} {
				fewer := [2]int{a, b}
				fewer[class]--
				for k := range lengths {
					residence[class][k] = demands[class][k] * (1 + queues[fewer][k])
				}
				throughputs[class] = float64(n) / (think[class] + residence[class][0] + residence[class][1])
				for k := range lengths {
					lengths[k] += throughputs[class] * residence[class][k]
				}
			}
			queues[[2]int{a, b}] = lengths
		}
	}
	return throughputs, residence
}

func expectResidence(t *testing.T, class ClassResult, demands, residence [2]float64) {
	t.Helper()
	spent := class.TimeSpent
	near(t, class.Name+": response time", class.ResponseTime, residence[0]+residence[1], 0.03)
	near(t, class.Name+": CPU time", spent.CPU, demands[0], 0.01)
	near(t, class.Name+": time at the CPU", spent.CPU+spent.CoreWait, residence[0], 0.04)
	near(t, class.Name+": time at the disk", spent.Reads, residence[1], 0.04)
}

func TestClosedClassesAgreeWithMeanValueAnalysis(t *testing.T) {
	config, demands := network(t, Class{Name: "web", Mix: only("a"), NCQ: 6, ThinkTime: 200 * ms}, Class{Name: "reports", Mix: only("b"), NCQ: 2})
	throughputs, residence := twoClassMeanValues([2]int{6, 2}, [2]float64{0.2, 0}, demands)
	r := mustRun(t, config)
	for i, class := range r.Classes {
		near(t, class.Name+": throughput", class.Throughput.Mean, throughputs[i], 0.015)
		near(t, class.Name+": reads", class.ReadsPerQuery.Mean, demands[i][1]/0.010, 1e-9)
		expectResidence(t, class, demands[i], residence[i])
		expect(t, "the figures of its one type", r.Types[i].Throughput, class.Throughput)
	}
	near(t, "the classes together", r.Classes[0].Throughput.Mean+r.Classes[1].Throughput.Mean, r.Throughput.Mean, 1e-9)
}

// The open class takes its share of each station, and the closed one has the rest (Lazowska and others 1984, section 7.4.3).
func TestAnOpenAndAClosedClassAgreeWithTheMixedNetwork(t *testing.T) {
	const rate, users = 18.0, 3
	config, demands := network(t, Class{Name: "web", Mix: only("a"), NCQ: 100, ArrivalRate: rate}, Class{Name: "reports", Mix: only("b"), NCQ: users})
	var stretched [2][2]float64
	for class := range demands {
		for k := range demands[class] {
			stretched[class][k] = demands[class][k] / (1 - rate*demands[0][k])
		}
	}
	throughputs, residence := twoClassMeanValues([2]int{0, users}, [2]float64{}, stretched)
	for k := range residence[0] {
		residence[0][k] = stretched[0][k] * (1 + throughputs[1]*residence[1][k])
	}
	r := mustRun(t, config)
	near(t, "open throughput", r.Classes[0].Throughput.Mean, rate, 0.015)
	near(t, "closed throughput", r.Classes[1].Throughput.Mean, throughputs[1], 0.015)
	for i, class := range r.Classes {
		expectResidence(t, class, demands[i], residence[i])
	}
}

// singleServer has one exponential read of 10ms for each query.
func singleServer(t *testing.T, classes ...Class) Config {
	return Config{Workload: workloadOf(t, nil, scanOf(1, time.Microsecond)), Classes: classes, Manager: "fifo", Frames: 400, Disk: randomDisk(10 * ms)}
}

// Cobham (1954): without preemption, a class waits for the residual service over (1 - higher loads)(1 - those and its own).
func TestPrioritiesAgreeWithCobhamsFormula(t *testing.T) {
	config := withLimit(singleServer(t,
		Class{Name: "middle", NCQ: 100, ArrivalRate: 20, Priority: 1}, Class{Name: "low", NCQ: 100, ArrivalRate: 25}, Class{Name: "high", NCQ: 100, ArrivalRate: 25, Priority: 7},
	), 1)
	config.Statistics = exactly(400_000)
	r := mustRun(t, config)
	const residual = 0.7 * 0.010
	for i, want := range []float64{residual / 0.75 / 0.55, residual / 0.55 / 0.30, residual / 0.75} {
		near(t, r.Classes[i].Name+": wait for admission", r.Classes[i].TimeSpent.Admission, want, 0.04)
	}
	expect(t, "caveats", hasCaveat(r, PriorityUnused), false)
	config.LoadControl, config.LoadControlParams, config.Statistics = "", nil, exactly(2000)
	expect(t, "priorities without a limit are unused", hasCaveat(mustRun(t, config), PriorityUnused), true)
}

func hasCaveat(r Result, kind CaveatKind) bool {
	return slices.ContainsFunc(r.Caveats, func(c Caveat) bool { return c.Kind == kind })
}

// With geometric bursts of mean b, the response time of M/M/1 is b times as long.
func TestBurstsAgreeWithTheBatchArrivalQueue(t *testing.T) {
	config := singleServer(t, Class{Name: "bursty", NCQ: 3, ArrivalRate: 50, Burst: 4})
	config.Statistics = exactly(400_000)
	r := mustRun(t, config)
	near(t, "throughput", r.Throughput.Mean, 50, 0.01)
	near(t, "response time", r.ResponseTime.Mean, 4*0.020, 0.04)
	expect(t, "overloaded", r.Overloaded, false)
}

func TestAClassKeepsItsQueriesWhenAnotherChanges(t *testing.T) {
	set := compiled.Of(workloadOf(t, nil, queriesOf(scanOf(1, ms), scanOf(2, ms), scanOf(3, ms)), scanOf(1, ms)))
	ordersOfWeb := func(classes ...Class) (orders []string) {
		var c clock
		var taken []int
		a := newArrivals(&c, set, 1, Config{Classes: classes}, func(slot int, o *querySpec) {
			taken = append(taken, slot)
			if classes[o.class].Name == "web" {
				orders = append(orders, fmt.Sprint(o.turn, o.arrived))
			}
		})
		for slot := range a.bySlot {
			a.refill(slot)
		}
		for len(orders) < 200 {
			at, _, class, sequence := c.pop()
			c.now = at
			a.arrive(class, sequence)
			for len(taken) > 0 {
				slot := taken[0]
				taken = taken[1:]
				a.refill(slot)
			}
		}
		return orders[:200]
	}
	web := Class{Name: "web", NCQ: 2, ArrivalRate: 100}
	alone := ordersOfWeb(web)
	expect(t, "beside another class", ordersOfWeb(Class{Name: "other", Mix: only("a"), NCQ: 5, ArrivalRate: 300, Burst: 2}, web), alone)
}

// The two read the same trace at the same pace. If they ran in step, one would find all the pages of the other.
func TestClassesThatShareATraceDoNotRunInStep(t *testing.T) {
	var variants [][]trace.Event
	for page := range uint64(1000) {
		variants = append(variants, []trace.Event{{Page: page, CPU: ms}})
	}
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, queriesOf(variants...)), Classes: []Class{{Name: "x", NCQ: 1}, {Name: "y", NCQ: 1}},
		Sharing: FullSharing, Manager: "lru", Frames: 10, Disk: steadyDisk(ms), Statistics: exactly(2000),
	})
	near(t, "hit ratio", r.HitRatio, 0, 0)
}

func TestAnOverloadedClassIsMarkedAndHasNoPercentiles(t *testing.T) {
	config := singleServer(t, Class{Name: "fine", Mix: only("a"), NCQ: 50, ArrivalRate: 20}, Class{Name: "flood", Mix: only("b"), NCQ: 2, ArrivalRate: 120})
	config.Workload = workloadOf(t, nil, scanOf(1, time.Microsecond), scanOf(1, time.Microsecond))
	config.Statistics = Statistics{PrecisionOf: "response_p99_s.flood"}
	r := mustRun(t, config)
	fine, flood := r.Classes[0], r.Classes[1]
	expect(t, "marks", []bool{r.Overloaded, fine.Overloaded, flood.Overloaded, hasCaveat(r, ClassOverloaded)}, []bool{true, false, true, true})
	expect(t, "its percentiles, its type's and the whole's", []Percentiles{flood.Percentiles, flood.PercentilesHigh, r.Types[1].Percentiles, r.Percentiles}, make([]Percentiles, 4))
	if fine.PercentilesHigh.P99 == 0 || r.Types[0].Percentiles.P99 == 0 || r.Series.Has("response_p99_s.flood") || !r.Series.Has("response_p99_s.fine") {
		t.Errorf("the other class has %+v, and the series are %v", fine, r.Series.Plain)
	}
	near(t, "what is left for it", flood.Throughput.Mean, 80, 0.03)
}

func TestASlowClassIsMeasuredLongEnoughOrMarked(t *testing.T) {
	config := singleServer(t, Class{Name: "web", NCQ: 50, ArrivalRate: 50}, Class{Name: "slow", NCQ: 1, ThinkTime: time.Minute})
	config.Statistics = Statistics{BatchQueries: 50, Precision: 0.1}
	if r := mustRun(t, config); r.Classes[1].Queries < minRareQueries || !r.Converged {
		t.Errorf("%d queries of it, and the warnings %q", r.Classes[1].Queries, r.Warnings)
	}
	config.Statistics.MaxQueries = 20_000
	r := mustRun(t, config)
	if !hasCaveat(r, SlowClass) || r.Converged || r.Classes[1].PercentilesHigh != (Percentiles{}) {
		t.Errorf("at the cap: %+v, and the warnings %q", r.Classes[1], r.Warnings)
	}
}

func TestEveryManagerAndControllerRunsClasses(t *testing.T) {
	classes := []Class{
		{Name: "short", Mix: map[string]float64{"I": 1, "II": 1}, NCQ: 6, ArrivalRate: 0.2, Priority: 1},
		{Name: "long", Mix: map[string]float64{"III": 1, "V": 1}, NCQ: 5, ThinkTime: time.Second},
	}
	base := Config{Workload: m1(t), Classes: classes, Manager: "clock", Frames: 80, Statistics: exactly(100)}
	var configs []Config
	for _, manager := range timedManagers() {
		configs = append(configs, base)
		configs[len(configs)-1].Manager = manager
	}
	for _, rule := range loadctl.Specs() {
		configs = append(configs, base)
		configs[len(configs)-1].LoadControl = rule.Name
	}
	for _, config := range configs {
		r := mustRun(t, config)
		short, long := r.Classes[0], r.Classes[1]
		if short.Queries != r.Types[0].Queries+r.Types[1].Queries || short.Queries*long.Queries == 0 || short.Queries+long.Queries != 100 {
			t.Errorf("%s %s: %d and %d queries, of the types %+v", config.Manager, config.LoadControl, short.Queries, long.Queries, r.Types)
		}
	}
}

func TestClassesFillALargePoolWithoutTiming(t *testing.T) {
	config := Config{
		Workload: workloadOf(t, []trace.File{{Name: "x"}, {Name: "y"}}, scanOf(30, ms), []trace.Event{{File: 1, CPU: ms}}),
		Classes:  []Class{{Name: "p", Mix: only("a"), NCQ: 2, ArrivalRate: 5}, {Name: "q", Mix: only("b"), NCQ: 1, ThinkTime: 100 * ms}, {Name: "idle"}},
		Sharing:  FullSharing, Manager: "lru", Frames: 31, Statistics: Statistics{UntimedFrom: 1},
	}
	expect(t, "frames filled", mustStart(t, config).buffer.pool.Resident(), 31)
	r := mustRun(t, config)
	near(t, "rate", r.Classes[0].Throughput.Mean, 5, 0.05)
	expect(t, "warnings", r.Warnings, nil)
}

func TestWrongClassesAndPhasesAreRefused(t *testing.T) {
	busy := Class{Name: "busy", NCQ: 2, Priority: 1}
	with := func(edit func(*Config), classes ...Class) Config {
		config := singleServer(t, classes...)
		edit(&config)
		return config
	}
	for want, config := range map[string]Config{
		"can never be admitted, since":    singleServer(t, busy, Class{Name: "x", ArrivalRate: 1}),
		"class x can never be admitted: ": withLimit(singleServer(t, busy, Class{Name: "x", NCQ: 1}), 2),
		"name of its own":                 singleServer(t, busy, busy),
		"no think time":                   singleServer(t, Class{Name: "x", NCQ: 1, ArrivalRate: 1, ThinkTime: ms}),
		"come in bursts":                  singleServer(t, Class{Name: "x", NCQ: 1, Burst: 2}),
		"can name only":                   singleServer(t, Class{Name: "x", NCQ: 1, Mix: only("z")}),
		"a weight above 0":                singleServer(t, Class{Name: "x", NCQ: 1, Mix: map[string]float64{"a": math.NaN()}}),
		"for each class":                  with(func(c *Config) { c.NCQ = 3 }, busy),
		"response_p99_s.busy":             with(func(c *Config) { c.Statistics.PrecisionOf = "response_p99_s.bussy" }, busy),
		"which does not exist":            with(func(c *Config) { c.Phases = []Phase{{Length: ms, Classes: []Class{{Name: "x"}}}} }, busy),
		"to warm up on":                   with(func(c *Config) { c.Phases = []Phase{{Length: ms, Classes: []Class{{Name: "busy"}}}, {Length: ms}} }, busy),
		"must last":                       with(func(c *Config) { c.Phases = []Phase{{}} }, busy),
	} {
		if err := config.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := withLimit(singleServer(t, busy, Class{Name: "x", NCQ: 1}), 3).Check(); err != nil {
		t.Errorf("with room for one more: %v", err)
	}
}
