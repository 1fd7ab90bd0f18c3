package build

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/build/planfile"
	"github.com/dbsim/dbsim/internal/sweep/extend"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
	"github.com/dbsim/dbsim/workload/generate"
)

// maxReferences bounds what all distinct workloads of a sweep hold in memory.
const maxReferences = 50_000_000

// built is a compiled workload.
type built struct {
	*workload.Workload
	// digest is of the names, weights and events that it was compiled from.
	digest  string
	derived []derivation
	// frames keeps what auto comes to, with and without the DB-cache.
	frames map[bool]int
}

// builder turns the recipes of one sweep into workloads.
type builder struct {
	ctx  context.Context
	read int // events, against maxReferences

	types   []workload.Type
	origins map[string]origin // by the type's name; a plan has none
	derived []derivation
}

// origin is where a type comes from. Its model is the generator's settings and seed, if it has one.
type origin struct {
	extend.Origin
	model string
}

func (b *builder) build(r *spec.Recipe) (*built, error) {
	b.types, b.origins, b.derived = nil, map[string]origin{}, nil
	for _, in := range r.Ingredients {
		if err := b.add(in); err != nil {
			return nil, b.placed(in, err)
		}
	}
	digests := make([]*digested, len(b.types))
	for i := range b.types {
		digests[i] = newDigested(b.types[i])
		b.types[i].Source = digests[i]
	}
	whole, err := workload.New(b.types)
	if err != nil {
		return nil, err
	}
	result := &built{Workload: whole, derived: b.derived, frames: map[bool]int{}}
	for _, d := range digests {
		result.digest += d.sum()
	}
	b.types = nil // the sources hold whole traces
	b.extend(result)
	return result, nil
}

// extend settles what follows the end of each trace.
func (b *builder) extend(w *built) {
	set := compiled.Of(w.Workload)
	origins := make([]extend.Origin, len(set.Types))
	for i, t := range set.Types {
		o := b.origins[t.Name]
		if origins[i] = o.Origin; o.AfterEnd == extend.Extend {
			w.digest += fmt.Sprintf("\nextend %d %s", i, o.model)
		}
	}
	if notes := extend.Apply(set, origins); len(notes) > 0 {
		w.derived = slices.Insert(w.derived, 0, derivation{title: "Extended traces", table: &table.Table{Notes: notes}})
	}
}

// placed gives an error the query's place in the experiment, unless it has one there already.
func (b *builder) placed(in spec.Ingredient, err error) error {
	var bad *usererr.Error
	if in.Node == nil || b.ctx.Err() != nil || errors.As(err, &bad) && (bad.File == in.Node.File || bad.File == spec.CommandLine) {
		return err
	}
	return in.Node.Errorf("%w", err)
}

func (b *builder) add(in spec.Ingredient) error {
	if in.Member != "" && in.Kind != spec.TraceKey {
		return fmt.Errorf("the mix names %s/%s, but only a folder or a pattern of traces has such parts", in.Name, in.Member)
	}
	var whole *trace.Trace
	var err error
	switch in.Kind {
	case spec.TraceKey:
		return b.addTraces(in)
	case spec.GeneratorKey:
		return b.addGenerated(in)
	case spec.PlanKey:
		whole, err = planfile.Decode(in.Name, in.Relations, in.Plan)
	default:
		whole, err = workload.Thesis(in.Name, in.Values)
	}
	if err != nil {
		return err
	}
	b.types = append(b.types, workload.Type{Name: in.Name, Weight: in.Weight, Source: metered{whole.Source(), b}})
	return nil
}

func (b *builder) addTraces(in spec.Ingredient) error {
	found, err := in.Traces()
	if err != nil {
		return err
	}
	for _, m := range found {
		reader, err := trace.OpenFile(m.Path, trace.NewOptions(in.Values))
		if err != nil {
			return err
		}
		part := in
		part.Member, part.Weight = m.Name, in.Weight/float64(len(found))
		if err := errors.Join(b.profile(part, reader, reader.Notes(), origin{}), reader.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) addGenerated(in spec.Ingredient) error {
	g, err := generate.Lookup(in.Settings[spec.GeneratorKey])
	if err != nil {
		return err
	}
	settings := map[string]string{}
	for _, setting := range g.Params {
		settings[setting.Name] = in.Settings[setting.Name]
	}
	seed := uint64(in.Values[spec.QuerySeedKey].Float())
	if in.Settings[spec.QuerySeedKey] == spec.Auto {
		seed = rng.New(0, "query "+in.Name).Uint64()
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
	return b.profile(in, source, nil, origin{model: fmt.Sprint(g.Name, settings, seed), Origin: extend.Origin{
		Generator: func() (trace.Source, error) { return g.Source(endless, seed) }, Pages: in.GeneratedPages(),
	}})
}

// profile cuts a source into queries with CPU times and hints, and adds them as a type.
func (b *builder) profile(in spec.Ingredient, source trace.Source, guesses []string, from origin) error {
	name := strings.ToValidUTF8(strings.TrimSuffix(in.Name+"/"+in.Member, "/"), "?")
	queries, err := fromtrace.New(name, metered{source, b}, in.Values)
	if err != nil {
		return err
	}
	if at := slices.IndexFunc(b.types, func(t workload.Type) bool { return t.Name == name }); at >= 0 {
		b.types[at].Weight += in.Weight // the mix names a folder and also one of its files
		return nil
	}
	from.AfterEnd = in.Values[extend.Key].String()
	b.origins[name] = from
	derived := queries.Derived()
	derived.Notes = slices.Concat(asSentences(guesses), derived.Notes)
	b.derived = append(b.derived, derivation{title: "Query " + name + in.Swept, table: derived})
	b.types = append(b.types, workload.Type{Name: name, Weight: in.Weight, Source: queries.Source()})
	return nil
}

// metered ends a source at Ctrl-C, or when the sweep has read too much.
type metered struct {
	trace.Source
	builder *builder
}

func (m metered) Read(batch []trace.Event) (int, error) {
	if err := m.builder.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.Source.Read(batch)
	if m.builder.read += n; m.builder.read > maxReferences {
		return 0, fmt.Errorf("the sweep's workloads together pass the limit of %d references; sweep fewer mixes and query settings, or shorten the traces with first", maxReferences)
	}
	return n, err
}
