package disktiming

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// Keys returns the part of an experiment file under which a simulated drive has these rates.
func (r Rates) Keys(pageSize int) string {
	page := float64(pageSize)
	bytesPerSecond := max(r.Blocks*Block, page*max(r.Reads, r.Writes, r.DeepReads))
	spell := func(seconds float64) string {
		return strings.Replace(time.Duration(max(0, seconds)*1e9).Round(100*time.Nanosecond).String(), "µ", "u", 1)
	}
	latency := func(rate float64) string { return spell(1/rate - page/bytesPerSecond) }
	return fmt.Sprintf(`hardware:
  disk: nvme # a drive without seeks; the next keys replace all its figures
  page_size: %d
  read_latency: %s # %.0f reads a second, one at a time
  write_latency: %s # %.0f writes a second, one at a time
  channels: %.0f # %.0f reads a second, %d at a time
  iops: %.0f
  transfer_rate: %.1f # megabytes a second, in order
writes:
  log_flush: %s
`, pageSize, latency(r.Reads), r.Reads, latency(r.Writes), r.Writes, max(1, math.Ceil(r.DeepReads/r.Reads)), r.DeepReads, deepQueue,
		math.Ceil(max(r.Reads, r.Writes, r.DeepReads)), max(0.1, bytesPerSecond/1e6), spell(1/r.Flushes))
}
