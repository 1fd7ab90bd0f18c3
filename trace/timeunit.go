package trace

import (
	"fmt"
	"math"
	"slices"
	"time"
)

const windowsTick = 100 * time.Nanosecond

// epochs are the ways to write a date as a number. The start is in seconds since 1970.
var epochs = []struct {
	unit  time.Duration
	start int64
}{{time.Second, 0}, {time.Millisecond, 0}, {time.Microsecond, 0}, {time.Nanosecond, 0}, {windowsTick, -11_644_473_600}}

// timeUnit finds the unit of a column of bare numbers. They are a date if some unit puts them between 1990 and next
// year, and else seconds if they are small. Either way the rows must not come implausibly far apart.
func (c *columns) timeUnit(column int) (time.Duration, error) {
	const firstYear, mostSeconds, longestFineGap = 1990, 1e8, 100
	if unit := c.unit(column, c.in.options.TimeUnit); unit != 0 {
		return unit, nil
	}
	parse := readingParser(c.table, column)
	var times []float64
	for _, cell := range c.table.Column(column) {
		if r, ok := parse([]byte(cell)); ok {
			times = append(times, float64(r.whole)+r.fraction)
		}
	}
	if 2*len(times) < len(c.table.Sample) {
		return time.Second, nil // the cells say
	}
	gap := usualGap(times)
	for _, epoch := range epochs {
		date := time.Unix(epoch.start+int64(min(math.Abs(times[0])*epoch.unit.Seconds(), 1<<40)), 0).UTC()
		isDense := gap*epoch.unit.Seconds() <= longestFineGap || epoch.unit == time.Second && gap <= (24*time.Hour).Seconds()
		if date.Year() >= firstYear && date.Year() <= time.Now().Year()+1 && isDense {
			c.in.notef("times are taken to be in %s, which makes the first a date in %d; %s changes that", spellUnit(epoch.unit), date.Year(), option("time_unit"))
			return epoch.unit, nil
		}
	}
	if times[0] < mostSeconds && gap <= time.Hour.Seconds() {
		c.in.notef("times are taken to be in s; %s changes that", option("time_unit"))
		return time.Second, nil
	}
	var answers []answer
	for _, unit := range []struct{ name, meaning string }{{"ns", "nanoseconds"}, {"us", "microseconds"}, {"ms", "milliseconds"}, {"s", "seconds"}} {
		answers = append(answers, answerOf(unit.meaning, "time_unit", unit.name))
	}
	return 0, c.ask(fmt.Sprintf("there is no telling the unit of the times in column %s, which start at %.40s", c.describe(column), c.table.Sample[0][column]), answers...)
}

// usualGap is the median time from one row to the next.
func usualGap(times []float64) float64 {
	gaps := []float64{0}
	for i := 1; i < len(times); i++ {
		gaps = append(gaps, math.Abs(times[i]-times[i-1]))
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}
