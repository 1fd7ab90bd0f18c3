package advise

import (
	"fmt"
	"math"
	"strconv"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/saved"
)

// figure keeps three digits, or the whole part if that has more.
func figure(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return digits(x, 3)
}

func digits(x float64, n int) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.*g", n, x), 64) // it has just been written
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func times(multiple float64) string { return digits(multiple, 2) + "x" }

// duration takes NaN for the response time of an overloaded server.
func duration(seconds float64) string {
	if math.IsNaN(seconds) {
		return "overloaded"
	}
	return figure(1000*seconds) + " ms"
}

var count = capture.Count

func (a *Advice) bytes(pages int) int64 { return int64(pages) * int64(a.today.Disk.PageSize) }

// size is as postgresql.conf has it: a whole number of kB, MB or GB, each 1,024 of the one before.
func (a *Advice) size(pages int) string { return spellBytes(a.bytes(pages)) }

func spellBytes(bytes int64) string {
	amount, units := (bytes+1023)/1024, []string{"kB", "MB", "GB"}
	for len(units) > 1 && amount > 0 && (amount%1024 == 0 || amount >= 10*1024) {
		amount = (amount + 512) / 1024
		units = units[1:]
	}
	return fmt.Sprint(amount, units[0])
}

func (a *Advice) poolName() string {
	if a.Engine == saved.SQLite {
		return "cache_size"
	}
	return "shared_buffers"
}

func (a *Advice) speed(t *trial) string {
	if t.overloaded() {
		return fmt.Sprintf("overloaded, at %s transactions a second", figure(t.throughput()))
	}
	return fmt.Sprintf("%s transactions a second, p50 %s, p99 %s", figure(t.rate()), duration(t.latency(p50)), duration(t.latency(p99)))
}
