package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/loadctl"
)

// Limits on classes and phases.
const (
	mostClasses, mostPhases = 64, 200
	mostBurst               = 1e6
	shortestPhase           = time.Microsecond
	longestSchedule         = 100_000 * time.Hour
)

// checkLoad checks the classes and the phases, or the one class of a config that has neither.
func (c Config) checkLoad() error {
	if err := c.checkPhases(); err != nil {
		return err
	}
	if len(c.Classes) > mostClasses {
		return fmt.Errorf("there can be at most %d classes", mostClasses)
	}
	for i, class := range c.classes() {
		if indexOfClass(c.classes(), class.Name) < i || class.Name == "" && len(c.Classes) > 0 {
			return errors.New("each class needs a name of its own")
		}
		err := checkClass(c.byPhase(class), compiled.Of(c.Workload))
		if err != nil && class.Name != "" {
			err = fmt.Errorf("class %s: %w", class.Name, err)
		}
		if err != nil {
			return err
		}
	}
	switch slots := c.slots(); {
	case slots < 1 || slots > MaxNCQ:
		return errQueriesAtOnce
	case !c.ColdStart && !slices.ContainsFunc(c.classes(), func(class Class) bool { return !startsIdle(c.byPhase(class)) }):
		return errors.New("the first phase has no queries to warm up on; give it some, or start cold")
	case len(c.Classes) > 0 && (c.NCQ != 0 && c.NCQ != slots || c.ThinkTime != 0 || c.ArrivalRate != 0):
		return errors.New("with classes, the number of queries, the think time and the arrival rate are set for each class, and not for the whole")
	}
	return nil
}

var errQueriesAtOnce = fmt.Errorf("the number of concurrent queries must be from 1 to %d", MaxNCQ)

func (c Config) checkPhases() error {
	if len(c.Phases) > mostPhases {
		return fmt.Errorf("there can be at most %d phases", mostPhases)
	}
	if c.ColdStart && len(c.Phases) == 0 {
		return errors.New("only a run with phases can start cold")
	}
	var seconds, arrivals float64
	for i, phase := range c.Phases {
		if phase.Length < shortestPhase {
			return fmt.Errorf("phase %d must last %v or more", i+1, shortestPhase)
		}
		for _, class := range phase.Classes {
			if indexOfClass(c.classes(), class.Name) < 0 {
				return fmt.Errorf("phase %d changes a class %q, which does not exist", i+1, class.Name)
			}
		}
		seconds += phase.Length.Seconds()
	}
	for _, class := range c.classes() {
		for i, load := range c.byPhase(class)[:len(c.Phases)] {
			arrivals += load.ArrivalRate * c.Phases[i].Length.Seconds()
		}
	}
	if seconds > longestSchedule.Seconds() || arrivals > MaxMeasured {
		return fmt.Errorf("the phases can last %.0f hours and bring %d arrivals at most; shorten them", longestSchedule.Hours(), MaxMeasured)
	}
	return nil
}

// checkClass checks one class, given as it is in each phase.
func checkClass(loads []Class, set *compiled.Set) error {
	open := isOpen(loads)
	for _, c := range loads {
		switch {
		case c.NCQ < 0 || c.NCQ > MaxNCQ:
			return errQueriesAtOnce
		case c.ThinkTime < 0:
			return errors.New("a think time cannot be negative")
		case c.ArrivalRate != 0 && !(c.ArrivalRate >= 1e-4 && c.ArrivalRate <= 1e8):
			return errors.New("the arrival rate must be from 0.0001 to 100000000 queries a second")
		case open && c.ThinkTime > 0:
			return errors.New("open arrivals have no think time; set only one of the two")
		case c.Burst != 0 && !(c.Burst >= 1 && c.Burst <= mostBurst):
			return fmt.Errorf("the mean size of a burst must be from 1 to %.0f", mostBurst)
		case c.Burst > 1 && !open && c.NCQ > 0:
			return errors.New("only open arrivals come in bursts; give an arrival rate, or leave out the burst")
		}
		if err := checkMix(c.Mix, set); err != nil {
			return err
		}
	}
	if open && slotsOf(loads) == 0 {
		return errors.New("its queries can never be admitted, since ncq, its connection limit, is 0")
	}
	return nil
}

func checkMix(mix map[string]float64, set *compiled.Set) error {
	known, sum := 0, 0.0
	for _, t := range set.Types {
		weight, has := mix[t.Name]
		if weight < 0 {
			return fmt.Errorf("the weight of query %s cannot be negative", t.Name)
		}
		if has {
			known++
		}
		sum += weight
	}
	if mix != nil && (known < len(mix) || !(sum > 0) || math.IsInf(sum, 0)) {
		return errors.New("a mix needs a weight above 0, and can name only queries that have a weight in the workload")
	}
	return nil
}

// checkStarvation refuses a class that a fixed MPL limit would starve. Users without think time rejoin the queue
// before their place is given away, so enough of them keep out every lower priority for good.
func (c Config) checkStarvation(controller loadctl.Controller) error {
	if controller.Interval() > 0 || c.Pauses && compiled.Of(c.Workload).Waits.Pauses {
		return nil
	}
	for _, class := range c.Classes {
		ahead := make([]int, max(1, len(c.Phases)))
		for _, other := range c.Classes {
			loads := c.byPhase(other)
			for phase, load := range loads {
				if other.Priority > class.Priority && !isOpen(loads) && load.ThinkTime == 0 {
					ahead[phase] += load.NCQ
				}
			}
		}
		if users := slices.Min(ahead); users >= controller.Limit() && slotsOf(c.byPhase(class)) > 0 {
			return fmt.Errorf("class %s can never be admitted: load control lets %d queries be active, and %d users of higher priority have no think time; "+
				"raise the limit, or give them a think time", class.Name, controller.Limit(), users)
		}
	}
	return nil
}
