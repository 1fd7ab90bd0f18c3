package sizes

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/param"
)

// Range is FIRST..LAST, with an optional "step 5" or "step x2".
type Range struct {
	First, Last, Step string
	Multiplies        bool
}

var rangeForm = regexp.MustCompile(`(?i)^(.*?[^.\s])\s*\.\.\s*([^.\s].*?)(?:\s+step\s+([x*]?)\s*(.+))?$`)

// CutRange finds the parts of a range, without reading them.
func CutRange(text string) (r Range, isRange bool) {
	parts := rangeForm.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return r, false
	}
	return Range{First: parts[1], Last: parts[2], Step: parts[4], Multiplies: parts[3] != ""}, true
}

// Values writes out the range, which may have at most so many values of the setting.
func (r Range) Values(spec param.Spec, most int) ([]param.Value, error) {
	spec.Choices = nil
	stepSpec := param.Spec{Kind: spec.Kind, Bytes: spec.Bytes}
	switch {
	case r.Multiplies:
		stepSpec.Kind = param.Number
	case r.Step == "" && spec.Kind == param.Count:
		r.Step = "1"
	case r.Step == "":
		return nil, errors.New("only a range of whole numbers can go without a step; write one such as 50%..90% step 10%, or 1ms..64ms step x2")
	}
	var numbers [3]float64
	for i, part := range []struct {
		spec param.Spec
		text string
	}{{spec, r.First}, {spec, r.Last}, {stepSpec, r.Step}} {
		value, err := part.spec.Parse(part.text)
		if err != nil {
			return nil, fmt.Errorf("in the range, %w", err)
		}
		numbers[i] = value.Float()
	}
	first, last, step := numbers[0], numbers[1], numbers[2]
	nth, steps := func(i float64) float64 { return first + float64(i*step) }, (last-first)/step
	if r.Multiplies {
		nth, steps = func(i float64) float64 { return first * math.Pow(step, i) }, math.Log(last/first)/math.Log(step)
	}
	switch {
	case first > last:
		return nil, fmt.Errorf("the range runs backwards; write %.60s..%.60s", r.Last, r.First)
	case step == 0 || r.Multiplies && (step <= 1 || first <= 0):
		return nil, errors.New("the range never reaches its end; give it a step above 0, or a factor above 1 and a start above 0")
	case !(steps < float64(most)):
		return nil, fmt.Errorf("the range has more values than the limit of %d runs in a sweep; give it a step, such as 1..1024 step x2", most)
	}
	values := make([]param.Value, int(steps+1e-9)+1) // rounding must not lose the last value
	for i := range values {
		var err error
		if values[i], err = spec.Parse(Spell(spec, min(nth(float64(i)), last))); err != nil {
			return nil, fmt.Errorf("in the range, %w", err)
		}
	}
	return values, nil
}

// Spell rounds so that 0.1 + 2*0.1 is the very value that "0.3" is, and gives the same run id.
func Spell(spec param.Spec, number float64) string {
	whole := strconv.FormatFloat(math.Round(number), 'f', 0, 64)
	switch {
	case spec.Kind == param.Count && spec.Bytes:
		return whole + "B"
	case spec.Kind == param.Count:
		return whole
	case spec.Kind == param.Duration:
		return whole + "ns"
	}
	return strconv.FormatFloat(number, 'g', 12, 64)
}
