package experiment

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/workload"
)

// Plan is an experiment whose every run is known to be able to start.
type Plan struct {
	// Sweep lists the runs. [Runner.Run] gives them their results.
	Sweep *store.Sweep

	configs  []sim.Config // of Sweep.Runs
	warnings []string
	derived  []derivation
}

// Planner makes plans, which share the workloads that they have in common. The zero Planner is ready for use.
type Planner struct {
	workloads map[string]*built
	// otherModel lets a test stand in for another release.
	otherModel int
}

func (pl *Planner) model() int { return cmp.Or(pl.otherModel, sim.ModelVersion) }

// Load is the package's [Load] followed by [Planner.Plan].
func (pl *Planner) Load(ctx context.Context, name string, sets ...string) (*Plan, error) {
	e, err := Load(name, sets...)
	if err != nil {
		return nil, err
	}
	return pl.Plan(ctx, e)
}

// Plan expands the sweep, reads its traces and checks every run.
func (pl *Planner) Plan(ctx context.Context, e *Experiment) (*Plan, error) {
	if err := e.checkSize(); err != nil {
		return nil, err
	}
	if pl.workloads == nil {
		pl.workloads = map[string]*built{}
	}
	plan, err := pl.expand(ctx, e)
	if err != nil || len(e.cases) == 1 || areToldApart(plan.Sweep) {
		return plan, err
	}
	// Cases with plans of different shapes need not differ in the value of any key.
	if e.cases[0].label != "" {
		return nil, usererr.At(e.Source.File, 0, "two cases have the same label and no key that tells their runs apart; label them differently")
	}
	numberCases(e.cases)
	return pl.expand(ctx, e)
}

func areToldApart(sweep *store.Sweep) bool {
	keys, rows := sweep.Swept(), map[string]bool{}
	for _, run := range sweep.Runs {
		rows[run.Settings.Describe(keys)] = true
	}
	return len(rows) == len(sweep.Runs)
}

func (pl *Planner) expand(ctx context.Context, e *Experiment) (*Plan, error) {
	plan := &Plan{Sweep: &store.Sweep{Name: e.Name, Description: e.Description, Model: pl.model()}}
	b, given := &builder{ctx: ctx}, e.givenKeys()
	listed, applied, shown := map[string]bool{}, map[string]bool{}, map[string]bool{}
	err := e.each(func(p *point) error {
		w, err := pl.workload(b, e, p)
		if err != nil {
			return err
		}
		config := p.config(w)
		if err := check(config); err != nil {
			return e.blame(p, w, err)
		}
		run := store.Run{Settings: p.settings(config, given)}
		fingerprint := run.Settings.Fingerprint() + w.digest
		if listed[fingerprint] { // cases may overlap
			return nil
		}
		listed[fingerprint] = true
		for key := range run.Settings {
			applied[key] = true
		}
		if run.ID, err = pl.runID(p, config, run.Settings, w); err != nil {
			return err
		}
		plan.Sweep.Runs, plan.configs = append(plan.Sweep.Runs, run), append(plan.configs, config)
		plan.show(w, shown)
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	plan.Sweep.Keys, plan.warnings = e.orderKeys(applied), slices.Concat(e.warnings, e.unused(applied), plan.advice(given))
	return plan, nil
}

// Workloads lists the distinct workloads, in the order of the sweep.
func (plan *Plan) Workloads() []*workload.Workload {
	var distinct []*workload.Workload
	for _, config := range plan.configs {
		if !slices.Contains(distinct, config.Workload) {
			distinct = append(distinct, config.Workload)
		}
	}
	return distinct
}

func (pl *Planner) workload(b *builder, e *Experiment, p *point) (*built, error) {
	if p.workload != nil {
		return p.workload, nil
	}
	r := e.recipe(p)
	fingerprint := r.fingerprint()
	if p.workload = pl.workloads[fingerprint]; p.workload != nil {
		return p.workload, nil
	}
	w, err := b.build(r)
	if err != nil && !usererr.Is(err) && b.ctx.Err() == nil {
		err = usererr.At(e.Source.File, 0, "%w", err)
	}
	pl.workloads[fingerprint] = w
	return w, err
}

func (p *point) config(w *built) sim.Config {
	config := sim.Config{Workload: w.Workload}
	for _, a := range p.taken {
		if a.set != nil {
			a.set(&config, p.chosen[a.Name].Value)
		}
	}
	w.resolveAuto(&config)
	return config
}

func (p *point) settings(config sim.Config, given map[string]bool) store.Settings {
	settings := store.Settings{}
	for _, a := range p.taken {
		if !a.quiet || given[a.Name] {
			settings[a.Name] = p.chosen[a.Name].String()
		}
	}
	settings[store.Frames] = strconv.Itoa(config.Frames)
	if p.label != "" {
		settings[store.Case] = p.label
	}
	return settings
}

func (e *Experiment) givenKeys() map[string]bool {
	given := map[string]bool{}
	for _, v := range e.cases {
		for _, a := range v.axes {
			given[a.Name] = given[a.Name] || a.options[0].node != nil
		}
	}
	return given
}

// orderKeys lists the keys that apply to any run: the table's, then those of the user's queries.
func (e *Experiment) orderKeys(applied map[string]bool) []string {
	table := map[string]int{store.Case: 1}
	for i, key := range Keys() {
		table[key.Name] = i + 2
	}
	var keys []string
	for key := range applied {
		keys = append(keys, key)
	}
	rank := func(key string) int { return cmp.Or(table[key], len(table)+1) }
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a, b)) })
	return keys
}
