package live

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// roundTrip is what a process did from one message of its client to the next after it was idle.
type roundTrip struct {
	cpu       time.Duration
	reads     int64
	rowSleeps int
	probes    int
}

// slopes finds what a miss and a sleep on a row cost, from how the CPU time of like round trips rises with them.
type slopes struct {
	cpuByReads slope
	// A retry passes more probes, so those round trips are alike only in their form.
	cpuBySleeps, probesBySleeps slope
}

func (s *slopes) add(form *sqltext.Form, trip roundTrip) {
	s.cpuByReads.add(alike{form, trip.probes}, float64(trip.reads), trip.cpu.Seconds())
	s.cpuBySleeps.add(alike{form: form}, float64(trip.rowSleeps), trip.cpu.Seconds())
	s.probesBySleeps.add(alike{form: form}, float64(trip.rowSleeps), float64(trip.probes))
}

// miss is known if it is at least four times its standard error.
func (s *slopes) miss() (seconds, standardError float64, known bool) {
	seconds, standardError = s.cpuByReads.fit()
	return seconds, standardError, seconds > leastErrors*standardError
}

// retry is 0 unless it is known likewise.
func (s *slopes) retry(probeCost float64) float64 {
	seconds, standardError := s.cpuBySleeps.fit()
	probes, _ := s.probesBySleeps.fit()
	if seconds -= probes * probeCost; seconds > leastErrors*standardError {
		return seconds
	}
	return 0
}

const leastErrors = 4

// slope is a regression of y on x, in which each group has a level of its own.
type slope struct{ groups map[alike]*moments }

type alike struct {
	form   *sqltext.Form
	probes int
}

type moments struct{ n, x, y, xx, xy, yy float64 }

func (s *slope) add(key alike, x, y float64) {
	const mostGroups = 100_000
	if s.groups == nil {
		s.groups = map[alike]*moments{}
	}
	m := s.groups[key]
	if m == nil {
		if m = new(moments); len(s.groups) < mostGroups {
			s.groups[key] = m
		}
	}
	*m = moments{m.n + 1, m.x + x, m.y + y, m.xx + x*x, m.xy + x*y, m.yy + y*y}
}

// fit returns zeros if x has hardly varied.
func (s *slope) fit() (value, standardError float64) {
	const leastFreedom = 30
	var freedom, xx, xy, yy float64
	for _, m := range s.groups {
		if spread := m.xx - m.x*m.x/m.n; spread > 0 {
			freedom, xx, xy, yy = freedom+m.n-1, xx+spread, xy+m.xy-m.x*m.y/m.n, yy+m.yy-m.y*m.y/m.n
		}
	}
	if freedom < leastFreedom {
		return 0, 0
	}
	value = xy / xx
	return value, math.Sqrt(max(yy-value*xy, 0) / (freedom - 1) / xx)
}
