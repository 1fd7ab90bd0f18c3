// Package param describes named settings and reads their values from text.
//
// Policies, controllers, generators and the keys of an experiment file all
// declare their settings as a [Spec]. A value is therefore spelled the same
// way in a file and on the command line, and help and schema come from one place.
package param

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/input/suggest"
)

// Kind is the form that a setting's value takes.
type Kind uint8

// The kinds of setting.
const (
	Count    Kind = iota // a whole number: 8, 1_000
	Number               // a finite real number: 0.9
	Fraction             // a share from 0 to 1: 87%, 0.87
	Duration             // a time with its unit: 10ms, 1.5 s
	Choice               // one of Spec.Choices, in any case
	Switch               // true or false
	Text                 // anything
)

// Spec describes one setting.
type Spec struct {
	Name    string
	Help    string
	Kind    Kind
	Default string
	// Min and Max bound a numeric value, inclusively. Durations count
	// nanoseconds. A Max of 0 sets no upper bound.
	Min, Max float64
	// Choices are the values of a Choice. For a numeric kind they are words
	// allowed in place of a number, such as "auto".
	Choices []string
	// Bytes makes a Count the size of a page or the like, which may have a unit: 8KB, 8K and 8KiB
	// are all 8192. A bare number from 2 to 32 is refused, as its unit is likely to have been left out.
	Bytes bool
}

// Value is a setting's checked value. Equal values compare equal with ==
// however they were spelled.
type Value struct {
	text   string
	number float64
}

// String returns the canonical spelling, which [Spec.Parse] reads back.
func (v Value) String() string { return v.text }

// Int returns a Count, or 0 for a word.
func (v Value) Int() int { return int(v.number) }

// Float returns a Count, Number or Fraction, or 0 for a word.
func (v Value) Float() float64 { return v.number }

// Duration returns a Duration, or 0 for a word.
func (v Value) Duration() time.Duration { return time.Duration(v.number) }

// Bool returns a Switch.
func (v Value) Bool() bool { return v.number != 0 }

// Values holds settings by name.
type Values map[string]Value

// Resolve checks the given spellings against specs and fills in the defaults.
func Resolve(specs []Spec, given map[string]string) (Values, error) {
	names := make([]string, len(specs))
	for i, spec := range specs {
		names[i] = spec.Name
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("unknown parameter %q; %s", name, suggest.Mend(name, names))
		}
	}
	values := make(Values, len(specs))
	for _, spec := range specs {
		text, ok := given[spec.Name]
		if !ok {
			text = spec.Default
		}
		value, err := spec.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", spec.Name, err)
		}
		values[spec.Name] = value
	}
	return values, nil
}
