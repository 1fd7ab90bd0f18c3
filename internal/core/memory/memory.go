// Package memory tells how much memory the process has and may have.
package memory

import (
	"math"
	"os"
	"regexp"
	"runtime/metrics"
	"strconv"
)

// Usable is the least of the machine's memory and the caps on this process,
// as far as Linux tells them. Elsewhere the files are absent and there is no limit.
func Usable() int64 {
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

// Live is the bytes that the last garbage collection found in use.
func Live() int64 { return metric("/gc/heap/live:bytes") }

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
