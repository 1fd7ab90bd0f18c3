package workload

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload/plan"
)

// ThesisNames returns the names of the six queries of Chou's study.
func ThesisNames() []string { return []string{"I", "II", "III", "IV", "V", "VI"} }

// Mix is a named set of weights for the queries of [ThesisNames], in that order.
type Mix struct {
	Name    string
	Weights []float64
}

// Mixes returns the mixes of Chou's study.
func Mixes() []Mix {
	return []Mix{
		{"M1", []float64{1, 1, 1, 1, 1, 1}},
		{"M2", []float64{2, 2, 1, 1, 1, 1}},
		{"M3", []float64{6, 6, 1, 1, 1, 1}},
	}
}

// ThesisSettings describes what the thesis leaves open about its queries. Their
// traces are lost, so many defaults are calibrated: docs/model.md says on what.
func ThesisSettings() []param.Spec {
	choice := func(name, help string, choices ...string) param.Spec {
		return param.Spec{Name: name, Help: help, Kind: param.Choice, Default: choices[0], Choices: choices}
	}
	return []param.Spec{
		choice("results", "result tuples enter the pool a tuple or a page at a time", "tuple", "page"),
		{
			Name: "reference_cpu", Help: "CPU time of each page reference, beyond that of table 4.2 (calibrated: a fudge factor)",
			Kind: param.Duration, Default: "60us", Max: float64(time.Second),
		},
		choice("new_pages", "a page that a query creates needs no read, or is read first", "free", "read"),
		choice("pages", "a scan or an append reaches a file's next page through a link in the present one, or directly (calibrated)", "linked", "direct"),
		{Name: "traces", Help: "traces of each query, over different key ranges, that are replayed in turn", Kind: param.Count, Default: "1", Min: 1, Max: 100},
		{Name: "catalog", Help: "a query reads a catalog page for each file, and updates it for a new one", Kind: param.Switch, Default: "false"},
		{Name: "residual_threshold", Help: "reuses per page above which QLS keeps randomly used pages (calibrated)", Kind: param.Number, Default: fmt.Sprint(plan.DefaultThreshold), Min: 0.001},
		choice("ranges", "the queries' key ranges all start at the same key, or lie apart (calibrated)", "nested", "apart"),
		choice("result_files", "all query types write the same result file of a database copy, or each its own (calibrated)", "same", "own"),
		{Name: "ii_spread", Help: "pages of B that the tuples selected by II lie among (calibrated)", Kind: param.Count, Default: "250", Min: 1, Max: 455},
		choice("ii_fetch", "II fetches its tuples in the order of their keys, or of their pages", "key-order", "page-order"),
		choice("iii_selection", "III joins its selection as it comes, or from a temporary file", "pipelined", "materialized"),
		choice("iii_probe", "III walks along B's leaves, or descends from the root for each tuple", "leaves", "root"),
		choice("iv_selection", "IV joins its selection from a temporary file, or as it comes (calibrated)", "materialized", "pipelined"),
		choice("iv_index", "IV probes the index that II scans, or another (calibrated)", "same", "own"),
		{Name: "iv_strip", Help: "share of B's keys that IV's probes fall among", Kind: param.Fraction, Default: "10%", Min: 0.01},
		{Name: "iv_keys", Help: "most different keys among IV's 100 probes (calibrated)", Kind: param.Count, Default: "58", Min: 1, Max: 100},
		{Name: "iv_repeats", Help: "successive probes of IV that have the same key", Kind: param.Count, Default: "1", Min: 1, Max: 100},
		choice("v_selection", "V joins its selection from a temporary file, or as it comes (calibrated)", "materialized", "pipelined"),
		choice("v_inner_scan", "V scans B' once for each outer page or tuple (calibrated)", "page", "tuple"),
		{Name: "v_matching", Help: "share of V's selection that has a match in B' (calibrated)", Kind: param.Fraction, Default: "12%", Min: 0.01},
		choice("vi_table", "VI appends to a file that only matching probes touch, or every insert and probe touches a bucket (calibrated)", "appended", "buckets"),
		{Name: "vi_fill", Help: "share of each page of VI's hash table that is filled", Kind: param.Fraction, Default: "100%", Min: 0.01},
	}
}

