// Package loadctl holds load controllers, which limit the number of active
// queries whatever the buffer manager.
//
// A feedback controller has three parts (Chou 1985, section 4.3.4). The estimator
// turns samples of a load indicator into a confidence interval; the optimizer
// compares that with a target; the switch moves the limit. The simulator admits
// queries up to the limit and, at a page fault, suspends one that is beyond it.
package loadctl

import (
	"fmt"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/param"
)

// Controller sets the limit on active queries.
type Controller interface {
	// Limit is at least 1. It changes only in Observe.
	Limit() int
	// Interval is the time between samples, or 0 if none are wanted.
	Interval() time.Duration
	Observe(Sample)
}

// Sample is what the system did during one interval.
type Sample struct {
	DiskUtil float64       // from 0 to 1
	CPUTime  time.Duration // per core
	// PagingTime is the number of page reads times the disk's mean service time, per channel.
	PagingTime time.Duration
	Active     int // queries active at the interval's end
}

// Spec describes a controller.
type Spec struct {
	Name    string
	Summary string
	Params  []param.Spec
	New     func(params param.Values) Controller
}

// Specs lists the controllers, the default first.
func Specs() []Spec { return []Spec{none, static, feedback, lifetime} }

// Lookup finds a controller by name, in any case. The empty name is the default.
func Lookup(name string) (Spec, error) {
	var known []string
	for _, spec := range Specs() {
		if name == "" || strings.EqualFold(spec.Name, strings.TrimSpace(name)) {
			return spec, nil
		}
		known = append(known, spec.Name)
	}
	return Spec{}, fmt.Errorf("unknown load control rule %.60q; %s", name, suggest.Mend(name, known))
}
