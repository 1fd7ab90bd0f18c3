package sim

import (
	"math/rand/v2"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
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
			if wait := random.IntN(6); wait < 4 {
				events = append(events, trace.Event{Op: trace.Lock, Row: random.Uint32N(3), Mode: trace.LockMode(wait), CPU: e.CPU})
			} else if random.IntN(4) == 0 {
				events = append(events, trace.Event{Op: pick(random, trace.Flush, trace.Pause, trace.Pause), Page: uint64(3*ms + 59)})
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
	addServer(&c, random)
	c.ManagerParams = randomChoices(t, manager, random)
	for c.Frames = 1; c.Check() != nil; c.Frames++ {
		if c.Frames > 100 {
			t.Fatalf("seed %d: %v", seed, c.Check())
		}
	}
	c.Frames += pick(random, 0, 0, 1, 5, 40)
	c.FreeAtClose = sometimes()
	return c
}

// addServer uses odd times, so that their events seldom tie with a core's.
func addServer(c *Config, random *rand.Rand) {
	c.Pauses, c.MissCPU = pick(random, false, true), pick(random, 0, ms)
	c.Locks = Locks{Rows: pick(random, false, true), DeadlockTimeout: pick(random, 0, 30*ms+1013)}
	c.Locks.RetryCPU, c.WakeCPU = pick(random, 0, 2*ms+211), pick(random, 0, ms+97)
	c.Crowding = Crowding{SwitchCPU: pick(random, 0, ms+53), ColdCPU: pick(random, 0, ms+389), WarmFrames: pick(random, 8, 0)}
	c.IdleSlowdown = IdleSlowdown{Extra: pick(random, 0, 0, 1.5), TracedUtil: 0.5}
	c.OSCache = OSCache{Pages: pick(random, 0, 0, 0, 1, 12, 1000), CopyCPU: pick(random, 0, ms)}
	c.Writes.Checkpoints = Checkpoints{Interval: pick(random, 0, 0, 300*ms+7919), Spread: pick(random, 0, 0.9)}
	if !c.Writes.DBCache {
		c.Writes.LogFlush = pick(random, 0, ms+137, 40*ms+137)
	}
	if c.Manager == "postgres" {
		c.Writes.Background = BackgroundWriter{Delay: pick(random, 0, 20*ms+3571), MaxPages: 3, Multiplier: 2}
	}
	addWALAndWriteBack(c, rand.New(rand.NewPCG(c.Seed, 8)))
}

func addWALAndWriteBack(c *Config, random *rand.Rand) {
	c.Writes.WAL = pick(random, WAL{}, WAL{ChangeBytes: 10, ImageBytes: 100}, WAL{ChangeBytes: 10, Bandwidth: 70_001})
	c.OSCache.DirtyExpire, c.OSCache.DirtyBackground = pick(random, 0, 90*ms+4999), pick(random, 0, 0.3)
	checkpoints := &c.Writes.Checkpoints
	checkpoints.MaxWALBytes, checkpoints.SegmentBytes = pick[int64](random, 0, 1000), 100
	checkpoints.Sync, checkpoints.FlushAfter = pick(random, false, true), pick(random, false, true)
}

// randomChoices picks a value for each of the manager's parameters that has a list of them.
func randomChoices(t *testing.T, manager string, random *rand.Rand) map[string]string {
	spec, err := bufmgr.Lookup(manager)
	if err != nil {
		t.Fatal(err)
	}
	params := map[string]string{}
	for _, p := range spec.Params {
		if p.Kind == param.Choice {
			params[p.Name] = pick(random, p.Choices...)
		}
	}
	return params
}

func timedManagers() (names []string) {
	for _, spec := range bufmgr.Specs() {
		if !spec.NeedsFuture {
			names = append(names, spec.Name)
		}
	}
	return names
}
