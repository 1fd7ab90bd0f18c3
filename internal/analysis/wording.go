package analysis

import (
	"math"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/dbsim/dbsim/internal/output/chart"
)

// words is Sprintf with thousands separators.
func words(format string, args ...any) string {
	return message.NewPrinter(language.English).Sprintf(format, args...)
}

// counted puts a number before a noun whose plural takes an s.
func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return words("%d %ss", n, noun)
}

// percent keeps a share that is not quite nothing, or not quite all, from being rounded to it.
func percent(share float64) string {
	switch {
	case share > 0 && share < 0.0005:
		return "under 0.1%"
	case share >= 0.9995 && share < 1:
		return "over 99.9%"
	}
	return strconv.FormatFloat(math.Round(1000*share)/10, 'f', -1, 64) + "%"
}

// points spells a difference between two ratios.
func points(difference float64) string { return words("%.1f points", 100*difference) }

// roughly spells a time to three or four digits.
func roughly(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 && unit < time.Second {
		unit *= 10
	}
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.Round(unit).String())
}

func ratio[A, B int | int64 | float64](a A, b B) float64 { return float64(a) / float64(b) }

var (
	framesAxis    = chart.Axis{Label: "Pool size (frames)", Log: true}
	windowAxis    = chart.Axis{Label: "Window (references)", Log: true}
	missRatioAxis = shareAxis("Miss ratio")
)

func shareAxis(label string) chart.Axis { return chart.Axis{Label: label, Percent: true} }

func panel(x, y chart.Axis, series ...chart.Series) chart.Panel {
	return chart.Panel{X: x, Y: y, Series: series}
}

// plot adds a point to a series.
func plot[X, Y int | int64 | float64](series *chart.Series, x X, y Y) {
	series.Points = append(series.Points, chart.Point{X: float64(x), Y: float64(y)})
}

// lineOf draws a function at the given sizes.
func lineOf(name string, sizes []int, at func(int) float64) chart.Series {
	series := chart.Series{Name: name}
	for _, size := range sizes {
		plot(&series, size, at(size))
	}
	return series
}
