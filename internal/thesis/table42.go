package thesis

import (
	"fmt"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/internal/thesis/published"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/workload"
)

// Table 4.2 was measured on the storage system that made the traces, and so is the preset of claim 1.
// The figures' queries differ from that: see docs/model.md.
const asSimulated = "appendix-a as simulated"

func simulatedAlone() variant {
	v := variant{name: asSimulated, preset: alone, unlessSet: []string{"buffer.frames=auto", "workload.free_at_close=true"}, sets: []string{"buffer.manager=qls"}}
	for _, spec := range workload.ThesisSettings() {
		v.unlessSet = append(v.unlessSet, "workload.thesis."+spec.Name+"="+spec.Default)
	}
	return v
}

func diskOperations(r *sim.Result) float64 { return r.ReadsPerQuery + r.WritesPerQuery }

func (s *Study) table42() (findings []finding) {
	for i, want := range published.Queries() {
		got := s.where(alone, store.Mix, want.Name)[0]
		hotSet := matches("hot set of "+want.Name, float64(s.queries[i].HotSet), float64(want.HotSet), 0)
		hotSet.wanted = fmt.Sprint(want.HotSet)
		hotSet.slack = 1
		cpu := matches("CPU seconds of "+want.Name, got.CPUPerQuery, want.CPUSeconds, 0.01)
		cpu.slack++ // set by construction, so never the finding to quote
		findings = append(findings, cpu, hotSet, matches("disk operations of "+want.Name, diskOperations(got), want.DiskOperations, 0.05))
	}
	return findings
}

func (s *Study) queryTable() *table.Table {
	t := &table.Table{Columns: []string{"query", "published_cpu_s", "traced_cpu_s", "added_cpu_s", "published_operations", "traced_operations", "simulated_operations"}}
	for _, want := range published.Queries() {
		traced := s.where(alone, store.Mix, want.Name)[0]
		simulated := s.where(asSimulated, store.Mix, want.Name)[0]
		t.Add(table.Text(want.Name), table.Float(want.CPUSeconds), table.Float(traced.CPUPerQuery), table.Float(simulated.CPUPerQuery-traced.CPUPerQuery),
			table.Float(want.DiskOperations), table.Float(diskOperations(traced)), table.Float(diskOperations(simulated)))
	}
	return t
}
