package advise

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/saved"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
)

// server is a capture as the second release wrote it. Its transactions take 100us on one core, and read one random
// page of a table through a pool of 256. The drive takes 1ms, and the capture has to guess that it serves 4 at once.
type server struct {
	pages, clients int
	rate           float64 // of random arrivals, or 0 if it is saturated
	after          string  // follows the read
	stall          string  // the CPU time of the first transaction, if that is unusual
	edit           func(*capture.Observation)
}

const fourAtOnce = "hardware.channels=4"

func (s server) capture(t *testing.T) *saved.Capture {
	t.Helper()
	const transactions = 400
	misses := max(0, 1-256/float64(s.pages))
	response := 100e-6 + misses*1e-3
	folder, random := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	text := fmt.Sprintf("dbsim-trace 2\nfields files writes cpu queries server\nfile 0 name=big pages=%d\nfile 1 name=counter pages=1\n", s.pages)
	for i := range transactions {
		text += "begin\n"
		if s.rate > 0 {
			text += fmt.Sprintf("pause length=%.0fus\n", 1+1e6*random.ExpFloat64()*(float64(s.clients)/s.rate-response))
		}
		text += fmt.Sprintf("r 0 %d cpu=%s\n%send\n", random.IntN(s.pages), cmp.Or(when(i == 0, s.stall), "100us"), s.after)
	}
	sweeptest.Write(t, filepath.Join(folder, "q.dbsim"), text)
	o := capture.Observation{Engine: "PostgreSQL", PageSize: 8192, Frames: 256, Cores: 1, Clients: s.clients, Recorded: capture.Recorded{
		Throughput: s.rate, Work: capture.Work{Transactions: transactions, References: transactions, Reads: int64(transactions * misses), Response: transactions * response},
	}}
	if s.rate == 0 {
		o.Recorded.Throughput = float64(s.clients) / response
	}
	o.Recorded.Seconds = transactions / o.Recorded.Throughput
	drive := ""
	if misses > 0 {
		o.Drives = &capture.Drives{SleptOnMiss: 1, Read: 1e-3, Method: capture.ByUnqueued}
		drive = "  read_latency: 1ms # measured\n  write_latency: 1ms # a guess: as long as a read\n"
	}
	if s.edit != nil {
		s.edit(&o)
	}
	sweeptest.Write(t, filepath.Join(folder, "experiment.yaml"), `# A new capture replaces this file unless you edit it.
workload: {queries: {q: {trace: q.dbsim, after_end: extend}}, sharing: full, row_locks: true, pauses: true, ncq: [1, 2]}
hardware:
  disk: nvme
`+drive+`  transfer_rate: 0
  page_size: 8192
statistics: {batch_queries: 64, max_queries: 1280}
`)
	if err := o.Save(folder, overwrite.Guard{}); err != nil {
		t.Fatal(err)
	}
	c, err := saved.Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func (s server) advise(t *testing.T, options Options) *Advice {
	t.Helper()
	t.Parallel()
	a, err := Run(t.Context(), s.capture(t), options)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func printed(a *Advice) string {
	var text strings.Builder
	_ = a.Print(&text)
	return text.String()
}

func says(t *testing.T, a *Advice, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(printed(a), phrase) {
			t.Errorf("%q is not in:\n%s", phrase, printed(a))
		}
	}
}

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.4g, want %.4g", name, got, want)
	}
}

func recommended(t *testing.T, a *Advice) *serverSummary {
	t.Helper()
	r := a.Summary().Recommended
	if r == nil {
		t.Fatal(printed(a))
	}
	return r
}

func withheld(t *testing.T, a *Advice, kind reasonKind, phrases ...string) {
	t.Helper()
	if s := a.Summary(); s.Recommended != nil || s.Unknown[0].Kind != kind || !strings.HasPrefix(printed(a), "No recommendation") {
		t.Fatalf("want none for the reason %s:\n%s", kind, printed(a))
	}
	says(t, a, phrases...)
}

