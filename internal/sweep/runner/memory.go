package runner

import (
	"github.com/dbsim/dbsim/internal/core/memory"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/sim"
)

// Memory is the bytes that this process may take, and those that it holds already, mostly in workloads.
type Memory struct{ limit, held int64 }

// MemoryNow asks the system.
func MemoryNow() Memory { return Memory{memory.Usable(), memory.Live()} }

// Check refuses a run that would not fit even by itself.
func (m Memory) Check(c sim.Config) error {
	if need := m.held + c.Memory(); need > m.limit {
		return usererr.Errorf("a run with manager=%s ncq=%d needs about %d MiB for %d frames, and the limit of memory here is %d MiB; "+
			"lower buffer.frames or workload.ncq, or allow more memory", c.Manager, c.NCQ, need>>20, c.Frames, m.limit>>20)
	}
	return nil
}

func (m Memory) checkAll(tasks []*task) error {
	for _, t := range tasks {
		if err := m.Check(t.config); err != nil {
			return err
		}
	}
	return nil
}

// memory returns the bytes that the cohort is to take of those that there
// are, and whether that lets it keep all its simulations from round to round.
func (c cohort) memory(room int64) (need int64, allFit bool) {
	var sum, most int64
	for _, t := range c {
		own := t.config.Memory()
		sum += own
		most = max(most, own)
	}
	if len(c) == 1 || sum <= room/2 {
		return sum, true
	}
	return most, false
}