// Thesis rebuilds the trace of one of the six queries (Chou, tables 4.2 and 4.3).
// Any of [ThesisSettings] that is left out takes its default. Indexes have two levels and 341
// entries to a leaf, and a joined tuple is twice as wide. By the hot set model V would need 16
// frames and VI 21, but they are given Chou's 17 and 24.
func Thesis(name string, settings param.Values) (*trace.Trace, error) {
	which := slices.Index(ThesisNames(), strings.ToUpper(strings.TrimSpace(name)))
	if which < 0 {
		return nil, fmt.Errorf("the thesis has no query %.60q; %s", name, suggest.Mend(name, ThesisNames()))
	}
	values, err := param.Resolve(ThesisSettings(), nil)
	if err != nil {
		return nil, err
	}
	maps.Copy(values, settings)
	var all *trace.Trace
	for variant := range values["traces"].Int() {
		one, err := thesisPlan(which, variant, values).Run()
		if err != nil {
			return nil, err
		}
		// Chou worked the hot sets out by hand, and his V and VI are larger than their files need.
		query := one.Events[0].Query
		query.HotSet = max(query.HotSet, []int{3, 3, 5, 5, 17, 24}[which])
		if all != nil { // every variant opens the same files
			one.Events = append(all.Events, one.Events...)
		}
		all = one
	}
	readsNewPages, referenceCPU := values["new_pages"].String() == "read", values["reference_cpu"].Duration()
	for i := range all.Events {
		if e := &all.Events[i]; e.Op.IsReference() {
			e.Fresh = e.Fresh && !readsNewPages
			e.CPU += referenceCPU
		}
	}
	return all, nil
}

func thesisPlan(which, variant int, values param.Values) plan.Plan {
	shift := 0.9 * float64(variant) / values["traces"].Float()
	result := plan.Write{Input: thesisOperators(values, shift)[which], ByTuple: values["results"].String() == "tuple"}
	if values["result_files"].String() == "same" {
		result.File = "result"
	}
	milliseconds := []time.Duration{530, 670, 2950, 3090, 3470, 3500}
	return plan.Plan{
		Name: ThesisNames()[which], Root: result, CPU: milliseconds[which] * time.Millisecond, Seed: uint64(variant),
		LinkedPages: values["pages"].String() == "linked", Catalog: values["catalog"].Bool(), ResidualThreshold: values["residual_threshold"].Float(),
	}
}

// thesisOperators returns the six queries over the Wisconsin database, without
// their result writers. The shift moves all key ranges by a share of the keys.
func thesisOperators(values param.Values, shift float64) []plan.Operator {
	is := func(name, choice string) bool { return values[name].String() == choice }
	relation := func(name string, tuples int) plan.Relation {
		return plan.Relation{Name: name, Tuples: tuples, TupleBytes: 182}
	}
	a, b := relation("A", 10_000), relation("B", 10_000)
	aPrime, bPrime := plan.Scan{Relation: relation("A'", 1000)}, plan.Scan{Relation: relation("B'", 300)}
	start := func(apart float64) float64 {
		if is("ranges", "apart") {
			return math.Mod(apart+shift, 0.9)
		}
		return 0.0264 + shift // a page boundary, from which every range runs into a second leaf
	}
	selectA := func(from, selectivity float64) plan.Operator {
		return plan.IndexScan{Index: plan.Index{Name: "A.clustered", Relation: a, Clustered: true}, From: start(from), Selectivity: selectivity}
	}
	stage := func(setting string, selection plan.Operator) plan.Operator {
		if is(setting, "materialized") {
			return plan.Materialize{Input: selection, ByTuple: is("results", "tuple")}
		}
		return selection
	}
	scanned := plan.Index{Name: "B.selection", Relation: b, Spread: values["ii_spread"].Int()}
	iv := plan.IndexJoin{
		Outer: stage("iv_selection", plan.Scan{Relation: aPrime.Relation, Selectivity: 0.1}), Index: scanned,
		From: start(0), Range: values["iv_strip"].Float(), Keys: values["iv_keys"].Int(), Repeats: values["iv_repeats"].Int(),
	}
	if is("iv_index", "own") {
		iv.Index = plan.Index{Name: "B.join", Relation: b}
		iv.From = shift
	}
	return []plan.Operator{
		selectA(0.1, 0.01),
		plan.IndexScan{Index: scanned, From: start(0.5), Selectivity: 0.01, PageOrder: is("ii_fetch", "page-order")},
		plan.IndexJoin{
			Outer: stage("iii_selection", selectA(0.3, 0.02)), Index: plan.Index{Name: "B.clustered", Relation: b, Clustered: true},
			From: start(0.3), Range: 0.02, Ordered: true, Descend: is("iii_probe", "root"),
		},
		iv,
		plan.NestedLoops{
			Outer: stage("v_selection", selectA(0.5, 0.03)), Inner: bPrime,
			Matching: values["v_matching"].Float(), ByTuple: is("v_inner_scan", "tuple"),
		},
		plan.HashJoin{Build: selectA(0.7, 0.04), Probe: aPrime, Matching: 0.4, Buckets: is("vi_table", "buckets"), Fill: values["vi_fill"].Float()},
	}
}
