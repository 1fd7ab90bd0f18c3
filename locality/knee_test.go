package locality_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/trace"
)

func TestZipfsLawHasNoKnee(t *testing.T) {
	for _, skew := range []float64{0, 0.3, 0.6, 0.9, 1.2, 2, 2.5, 3, 4, 6, 10} {
		for _, pages := range []int{1, 2, 5, 10, 30, 100, 1000, 1_000_000} {
			for _, references := range []int{100, 300, 1000, 3000, 10_000} {
				model := fmt.Sprintf("zipf skew=%v pages=%d references=%d", skew, pages, references)
				if knees := generated(model).Curve().Knees(); len(knees) > 0 {
					t.Errorf("%s has the knees %v", model, knees)
				}
			}
		}
	}
}

// A page of the loop comes back after all the others of the loop, and at most all of the look-ups' too.
func TestALoopAmongLookUpsHasItsKnee(t *testing.T) {
	const loop = 500
	for _, others := range []uint64{20, 300, 5000} {
		for _, share := range []float64{0.1, 0.5, 0.9} {
			random, mixed, next := rand.New(rand.NewPCG(1, 1)), &trace.Trace{Files: []trace.File{{}}}, uint64(0)
			zipf := rand.NewZipf(random, 1.1, 1, others-1)
			for range 30_000 {
				if page := loop + zipf.Uint64(); random.Float64() >= share {
					mixed.Events = append(mixed.Events, trace.Event{Page: page})
				} else {
					mixed.Events, next = append(mixed.Events, trace.Event{Page: next % loop}), next+1
				}
			}
			curve, err := locality.MissCurve(mixed.Source())
			if err != nil {
				t.Fatal(err)
			}
			isTheLoops := func(k locality.Knee) bool {
				return k.Frames >= loop && k.Frames <= loop+int(others) && k.Gain > 0.7*share
			}
			if knees := curve.Knees(); !slices.ContainsFunc(knees, isTheLoops) {
				t.Errorf("a loop with %v of the references, among %d other pages, has the knees %v", share, others, knees)
			}
		}
	}
}

func TestTheShortestLoopsHaveTheirKnees(t *testing.T) {
	for pages := 2; pages < 10; pages++ {
		knees := generated(fmt.Sprintf("loop pages=%d references=%d", pages, 3*pages)).Curve().Knees()
		if len(knees) != 1 || knees[0].Frames != pages {
			t.Errorf("a loop of %d pages has the knees %v", pages, knees)
		}
	}
}
