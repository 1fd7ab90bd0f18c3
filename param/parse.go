package param

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/suggest"
)

// largestExact is the last whole number before a float64 starts to skip some.
const largestExact = 1<<53 - 1

var (
	// groupedForm is a thousand or more in much of Europe.
	groupedForm = regexp.MustCompile(`^[+-]?\d{1,3}\.\d{3}$`)
	bytesForm   = regexp.MustCompile(`(?i)^(\d+(?:_\d+)*(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b)$`)
	decimalForm = regexp.MustCompile(`^[+-]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`)
)

// Parse reads a value. Its error gives the cause and a form that works, but
// not the setting's name or place, which the caller knows better.
func (s Spec) Parse(text string) (Value, error) {
	if s.Kind == Text {
		return Value{text: text}, nil
	}
	text = strings.TrimSpace(text)
	for _, choice := range s.Choices {
		if strings.EqualFold(text, choice) {
			return Value{text: choice}, nil
		}
	}
	switch s.Kind {
	case Choice:
		return Value{}, fmt.Errorf("%.60q is not known; %s", text, suggest.Mend(text, s.Choices))
	case Switch:
		return parseSwitch(text)
	default:
		return s.parseNumeric(text)
	}
}

func parseSwitch(text string) (Value, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return Value{text: "true", number: 1}, nil
	case "false", "no", "off":
		return Value{text: "false"}, nil
	}
	return Value{}, fmt.Errorf("%.60q is neither true nor false", text)
}

func (s Spec) parseNumeric(text string) (Value, error) {
	number, err := s.readNumber(text)
	if err != nil {
		if len(s.Choices) > 0 {
			return Value{}, fmt.Errorf("%.60q %w, or %s", text, err, strings.Join(s.Choices, " or "))
		}
		return Value{}, fmt.Errorf("%.60q %w", text, err)
	}
	if number < s.Min {
		return Value{}, fmt.Errorf("%.60s is too small; write %s or more", text, s.spell(s.Min))
	}
	most := s.Max
	if most == 0 {
		most = largestExact
	}
	if number > most {
		return Value{}, fmt.Errorf("%.60s is too large; the limit is %s", text, s.spell(most))
	}
	if number == 0 {
		number = 0 // "-0" is spelled like any other zero
	}
	return Value{text: s.spell(number), number: number}, nil
}

func (s Spec) readNumber(text string) (float64, error) {
	switch s.Kind {
	case Count:
		if s.Bytes {
			return readBytes(text)
		}
		return readWhole(text)
	case Fraction:
		return readFraction(text)
	case Duration:
		return readDuration(text)
	default:
		if number, ok := readDecimal(text); ok {
			return number, nil
		}
		return 0, errors.New("is not a number; write one such as 2 or 0.9")
	}
}

// readDecimal admits only its own form, because strconv would also take NaN and hex.
func readDecimal(text string) (float64, bool) {
	if !decimalForm.MatchString(text) {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return number, err == nil
}

func readWhole(text string) (float64, error) {
	if number, ok := readDecimal(text); ok && number == math.Trunc(number) && !groupedForm.MatchString(text) {
		return number, nil
	}
	return 0, errors.New("is not a whole number; write digits only, such as 8 or 1_000")
}

// readBytes counts in powers of 1,024 however the unit is spelled, as PostgreSQL's settings do.
func readBytes(text string) (float64, error) {
	if parts := bytesForm.FindStringSubmatch(text); parts != nil {
		amount, _ := readDecimal(parts[1])
		if parts[2] != "" {
			amount = math.Ldexp(amount, 10+10*strings.Index("kmgt", strings.ToLower(parts[2])))
		}
		return math.Floor(amount), nil
	}
	number, err := readWhole(text)
	switch {
	case err != nil:
		return 0, errors.New("is not a size; write one such as 8KB or 8192")
	case needsUnit(number):
		return 0, fmt.Errorf("needs its unit; write %[1]vKB or %[1]vB", number)
	}
	return number, nil
}

func needsUnit(bytes float64) bool { return bytes >= 2 && bytes <= 32 }

func readFraction(text string) (float64, error) {
	if percent, ok := strings.CutSuffix(text, "%"); ok {
		// Shifting the point, unlike dividing, gives the very number that "0.87" does.
		text = strings.TrimSpace(percent) + "e-2"
	}
	if number, ok := readDecimal(text); ok && number <= 1 {
		return number, nil
	}
	return 0, errors.New("is not a share from 0 to 100%; write one such as 87% or 0.87")
}

func readDuration(text string) (float64, error) {
	const units = "nuµμmshNUMSH"
	if unit := strings.IndexAny(text, units); unit > 0 {
		text = strings.TrimSpace(text[:unit]) + strings.ToLower(text[unit:])
	}
	duration, err := time.ParseDuration(text)
	if err != nil {
		return 0, errors.New("is not a time; write a number and its unit (ns, us, ms, s, m, h), such as 15ms")
	}
	return float64(duration), nil
}

func (s Spec) spell(number float64) string {
	if s.Kind == Duration {
		return strings.Replace(time.Duration(number).String(), "µ", "u", 1)
	}
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if s.Bytes && needsUnit(number) {
		return text + "B"
	}
	return text
}
