package untidy

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// decimal is a number of units. Its parts are apart because a float64 cannot hold a time since 1970 to the nanosecond.
type decimal struct {
	whole    int64
	fraction float64
}

func parseDecimal(cell []byte) (decimal, bool) {
	whole, fraction, _ := bytes.Cut(cell, []byte("."))
	if n, ok := ParseDigits(whole); ok && n <= math.MaxInt64 && len(fraction) < 19 {
		if f, ok := ParseDigits(fraction); ok || len(fraction) == 0 {
			return decimal{int64(n), float64(f) / math.Pow10(len(fraction))}, true
		}
	}
	x, err := strconv.ParseFloat(string(cell), 64)
	if err != nil || !(math.Abs(x) < math.MaxInt64) {
		return decimal{}, false
	}
	return decimal{int64(x), x - math.Trunc(x)}, true
}

var (
	commaThousands = regexp.MustCompile(`^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$`)
	withoutGaps    = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "")
)

// decimalParser reads a column's numbers in the style of its locale. One cell cannot
// tell whether 1,105 is a thousand or one, but the column and the delimiter can.
func decimalParser(k *column, delimiter byte) func([]byte) (decimal, bool) {
	sample := k.cells
	commas := delimited.Count(sample, func(cell string) bool { return strings.Contains(cell, ",") })
	decimalComma := delimiter == ';' || commas > delimited.Count(sample, commaThousands.MatchString) ||
		(delimiter != ',' && commas == len(sample))
	return func(cell []byte) (decimal, bool) {
		if r, ok := parseDecimal(cell); ok {
			return r, true
		}
		text := withoutGaps.Replace(string(cell))
		switch comma := strings.LastIndexByte(text, ','); {
		case decimalComma && strings.Count(text, ",") == 1 && comma > strings.LastIndexByte(text, '.'):
			text = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
		case commaThousands.MatchString(text):
			text = strings.ReplaceAll(text, ",", "")
		}
		return parseDecimal([]byte(text))
	}
}

// since returns the time from start to r, if a Duration can hold it.
func (r decimal) since(start decimal, unit time.Duration) (time.Duration, bool) {
	if math.Abs(float64(r.whole)-float64(start.whole))+2 >= float64(math.MaxInt64/unit) {
		return 0, false
	}
	return time.Duration(r.whole-start.whole)*unit + time.Duration(math.Round((r.fraction-start.fraction)*float64(unit))), true
}