// Three in four transactions read, so one client makes 1/(0.1ms + 0.75ms) a second, and the drive allows 4/0.75ms.
func TestASaturatedLoadIsJudgedByThroughput(t *testing.T) {
	a := server{pages: 1024, clients: 1}.advise(t, Options{Sets: []string{fourAtOnce}})
	for _, run := range a.memoryCurve {
		near(t, fmt.Sprint("the throughput in ", run.config.Frames), run.throughput(), 1/(100e-6+1e-3*(1-float64(run.config.Frames)/1024)), 0.06)
	}
	near(t, "the capacity", *a.Summary().Now.Capacity, 4/0.75e-3, 0.08)
	near(t, "the advised throughput", recommended(t, a).Rate, 10_000, 0.08)
	says(t, a, "raise shared_buffers to 8MB", "Bottleneck at capacity: reads", "% with a data drive twice as fast")
}

// Its experiment is closed, and 30 clients that think for 50ms would never show the drive's limit.
func TestAnOldCaptureOfAnOpenLoadHasHeadroom(t *testing.T) {
	a := server{pages: 1024, clients: 30, rate: 600}.advise(t, Options{Sets: []string{fourAtOnce}})
	s := a.Summary()
	near(t, "the rate", s.Now.Rate, 600, 0)
	near(t, "the capacity", *s.Now.Capacity, 4/0.75e-3, 0.08)
	near(t, "p50", *s.Now.P50, 1.1e-3, 0.05)
	near(t, "the IOPS", *s.Now.IOPS, 450, 0.1)
	// With 128 frames the mean is 15% worse. Two connections would be busy a quarter of the time each, and make arrivals wait.
	if r := recommended(t, a); r.PoolBytes <= 128*8192 || r.Connections < 2 || r.Connections > 8 || *r.IOPS < 450 || *r.P99 > 1.25**s.Now.P99 {
		t.Error(printed(a))
	}
}

// Only a pool of all the pages keeps the drive's 1ms out of p99. At 12,000 a second, 1.2 cores are busy.
func TestWhatMustBeBoughtForMoreTraffic(t *testing.T) {
	a := server{pages: 1024, clients: 30, rate: 4000}.advise(t, Options{
		Sets: []string{"hardware.channels=8"}, Target: Target{{p99, 900e-6}}, Traffic: Traffic{multiple: 3},
	})
	r := recommended(t, a)
	if r.PoolBytes != 8<<20 || r.Cores < 2 || r.Cores > 4 || r.Rate != 12_000 || *r.P99 > 900e-6/(1+validated.latency) || r.NewDrive {
		t.Error(printed(a))
	}
	says(t, a, "At 3x today's traffic, with no change: overloaded", "more than one core")

	folder := t.TempDir()
	page, err := a.Save(output.Folder{Path: folder}, "<shop>")
	if err != nil {
		t.Fatal(err)
	}
	html, _ := os.ReadFile(page)
	order := []string{"Recommendation", "Proposed", "The capture recorded PostgreSQL", "Latency against traffic", "Transactions arrive at random"}
	if !slices.IsSortedFunc(order, func(x, y string) int { return strings.Index(string(html), x) - strings.Index(string(html), y) }) || !strings.Contains(string(html), order[0]) {
		t.Errorf("the page does not have %q in that order", order)
	}
	var file struct{ Now, Recommended map[string]any }
	text, _ := os.ReadFile(filepath.Join(folder, "advice.json"))
	if err := json.Unmarshal(text, &file); err != nil {
		t.Fatal(err)
	}
	now, advised := file.Now, file.Recommended
	for i, value := range []any{now["rate"], now["capacity"], now["p50_s"], now["p99_s"], now["iops"], advised["pool_bytes"], advised["connections"], advised["iops"], advised["p99_s"]} {
		if _, isNumber := value.(float64); !isNumber {
			t.Errorf("promised figure %d is missing from\n%s", i, text)
		}
	}
}

