package untidy

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// dateLayouts leave out 01/02/2024, whose order of day and month cannot be known.
var dateLayouts = []string{
	time.RFC3339, "2006-01-02T15:04:05", time.DateTime, "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05Z07",
	"2006-01-02 15:04:05 MST", "2006/01/02 15:04:05", time.TimeOnly,
}

// clock reads a column of times, all in one form.
type clock struct {
	parse func(cell []byte) (decimal, bool)
	unit  time.Duration
}

// newClock finds the form that half the column's sample has, or reports false. The unit is that of bare numbers.
func newClock(k *column, delimiter byte, unit time.Duration) (clock, bool) {
	candidates := []clock{
		{parse: decimalParser(k, delimiter), unit: unit},
		{unit: time.Nanosecond, parse: func(cell []byte) (decimal, bool) {
			d, err := ParseDuration(cell)
			return decimal{whole: int64(d)}, err == nil
		}},
	}
	for _, layout := range dateLayouts {
		candidates = append(candidates, clock{unit: time.Second, parse: func(cell []byte) (decimal, bool) {
			t, err := time.Parse(layout, string(cell))
			return decimal{t.Unix(), float64(t.Nanosecond()) / 1e9}, err == nil
		}})
	}
	for _, c := range candidates {
		reads := func(cell string) bool {
			_, ok := c.parse([]byte(cell))
			return ok
		}
		if 2*delimited.Count(k.cells, reads) >= len(k.cells) {
			return c, true
		}
	}
	return candidates[0], false
}

// findTimeUnit chooses the unit of bare numbers. They are a date if some unit puts them between 1990 and 2050,
// and else seconds if they are small. Either way the rows must not come implausibly far apart.
func (c *columns) findTimeUnit() {
	const firstYear, lastYear, mostSeconds, longestFineGap, windowsEpoch = 1990, 2050, 1e8, 100, -11_644_473_600
	k := c.of("time_column")
	if k == nil || k.unit != 0 || !c.isOpen("time_unit") {
		return
	}
	parse := decimalParser(k, c.table.Delimiter)
	var times, gaps []float64
	for _, cell := range k.cells {
		if r, ok := parse([]byte(cell)); ok {
			times = append(times, float64(r.whole)+r.fraction)
			gaps = append(gaps, math.Abs(times[len(times)-1]-times[max(len(times)-2, 0)]))
		}
	}
	if 2*len(times) < len(k.cells) {
		return // the cells have their own units
	}
	gap := slices.Sorted(slices.Values(gaps))[len(gaps)/2]
	var answers []Answer
	for _, spelled := range []string{"ns nanoseconds", "us microseconds", "ms milliseconds", "s seconds", "100ns ticks of 100 ns"} {
		name, words, _ := strings.Cut(spelled, " ")
		unit := TimeUnits[name].Seconds()
		seconds := int64(min(math.Abs(times[0])*unit, 1<<40))
		if name == "100ns" {
			seconds += windowsEpoch
		}
		year := time.Unix(seconds, 0).UTC().Year()
		isDate := year >= firstYear && year <= lastYear && (gap*unit <= longestFineGap || name == "s" && gap <= (24*time.Hour).Seconds())
		a := AnswerOf("times are in "+words, "time_unit", name)
		if isDate {
			a.meaning += fmt.Sprintf(", which makes the first a date in %d", year)
		}
		isLikely := isDate || name == "s" && times[0] < mostSeconds && gap <= time.Hour.Seconds()
		answers = append(answers, a.plus(costIf(!isLikely, clearLead)))
	}
	c.choose(fmt.Sprintf("cannot tell the unit of the times in column %s, which start at %.40s", k, k.cells[0]), answers...)
}

// readTime counts time from the first row.
func (s *Rows) readTime(column int, c clock) {
	var start decimal
	started := false
	s.add(hasTime, func(row [][]byte) error {
		now, ok := c.parse(row[column])
		if !ok {
			return fmt.Errorf("%.60q is not a time; write all as numbers or all as 2024-01-31 09:30:00.5, or set %s to none",
				row[column], Option("time_column"))
		}
		if !started {
			start, started = now, true
		}
		if s.Time, ok = now.since(start, c.unit); !ok {
			return fmt.Errorf("the time %.60q is centuries from the first row's; set %s", row[column], Option("time_unit"))
		}
		return nil
	})
}

// readCPU needs a unit in each cell if it is given none.
func (s *Rows) readCPU(column int, parse func([]byte) (decimal, bool), unit time.Duration) {
	s.add(hasCPU, func(row [][]byte) (err error) {
		amount, ok := parse(row[column])
		if ok && unit > 0 {
			if s.CPU, ok = amount.since(decimal{}, unit); ok && s.CPU >= 0 {
				return nil
			}
		}
		if s.CPU, err = ParseSpan(row[column]); err != nil {
			return fmt.Errorf("CPU time: %w, or set %s", err, Option("cpu_unit"))
		}
		return nil
	})
}

var unitSuffix = regexp.MustCompile(`(?:[^a-z]|time|stamp)((?:[mun]?s|[mun]?secs?|(?:milli|micro|nano)?seconds|millis|micros|nanos))\W*$`)

var microAsU = strings.NewReplacer("µ", "u", "μ", "u")

// cutUnit splits a column's name, such as time_ms or "CPU (µs)", into the rest, as normalName spells it, and its unit, or 0.
func cutUnit(name string) (string, time.Duration) {
	name = microAsU.Replace(strings.ToLower(name))
	match := unitSuffix.FindStringSubmatchIndex(name)
	if match == nil {
		return normalName(name), 0
	}
	word := strings.Replace(name[match[2]:match[3]], "micro", "u", 1)
	return normalName(name[:match[2]]), TimeUnits[strings.TrimPrefix(word[:1], "s")+"s"]
}
