package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

const (
	thrashingFall = 0.25  // of a curve's peak
	saturated     = 0.895 // the use, shown as 90%, from which a resource counts as the limit
)

func (s sweep) subtitle() string {
	text := count(len(s.all), "run")
	var keys []string
	for _, key := range s.keys {
		keys = append(keys, shortKey(key))
	}
	if len(keys) > 0 {
		text += " over " + enumerate(keys)
	}
	if fixed := s.fixed(); fixed != "" {
		text += ", with " + fixed
	}
	return text
}

// title lets a plot stand alone: "m1: mix M1, sharing none, frames 100".
func (s sweep) title(name string) string {
	return strings.Trim(name+": "+s.fixed(), ": ")
}

// fixed spells the chief settings that are the same in every run.
func (s sweep) fixed() string {
	if len(s.all) == 0 {
		return ""
	}
	chief := []string{store.Mix, store.Sharing, store.NCQ, s.PoolKey()}
	return describe(s.all[0], without(chief, slices.Concat(s.keys, s.tied)...))
}

func (s sweep) summary() []html.Block {
	var blocks []html.Block
	if s.Description != "" {
		blocks = append(blocks, html.Text(s.Description))
	}
	blocks = append(blocks, s.each.unfinished()...)
	switch {
	case len(s.phased()) > 0:
		blocks = append(blocks, s.findPhases())
	case len(s.finished) > 0:
		blocks = append(blocks, slices.Concat(s.findGains(), s.findClasses(), s.findBest(), s.findThrashing()))
	}
	return slices.Concat(blocks, s.each.doubts(), bullets("Warnings", append(s.Warnings(), s.warnings()...)))
}

// Headlines is the gist of the page's summary, to print above the table. There are none for an incomplete
// sweep, nor for a search, classes or phases, whose tables are the answer.
func Headlines(stored *store.Sweep) []string {
	if stored.Search != nil || len(stored.Runs) == 0 || len(stored.Finished()) < len(stored.Runs) {
		return nil
	}
	s := newSweep(stored)
	if len(s.phased()) > 0 || s.classes() != nil {
		return nil
	}
	if gains := s.findGains(); len(gains) > 0 {
		return gains
	}
	best := s.findBest()
	findings := best[:min(len(best), 2)] // the best point, and its lead over the nearest rival
	if len(s.thrashingCurves()) > 0 {
		findings = slices.Concat(findings, s.findThrashing())
	}
	return findings
}

func (s sweep) findBest() html.List {
	best := slices.MaxFunc(s.finished, byThroughput)
	top := best.Result.Throughput
	rate := fmt.Sprintf("%s queries/s (%sinterval %s to %s%s)", figures(top.Mean), s.confidence(), figures(top.Low), figures(top.High), s.pooledOver())
	if flag := doubt(best.Result); flag != "" {
		rate += ", " + flag
	}
	if len(s.finished) == 1 {
		return html.List{fmt.Sprintf("Throughput under %s is %s. %s", s.name(best), rate, limit(best.Result))}
	}
	found := html.List{fmt.Sprintf("The most throughput came from %s: %s. %s", s.name(best), rate, limit(best.Result))}
	return append(found, s.findLead(best)...)
}

// limit says which resource held a run back.
func limit(r *sim.Result) string {
	use := fmt.Sprintf("The CPU was %s busy and the disk %s", table.Percent(r.CPUUtil), table.Percent(r.DiskUtil))
	switch {
	case min(r.CPUUtil, r.DiskUtil) >= saturated:
		return use + ": both are near their limit."
	case r.CPUUtil >= saturated:
		return use + ": the CPU is the limit."
	case r.DiskUtil >= saturated:
		return use + ": the disk is the limit."
	}
	return use + ": neither is saturated."
}

// thrashingCurves names those that end well below their peak as queries are added.
func (l layout) thrashingCurves() (names []string) {
	if l.xKey != store.NCQ {
		return nil
	}
	panels := map[string]int{}
	for _, f := range l.facets {
		for _, c := range f.curves {
			if c.fall() < thrashingFall || !lead(c.peak().run, c.points[len(c.points)-1].run).IsAbove() {
				continue
			}
			if panels[c.name]++; panels[c.name] == 1 {
				names = append(names, c.name)
			}
		}
	}
	for i, name := range names {
		if len(l.facets) > 1 {
			names[i] = fmt.Sprintf("%s (in %d of %d panels)", name, panels[name], len(l.facets))
		}
	}
	return names
}

func (l layout) findThrashing() html.List {
	if l.xKey != store.NCQ {
		return nil
	}
	names := l.thrashingCurves()
	fall := fmt.Sprintf("%s or more below its peak", table.Percent(thrashingFall))
	if len(names) == 0 {
		return html.List{"No curve ends " + fall + ", which would be a sign of thrashing."}
	}
	return html.List{fmt.Sprintf("As queries are added, throughput ends %s under %s: a sign of thrashing.", fall, enumerate(names))}
}