// Half the pool would hold all that the capture saw.
func TestNeverLessMemoryOnADriveThatWasNotSeen(t *testing.T) {
	allInMemory, loose := server{pages: 100, clients: 8, rate: 500}, Target{{p99, 5e-3}}
	t.Run("guessed", func(t *testing.T) {
		a := allInMemory.advise(t, Options{Target: loose})
		if recommended(t, a).PoolBytes != 2<<20 {
			t.Error(printed(a))
		}
		says(t, a, "Cannot tell whether less memory would do", "dbsim measure-disk")
	})
	t.Run("named", func(t *testing.T) {
		says(t, allInMemory.advise(t, Options{Target: loose, Sets: []string{"hardware.disk=nvme"}}), "shared_buffers can go down to 1MB")
	})
}

// 300 a second keep a drive 22% busy even if it serves one at a time, so the capture cannot rule that out. 1,800 would overload it.
func TestAnAnswerThatAGuessChangesIsWithheld(t *testing.T) {
	a := server{pages: 1024, clients: 30, rate: 300}.advise(t, Options{Target: Target{{p99, 10e-3}}, Traffic: Traffic{multiple: 6}})
	withheld(t, a, guessMatters, "queue depth", "dbsim measure-disk", "Headroom: between", "with no change: cannot tell")
	near(t, "the least capacity", *a.Summary().Now.Capacity, 1/0.75e-3, 0.08)
}

func TestACaptureThatCannotBeReliedOnStopsTheAdvice(t *testing.T) {
	for cause, edit := range map[string]func(*capture.Observation){
		"throughput":              func(o *capture.Observation) { o.Recorded.Throughput /= 2 },
		"misses a transaction":    func(o *capture.Observation) { o.Recorded.Reads /= 2 },
		"mean time in the server": func(o *capture.Observation) { o.Recorded.Response *= 2 },
		"p99": func(o *capture.Observation) {
			o.Recorded.Add(capture.Work{Transactions: 800, Reads: 600, Response: 800 * 850e-6})
			o.Load.P99 = 20e-3
		},
	} {
		t.Run(cause, func(t *testing.T) {
			a := server{pages: 1024, clients: 1, edit: edit}.advise(t, Options{})
			withheld(t, a, notReproduced, "does not reproduce the capture: "+cause)
			if strings.Contains(printed(a), "Headroom") || a.Summary().Now.Capacity != nil {
				t.Errorf("it goes on:\n%s", printed(a))
			}
		})
	}
	t.Run("unexplained", func(t *testing.T) {
		a := server{pages: 1024, clients: 1, edit: func(o *capture.Observation) { o.LeftOut.Outside = 1600 }}.advise(t, Options{})
		withheld(t, a, unexplained, "cannot explain 80% of")
	})
}

func TestATargetThatNothingMeetsNamesItsLimit(t *testing.T) {
	slowCommit := func(o *capture.Observation) { o.Recorded.Response += 400 * 2e-3 }
	a := server{pages: 250, clients: 8, rate: 50, after: "w 1 0\nflush\n", edit: slowCommit}.advise(t, Options{Target: Target{{p50, 1e-3}}, Sets: []string{"writes.log_flush=2ms"}})
	withheld(t, a, unreachable, "The limit is flushes of the WAL")
}

// Twenty times the capture would see under 8,000 of the 30,000 pages.
func TestAnExtrapolatedSizeIsNeverAdvised(t *testing.T) {
	a := server{pages: 30_000, clients: 8, rate: 500}.advise(t, Options{Target: Target{{p50, 500e-6}}, Sets: []string{fourAtOnce}})
	withheld(t, a, shortCapture, "times as long")
	for _, run := range a.memoryCurve {
		if a.isExtrapolated(run) != (run.config.Frames > 8000) {
			t.Errorf("%d frames: extrapolated %t", run.config.Frames, a.isExtrapolated(run))
		}
	}
}

func TestAnotherDriveIsAQuestionAndNoCorrection(t *testing.T) {
	a := server{pages: 1024, clients: 1}.advise(t, Options{Sets: []string{fourAtOnce, "hardware.read_latency=4ms"}})
	near(t, "the throughput", a.Summary().Now.Rate, 1/(100e-6+3e-3), 0.05)
	says(t, a, "describe another server")
}

