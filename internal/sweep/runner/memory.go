package runner

import (
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/memory"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/sim"
)

// Bytes that a run allocates.
const perFrame, perPage = 128, 4

// CheckPool returns a check that refuses a pool beyond the memory of this machine.
func CheckPool() func(frames int) error {
	room := memory.Usable()
	return func(frames int) error {
		if need := perFrame * int64(frames); need > room {
			return usererr.Errorf("a run needs about %d MiB for %d frames, and the limit of memory here is %d MiB; lower buffer.frames", need>>20, frames, room>>20)
		}
		return nil
	}
}

// estimateMemory is about the bytes that a run allocates for its pool, its page table and the pages that it draws ahead.
func estimateMemory(config sim.Config) int64 {
	set := compiled.Of(config.Workload)
	return perFrame*int64(config.Frames) + perPage*(int64(copies(config))*int64(len(set.Pages))+int64(config.NCQ)*set.DrawnAhead)
}

// copies counts the copies of the database that are in use at once.
func copies(config sim.Config) int {
	return map[sim.Sharing]int{sim.NoSharing: config.NCQ, sim.HalfSharing: (config.NCQ + 1) / 2, sim.FullSharing: 1}[config.Sharing]
}

// checkMemory takes the bytes that there are, and those that the workloads hold.
func checkMemory(tasks []*task, room, held int64) error {
	for _, t := range tasks {
		if need := held + estimateMemory(t.config); need > room {
			return usererr.Errorf("the run with %s needs about %d MiB for %d frames, and the limit of memory here is %d MiB; lower buffer.frames or workload.ncq",
				t.name(), need>>20, t.config.Frames, room>>20)
		}
	}
	return nil
}
