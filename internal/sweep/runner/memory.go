package runner

import (
	"math"
	"os"
	"regexp"
	"strconv"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/sim"
)

// estimateMemory is about the bytes that a run allocates for its pool, its page table and its redrawn queries.
func estimateMemory(config sim.Config) int64 {
	const perFrame, perPage, perStep = 128, 4, 48
	set, redrawn := compiled.Of(config.Workload), 0.0
	if set.Sequel != nil {
		redrawn = float64(config.NCQ) * set.Mean(func(q *compiled.Query) float64 { return float64(len(q.Steps)) })
	}
	return perFrame*int64(config.Frames) + perPage*int64(copies(config))*int64(len(set.Pages)) + perStep*int64(redrawn)
}

// copies counts the copies of the database that are in use at once.
func copies(config sim.Config) int {
	return map[sim.Sharing]int{sim.NoSharing: config.NCQ, sim.HalfSharing: (config.NCQ + 1) / 2, sim.FullSharing: 1}[config.Sharing]
}

// usableMemory is the least of the machine's memory and the caps on this process,
// as far as Linux tells them. Elsewhere the files are absent and there is no limit.
func usableMemory() int64 {
	number := func(path, pattern string, unit int64) int64 {
		contents, _ := os.ReadFile(path)
		if found := regexp.MustCompile(pattern).FindSubmatch(contents); found != nil {
			if n, err := strconv.ParseInt(string(found[1]), 10, 64); err == nil {
				return n * unit
			}
		}
		return math.MaxInt64
	}
	addresses := number("/proc/self/limits", `Max address space +(\d+)`, 1)
	if addresses < math.MaxInt64 {
		const always = 64 << 20 // the runtime has reserved this much for the heap already
		addresses = always + max(0, addresses-number("/proc/self/status", `VmSize:\s+(\d+)`, 1024))
	}
	return min(addresses, number("/proc/self/limits", `Max data size +(\d+)`, 1),
		number("/proc/meminfo", `MemTotal:\s+(\d+)`, 1024), number("/sys/fs/cgroup/memory.max", `^(\d+)`, 1))
}

func checkMemory(tasks []*task, room int64) error {
	for _, t := range tasks {
		if need := estimateMemory(t.config); need > room {
			return usererr.Errorf("the run with %s needs about %d MiB for %d frames, and the limit of memory here is %d MiB; lower buffer.frames or workload.ncq",
				t.name(), need>>20, t.config.Frames, room>>20)
		}
	}
	return nil
}
