// Package suggest words the mend for a name that is not known.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	longestCompared = 64 // edit distance is quadratic, and no real name is longer
	mostListed      = 12
)

// Mend returns `did you mean "clock"?` when a known name is close to the
// given one, and otherwise lists the known names.
func Mend(name string, known []string) string {
	name = strings.ToLower(name[:min(len(name), longestCompared)])
	nearest, least := "", 0
	for _, candidate := range known {
		distance := levenshtein.ComputeDistance(name, strings.ToLower(candidate))
		if distance == 2 && sorted(name) == sorted(strings.ToLower(candidate)) { // two letters swapped are the commonest slip
			distance = 0
		}
		if nearest == "" || distance < least {
			nearest, least = candidate, distance
		}
	}
	switch {
	case nearest == "":
		return "there is none to choose from"
	case least <= max(2, len(name)/3):
		return fmt.Sprintf("did you mean %q?", nearest)
	case len(known) > mostListed:
		return fmt.Sprintf("the nearest of the %d known names is %q", len(known), nearest)
	}
	return "use one of " + strings.Join(known, ", ")
}

func sorted(name string) string { return string(slices.Sorted(slices.Values([]rune(name)))) }
