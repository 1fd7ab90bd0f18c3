package machine

import (
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// IdleTime is the mean time since boot for which the cores that a process may run on have been idle.
func IdleTime(pid int) (idle time.Duration, isKnown bool) {
	const tick = 10 * time.Millisecond
	var allowed unix.CPUSet
	_ = unix.SchedGetaffinity(pid, &allowed) // on an error there are none
	stat, _ := os.ReadFile("/proc/stat")
	cores := 0
	for line := range strings.Lines(string(stat)) {
		var core, user, nice, system, idleTicks, ioWait int
		_, err := fmt.Sscanf(line, "cpu%d %d %d %d %d %d", &core, &user, &nice, &system, &idleTicks, &ioWait)
		if err == nil && !strings.HasPrefix(line, "cpu ") && allowed.IsSet(core) {
			idle += time.Duration(idleTicks+ioWait) * tick
			cores++
		}
	}
	return idle / time.Duration(max(cores, 1)), cores > 0
}
