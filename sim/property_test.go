package sim

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/trace"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

var randomFiles = []trace.File{
	{Name: "table", Pages: 60}, {Name: "index", Kind: trace.Index}, {Name: "result", Kind: trace.Result},
	{Name: "temp", Kind: trace.Temporary}, {Name: "scratch", Kind: trace.Scratch},
}

// randomQuery has a few phases, each of which opens some files and mixes scans, repeats and random references.
func randomQuery(random *rand.Rand) []trace.Event {
	events := []trace.Event{{Op: trace.Begin, Query: &trace.QueryInfo{HotSet: 1 + random.IntN(6)}}}
	exists := map[[2]uint64]bool{}
	for range 1 + random.IntN(3) {
		files := random.Perm(len(randomFiles))[:1+random.IntN(3)]
		for instance, file := range files {
			hint := &trace.Hint{Pattern: pick(random, trace.Patterns()...), Size: 1 + random.IntN(3), Policy: pick(random, trace.Policies()...)}
			events = append(events, trace.Event{Op: trace.Open, File: trace.FileID(file), Instance: uint16(instance), Hint: hint})
		}
		for range 1 + random.IntN(6) {
			instance := random.IntN(len(files))
			e := trace.Event{
				File: trace.FileID(files[instance]), Instance: uint16(instance), Page: random.Uint64N(6),
				Op: pick(random, trace.Read, trace.Read, trace.Write), CPU: pick(random, 0, ms, 7*ms),
			}
			stride, length := random.Uint64N(2), pick(random, 1, 1, 4, 4, 24)
			if e.Op == trace.Write {
				length = min(length, 4)
			}
			for range length {
				key := [2]uint64{uint64(e.File), e.Page}
				e.Fresh = e.Op == trace.Write && files[instance] >= 2 && !exists[key]
				exists[key] = true
				events = append(events, e)
				e.Page += stride
			}
		}
		for instance, file := range files {
			events = append(events, trace.Event{Op: trace.Close, File: trace.FileID(file), Instance: uint16(instance)})
		}
	}
	return append(events, trace.Event{Op: trace.End, CPU: ms})
}

// randomConfig turns features on at random, in a pool at or a little above the smallest that is accepted.
func randomConfig(t *testing.T, manager string, seed uint64) Config {
	random := rand.New(rand.NewPCG(seed, 7))
	sometimes := func() bool { return random.IntN(3) == 0 }
	c := Config{
		Seed: seed, Manager: manager, NCQ: 1 + random.IntN(9),
		Workload: workloadOf(t, randomFiles, randomQuery(random), randomQuery(random), randomQuery(random)),
		Sharing:  pick(random, NoSharing, HalfSharing, FullSharing), FixedCopies: sometimes(), PrivateTemporaries: sometimes(),
		Deactivation: pick(random, Faulting, LeastCPU), LoadControl: pick(random, loadctl.Specs()...).Name,
		CPU:        hardware.CPU{Cores: pick(random, 1, 1, 3), Quantum: pick(random, 2*ms, 100*ms), Speed: pick(random, 1, 1, 2.5)},
		Disk:       pick(random, hardware.Disks()...).Model,
		Prefetch:   Prefetch{Depth: pick(random, 0, 0, 4), Prepurge: sometimes()},
		Writes:     Writes{MaxAge: pick(random, 0, 0, 20*ms), DropTemporaries: sometimes(), DBCache: sometimes()},
		Statistics: Statistics{Batches: 4, BatchQueries: 10, MaxQueries: 40, WarmUp: 5},
	}
	c.Disk.Count = pick(random, 1, 1, 3)
	if c.Writes.DBCache {
		c.Writes.AbortRate = pick(random, 0, 0.3)
	}
	if c.LoadControl == "feedback" || c.LoadControl == "l=s" {
		c.LoadControlParams = map[string]string{"interval": "20ms", "samples": "3"}
	}
	if sometimes() {
		c.ThinkTime = 50 * ms
	} else if sometimes() {
		c.ArrivalRate = 5
	}
	for c.Frames = 1; c.Check() != nil; c.Frames++ {
		if c.Frames > 100 {
			t.Fatalf("seed %d: %v", seed, c.Check())
		}
	}
	c.Frames += pick(random, 0, 0, 1, 5, 40)
	return c
}

