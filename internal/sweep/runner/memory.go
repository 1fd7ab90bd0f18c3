package runner

import (
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/sim"
)

// estimateMemory is about the bytes that a run allocates for its pool, its page table and the pages that it draws ahead.
func estimateMemory(config sim.Config) int64 {
	const perFrame, perPage = 128, 4
	set := compiled.Of(config.Workload)
	return perFrame*int64(config.Frames) + perPage*(int64(copies(config))*int64(len(set.Pages))+int64(config.NCQ)*set.DrawnAhead)
}

// copies counts the copies of the database that are in use at once.
func copies(config sim.Config) int {
	return map[sim.Sharing]int{sim.NoSharing: config.NCQ, sim.HalfSharing: (config.NCQ + 1) / 2, sim.FullSharing: 1}[config.Sharing]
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