func TestAnUnsteadyMachineWidensMarginsAndBands(t *testing.T) {
	unsteady := func(o *capture.Observation) { o.Steadiness = &capture.Steadiness{Slices: 10, CPUSpread: 0.4} }
	a := server{pages: 250, clients: 1, edit: unsteady}.advise(t, Options{})
	says(t, a, "unsteady during the capture: its speed varied by 40%")
	if band := a.band(a.now); band.High < 1.4*band.Mean || a.margin.traffic < validated.traffic+0.4 {
		t.Errorf("%+v, %+v", band, a.margin)
	}
}

func lightlyLoaded(o *capture.Observation) { o.Recorded.CPU = 400 * 100e-6 }

// At 2,000 a second the core is 20% busy. A busy one is taken to be 1 + 1.5 × 0.7 times as fast, and may be from 1 to 1 + 4.5 × 0.7.
func TestHeadroomFromALightLoadAllowsForIdleCores(t *testing.T) {
	s := server{pages: 250, clients: 16, rate: 2000, edit: lightlyLoaded}
	a := s.advise(t, Options{Target: Target{{p99, 5e-3}}, Traffic: Traffic{multiple: 6}})
	now := a.Summary().Now
	near(t, "the capacity", *now.Capacity, 20_500, 0.1)
	near(t, "the least capacity", now.CapacityLow, 10_000, 0.05)
	near(t, "the most capacity", now.CapacityHigh, 41_500, 0.15)
	// 12,000 a second need a second core if the first gets no faster.
	if recommended(t, a).Cores < 2 {
		t.Error(printed(a))
	}
	says(t, a, "and likely about", "Cannot tell whether 1 core would do", "at a busier time")
}

// The server had 50% of its core, and its clients the other 40% that was in use. If both grow, the core is full at 1/0.9 of the traffic.
func TestClientsOnTheServersCoresLeaveLessHeadroom(t *testing.T) {
	a := server{pages: 250, clients: 16, rate: 5000, edit: func(o *capture.Observation) {
		lightlyLoaded(o)
		o.Unprobed = &capture.Unprobed{IdleShare: new(0.1)}
	}}.advise(t, Options{})
	now := a.Summary().Now
	near(t, "the capacity", *now.Capacity, 5000/0.9, 0.05)
	near(t, "the most capacity", now.CapacityHigh, 10_000, 0.05)
	says(t, a, "other programs (now 40% of the server's cores)")
}

// Some 12 transactions in 400 arrive during the stall, and wait for a time slice. With a second core they would not.
func TestOneOutlierBuysNoCores(t *testing.T) {
	a := server{pages: 250, clients: 16, rate: 200, stall: "30ms"}.advise(t, Options{
		Target: Target{{p99, 1e-3}}, Traffic: Traffic{multiple: 2}, Sets: []string{"hardware.quantum=3ms"},
	})
	withheld(t, a, shortCapture, "took 30 ms of CPU time, and no other more than 0.1 ms")
}

func TestAWaitForACoreBeforeTheFirstStatementFailsNoCheck(t *testing.T) {
	a := server{pages: 250, clients: 8, rate: 500, after: "pause length=400us\n", edit: func(o *capture.Observation) {
		o.Unprobed = &capture.Unprobed{SchedulerDelay: 400e-6}
	}}.advise(t, Options{})
	recommended(t, a)
}

func TestADriveFileThatContradictsTheCaptureStopsTheAdvice(t *testing.T) {
	file := sweeptest.Write(t, filepath.Join(t.TempDir(), "drive.yaml"), "hardware: {disk: nvme, read_latency: 50us, write_latency: 50us, channels: 8}\n")
	s := server{pages: 1024, clients: 1}
	t.Run("alone", func(t *testing.T) {
		withheld(t, s.advise(t, Options{Sets: []string{"hardware.disk=" + file}}), notReproduced, "timed a read at 0.05 ms, but the server's took 1 ms")
	})
	t.Run("meant", func(t *testing.T) {
		says(t, s.advise(t, Options{Sets: []string{"hardware.disk=" + file, "hardware.read_latency=50us"}}), "which is not the captured one")
	})
}
