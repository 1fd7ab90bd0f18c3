package build

import (
	"errors"
	"fmt"
	"maps"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/memory"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/extend"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload/generate"
)

// This file compiles the types that are cut from a trace or a generator, as they are read.

func (b *builder) compileTrace(into *compiled.Builder, t *queryType) error {
	reader, err := trace.OpenFile(t.path, trace.NewOptions(t.Values))
	if err != nil {
		return err
	}
	err = errors.Join(b.compileStream(into, t, reader), reader.Close())
	t.assume(t.path, reader.Notes())
	return err
}

func (b *builder) compileGenerated(into *compiled.Builder, t *queryType) error {
	g, err := generate.Lookup(t.Settings[spec.GeneratorKey])
	if err != nil {
		return err
	}
	settings := map[string]string{}
	for _, setting := range g.Params {
		settings[setting.Name] = t.Settings[setting.Name]
	}
	seed := uint64(t.Values[spec.QuerySeedKey].Float())
	if t.Settings[spec.QuerySeedKey] == spec.Auto {
		seed = rng.New(0, "query "+t.Name).Uint64()
	}
	source, err := g.Source(settings, seed)
	if err != nil {
		return err
	}
	endless := maps.Clone(settings)
	for _, setting := range generate.Common() {
		if setting.Name == "references" {
			endless[setting.Name] = fmt.Sprintf("%.0f", setting.Max)
		}
	}
	t.model = fmt.Sprint(g.Name, settings, seed)
	t.origin.Generator, t.origin.Pages = func() (trace.Source, error) { return g.Source(endless, seed) }, t.GeneratedPages()
	if fitted, ok := source.(interface{ Notes() []string }); ok {
		t.assume(settings[spec.TraceKey], fitted.Notes())
	}
	return b.compileStream(into, t, source)
}

// compileStream cuts a source into queries with CPU times and hints.
func (b *builder) compileStream(into *compiled.Builder, t *queryType, source trace.Source) error {
	asRead := newDigested(t.name, t.Weight, &metered{Source: source, builder: b, name: t.name})
	queries, err := fromtrace.New(t.name, asRead, t.Values)
	if err != nil {
		return err
	}
	queries.Wanted, asRead.withTxns = b.hints, queries.IsCutByTransaction()
	asCut := newDigested(t.name, t.Weight, queries)
	asCut.isNeedless = queries.IsLong
	if err := into.Add(t.name, t.Weight, asCut); err != nil {
		return err
	}
	if t.digest = asCut.sum(); queries.IsLong() {
		// What is derived for a long trace depends on the other runs of its sweep, and a run's id must not.
		t.digest = asRead.sum() + fmt.Sprint(" ", asRead.Fields())
		for _, setting := range fromtrace.Params() {
			t.digest += fmt.Sprintf(" %s %s", setting.Name, t.Values[setting.Name])
		}
	}
	t.derived, t.origin.AfterEnd = &derivation{title: "Query " + t.name + t.Swept, table: queries.Derived()}, t.Values[extend.Key].String()
	return nil
}

// metered shows how much of a source has been read, and ends it at Ctrl-C or before memory runs out.
type metered struct {
	trace.Source
	builder    *builder
	name       string
	read, seen int // events, now and at the last look
}

func (m *metered) Read(batch []trace.Event) (int, error) {
	const lookEvery = 1 << 17
	if err := m.builder.ctx.Err(); err != nil {
		return 0, err
	}
	if m.read-m.seen >= lookEvery {
		m.seen = m.read
		m.builder.status.Setf("Reading %s: %.1f million events", yamlnode.Printable(m.name), float64(m.read)/1e6)
		// Numbering the pages, and the collector, need room too.
		if limit := m.builder.memory; memory.Live() > limit/3*2 {
			return 0, usererr.Errorf("after %d events of %s the sweep's workloads near the limit of memory here, which is %d MiB; "+
				"shorten the traces with first, or sweep fewer mixes and query settings", m.read, m.name, limit>>20)
		}
	}
	n, err := m.Source.Read(batch)
	m.read += n
	return n, err
}
