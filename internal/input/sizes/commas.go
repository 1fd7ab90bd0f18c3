package sizes

import (
	"cmp"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Numbers says what a list's numbers are like, and so which commas may lie within one of them.
type Numbers uint8

// The kinds of numbers.
const (
	Counts      Numbers = iota // whole, and often few: 1,200 clients are 1 and 200
	LargeCounts                // whole, and often thousands, as frames are
	Decimals
)

var (
	spacedComma  = regexp.MustCompile(`,\s+`)
	paddedGroup  = regexp.MustCompile(`(^|[^\d._]|\.\.)\d{1,3}(,\d{3})*,0\d\d(\D|$)`)
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d+)? ?[\pL%]*$`)
	decimalComma = regexp.MustCompile(`^\d+,\d+( ?[\pL%]+)?$`)
	thousandsRun = regexp.MustCompile(`^[1-9]\d?,\d{3}(,[1-9]\d?,\d{3})*$`)
)

// CheckCommas refuses a list in which some commas seem to lie within numbers, as in "1,500, 2,500".
// It goes by evidence, since "100,200" is an ordinary list, and a space after each comma always settles it.
func CheckCommas(list string, numbers Numbers) error {
	list = strings.TrimSpace(list)
	groups := spacedComma.Split(list, -1)
	isOneNumber := func(group string) bool {
		parts := decimalComma.FindStringSubmatch(group)
		return thousands.MatchString(group) || parts != nil && (numbers == Decimals || parts[1] != "")
	}
	isList := func(group string) bool { return strings.Contains(group, ",") && !isOneNumber(group) }
	at := slices.IndexFunc(groups, isOneNumber)
	switch {
	case paddedGroup.MatchString(list):
	case len(groups) > 1 && at >= 0 && !slices.ContainsFunc(groups, isList):
	case thousandsRun.MatchString(list) && seemsThousands(list, numbers):
	default:
		return nil
	}
	return fmt.Errorf("%.60q seems to have a comma within a number, but commas separate values; "+
		"write a number as 1500, 1_500 or 1.5, or put a space after every comma", list)
}

// seemsThousands judges a list in which short numbers and those of three digits take turns.
func seemsThousands(list string, numbers Numbers) bool {
	var parts, joined []uint
	for i, part := range strings.Split(list, ",") {
		n, _ := strconv.Atoi(part)
		if parts = append(parts, uint(n)); i%2 == 1 {
			joined = append(joined, 1000*parts[i-1]+parts[i])
		}
	}
	if len(joined) > 1 { // 1,500,2,500 is in order only if it is two numbers
		return slices.IsSorted(joined) || slices.IsSortedFunc(joined, func(a, b uint) int { return cmp.Compare(b, a) })
	}
	// 8,192 is a power of two, and 2,500 would be a strange pair of pools. 8,256 and 1,100 would not.
	return numbers == LargeCounts && (bits.OnesCount(joined[0]) == 1 || parts[0] < 10 && parts[1] >= 200 && bits.OnesCount(parts[1]) > 1)
}
