package sim

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
)

// PlanResult says how many of the measured queries of a type took one of its alternative plans.
type PlanResult struct {
	Type    string `json:"type"`
	Name    string `json:"name"`
	Queries int64  `json:"queries"`
}

// planChooser picks among alternative plans at admission (Chou, section 5.1).
//
//  1. A query takes the first plan whose greatest need, in any phase, fits the free frames.
//  2. If none fits it takes the one that needs least, and is admitted or waits as if that
//     were its only plan. It chooses again at each try.
//  3. A suspended query keeps its plan. One that starts again after a deadlock chooses anew.
//
// Choosing draws no random number, so all managers still meet the same queries.
type planChooser struct {
	types   []compiled.Type
	plans   [][]planState // by type; nil for one without alternatives
	frames  int
	updates int // the largest update set, for which any plan must leave room
	// At some choice, other queries were active; and frames had been promised to them.
	sawOthers, sawPromises bool
}

type planState struct {
	need, updateFrames int
	taken              int64
}

// newPlanChooser returns nil if no type has alternatives. A plan's need is what the sizer would demand for it.
// Without a sizer it is the plan's hot set, which an optimizer knows under any manager.
func newPlanChooser(config Config, set *compiled.Set, sizer bufmgr.Allocator, updates int) *planChooser {
	if !slices.ContainsFunc(set.Types, func(t compiled.Type) bool { return t.Plans != nil }) {
		return nil
	}
	c := &planChooser{types: set.Types, plans: make([][]planState, len(set.Types)), frames: config.Frames, updates: updates}
	for t := range set.Types {
		for plan := range set.Types[t].Plans {
			q := set.Variant(t, plan)
			state := planState{need: q.HotSet, updateFrames: config.updateFrames(q.Outline)}
			if sizer != nil {
				state.need = newDemands(sizer, set).peak(q)
			}
			c.plans[t] = append(c.plans[t], state)
		}
	}
	return c
}

// choose returns the plan to take, given the free frames. It is 0 for a type without alternatives.
func (c *planChooser) choose(typeIndex, free int) int {
	plans := c.plans[typeIndex]
	least := 0
	for i, plan := range plans {
		if plan.need+c.updates <= c.frames && plan.need+plan.updateFrames <= free {
			return i
		}
		if plan.need < plans[least].need {
			least = i
		}
	}
	return least
}

// count records the plan of a measured query that has finished.
func (c *planChooser) count(q *query) {
	if plans := c.plans[q.turn.Type]; plans != nil {
		plans[q.plan].taken++
	}
}

func (c *planChooser) addTo(r *Result) {
	greatest := 0
	for t, plans := range c.plans {
		for i, plan := range plans {
			r.Plans = append(r.Plans, PlanResult{Type: c.types[t].Name, Name: c.types[t].Plans[i], Queries: plan.taken})
			greatest = max(greatest, plan.need+c.updates)
		}
	}
	r.warnIf(greatest > c.frames, Caveat{Kind: PlanTooLarge, Pages: greatest})
	r.warnIf(c.sawOthers && !c.sawPromises, Caveat{Kind: PlansIgnoreLoad})
}

// offerPlans has admission choose plans, if any query has several.
func (e *engine) offerPlans(spec bufmgr.Spec) {
	var sizer bufmgr.Allocator
	if spec.NeedsHints && !e.admission.overcommits {
		sizer = e.buffer.allocator
	}
	e.chooser = newPlanChooser(e.config, e.set, sizer, e.layout.updates)
	if e.chooser != nil {
		e.admission.choosePlan = e.choosePlan
	}
}

// choosePlan picks the plan of a query that is first in the admission queue and has not started.
func (e *engine) choosePlan(q *query) {
	c := e.chooser
	uncommitted := e.config.Frames
	if e.admission.allocator != nil {
		uncommitted = e.admission.allocator.Uncommitted()
	}
	c.sawOthers = c.sawOthers || e.admission.active > 0
	c.sawPromises = c.sawPromises || uncommitted < c.frames
	plan := c.choose(q.turn.Type, uncommitted-e.admission.reserved)
	if plan == q.plan {
		return
	}
	ordered, chosen := q.querySpec, q.querySpec
	chosen.turn.Variant = plan
	chosen.variant = e.set.Variant(chosen.turn.Type, plan)
	e.prepare(q, &chosen)
	// The querySpec keeps the first plan. A control variate must have a known mean, and the plans taken have none.
	q.querySpec = ordered
	q.plan = plan
	e.admission.noteDemand(q)
}