// shadow follows the contents of pages through frames, disk and safe. Every
// modification makes a new version.
type shadow struct {
	e        *engine
	fail     func(format string, args ...any)
	frames   []contents
	evicted  []contents // by frame: the page on its way out
	disk     map[bufmgr.Page]int
	latest   map[bufmgr.Page]int // what a reader must find
	private  map[int]bool        // versions not committed
	versions int
	carried  int // the version that was committed last
}

type contents struct {
	page          bufmgr.Page
	version       int
	full, unsaved bool
	ownCopy       bool // of a transaction
}

func newShadow(e *engine, fail func(string, ...any)) *shadow {
	s := &shadow{
		e: e, fail: fail, frames: make([]contents, e.config.Frames), evicted: make([]contents, e.config.Frames),
		disk: map[bufmgr.Page]int{}, latest: map[bufmgr.Page]int{}, private: map[int]bool{},
	}
	e.buffer.audit = s.observe
	return s
}

func (s *shadow) observe(action auditAction, f bufmgr.Frame, q *query) {
	now := &s.frames[f]
	switch action {
	case replaced:
		if s.evicted[f].unsaved {
			s.fail("frame %d is reused before the page evicted from it is written", f)
		}
		if now.ownCopy {
			s.fail("a page of an update set is evicted from frame %d", f)
		}
		page := s.e.buffer.pool.Page(f)
		s.evicted[f], *now = *now, contents{page: page, full: true, ownCopy: int(uint32(page)) >= s.e.layout.updateStart(0)}
	case readStarted:
		if s.evicted[f].unsaved {
			s.fail("frame %d is read into before the dirty page in it is written", f)
		}
		if !now.unsaved && s.disk[now.page] != s.latest[now.page] {
			s.fail("page %x is read from the disk at version %d, but version %d was written", now.page, s.disk[now.page], s.latest[now.page])
		}
	case writeStarted:
		if s.e.buffer.frames[f].loading {
			now = &s.evicted[f]
		}
		if s.private[now.version] {
			s.fail("uncommitted version %d reaches the database", now.version)
		}
		if now.version != 0 {
			s.disk[now.page] = now.version
		}
		now.unsaved = false
	case modified:
		s.versions++
		now.version, now.unsaved = s.versions, true
		if inDatabase := q.step.Kind <= trace.Index; inDatabase && s.e.config.Writes.DBCache {
			s.private[now.version] = true
		} else {
			s.latest[now.page] = now.version
		}
	case committed:
		s.carried = now.version
		delete(s.private, now.version)
	case installed:
		now.version, now.unsaved, s.latest[now.page] = s.carried, true, s.carried
	case dropped:
		if now.unsaved && !now.ownCopy && !s.e.buffer.frames[f].transient {
			s.fail("dirty page %x is dropped", now.page)
		}
		if now.unsaved {
			s.latest[now.page] = s.disk[now.page]
		}
		*now = contents{}
	}
}

// checkEnd wants every page's last version on the disk, on its way there, or in a frame that is marked dirty.
func (s *shadow) checkEnd() {
	kept := map[int]bool{}
	for f, now := range s.frames {
		kept[now.version] = s.e.buffer.pool.Dirty(bufmgr.Frame(f))
		kept[s.evicted[f].version] = s.evicted[f].unsaved && s.e.buffer.frames[f].loading
	}
	for page, version := range s.latest {
		if s.disk[page] != version && !kept[version] {
			s.fail("version %d of page %x is lost", version, page)
		}
	}
}

// checkPins recounts who pins each frame.
func (s *shadow) checkPins() {
	used := make([]bool, len(s.frames))
	for i := range s.e.scheduler.queries {
		q := &s.e.scheduler.queries[i]
		if q.program != nil && q.pinned != bufmgr.NoFrame {
			used[q.pinned] = true
		}
	}
	if s.e.dbCache != nil {
		for _, t := range s.e.dbCache.transactions {
			for _, u := range t.updates {
				used[u.frame] = true
			}
		}
	}
	for f, state := range s.e.buffer.frames {
		if want := used[f] || state.loading || state.write == issued; s.e.buffer.pool.Pinned(bufmgr.Frame(f)) != want {
			s.fail("frame %d: pinned is not %v", f, want)
		}
	}
}

func timedManagers() (names []string) {
	for _, spec := range bufmgr.Specs() {
		if !spec.NeedsFuture {
			names = append(names, spec.Name)
		}
	}
	return names
}

// The pool itself refuses a pinned victim, and counts its frames when a run ends.
func TestRandomRunsEndAndLoseNothing(t *testing.T) {
	for m, manager := range timedManagers() {
		seeds := 60
		if spec, _ := bufmgr.Lookup(manager); spec.NeedsHints || manager == "ws" || manager == "clock" {
			seeds = 400
		}
		for i := range seeds {
			seed := uint64(1000*m + i)
			config := randomConfig(t, manager, seed)
			fail := func(format string, args ...any) {
				t.Fatalf("%s\n%+v", fmt.Sprintf(format, args...), config)
			}
			e, err := newEngine(config)
			if err != nil {
				fail("%v", err)
			}
			s := newShadow(e, fail)
			if err := e.run(context.Background()); err != nil {
				fail("%v", err)
			}
			s.checkEnd()
			s.checkPins()
			if r := e.result(); r.Queries != 40 || !(r.Throughput.Mean > 0) || r.Throughput.Mean > r.CPUBound*(1+1e-9) || r.MeanMPL > float64(config.NCQ)+1e-9 {
				fail("%+v", r)
			}
		}
	}
}

// The fast path is checked against the plain one, which takes a reference at a time.
func TestFastPathChangesNothing(t *testing.T) {
	for m, manager := range timedManagers() {
		for i := range 20 {
			config := randomConfig(t, manager, uint64(1000*m+i))
			// Ties between cores, or between a core and a disk of fixed speed, may go either way.
			config.CPU.Cores, config.Disk = 1, hardware.Disk{}
			config.Writes.MaxAge, config.LoadControl, config.LoadControlParams = 0, "", nil
			plain, err := newEngine(config)
			if err != nil {
				t.Fatal(err)
			}
			plain.slowPathOnly = true
			for slot := range plain.scheduler.queries {
				plain.scheduler.queries[slot].slowPath = true
			}
			if err := plain.run(context.Background()); err != nil {
				t.Fatal(err)
			}
			want, got := plain.result(), mustRun(t, config)
			if want.Events = got.Events; !reflect.DeepEqual(got, want) {
				t.Fatalf("%+v\nfast:  %+v\nplain: %+v", config, got, want)
			}
		}
	}
}

func TestATimelineChangesNothing(t *testing.T) {
	config := Config{Workload: m1(t), NCQ: 12, Frames: 100, LoadControl: "feedback", Statistics: exactly(100)}
	for _, config.Manager = range []string{"clock", "ws", "qls"} {
		config.Timeline = 0
		want := mustRun(t, config)
		config.Timeline = 200 * time.Second
		got := mustRun(t, config)
		for _, sample := range got.Timeline.Samples {
			held := 0
			for _, frames := range sample.Frames {
				held += frames
			}
			if held > 100 || sample.Active+sample.Waiting != 12 || sample.Time > 50*time.Second && held == 0 && sample.DiskQueue > 1 {
				t.Fatalf("%s: %+v", config.Manager, sample)
			}
		}
		if len(got.Timeline.Samples) != timelineSamples+1 || len(got.Timeline.Changes) < 24 {
			t.Errorf("%s: %d samples and %d changes", config.Manager, len(got.Timeline.Samples), len(got.Timeline.Changes))
		}
		if got.Timeline, got.Events = nil, want.Events; !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\nwith:    %+v\nwithout: %+v", config.Manager, got, want)
		}
	}
}
