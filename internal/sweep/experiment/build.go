package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/internal/sweep/planfile"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
	"github.com/dbsim/dbsim/workload/generate"
)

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
	read int // events, against MaxReferences

	types   []workload.Type
	derived []derivation
}

func (b *builder) build(r recipe) (*built, error) {
	b.types, b.derived = nil, nil
	for _, in := range r {
		if err := b.add(in); err != nil {
			return nil, b.placed(in, err)
		}
	}
	digests := make([]*digested, len(b.types))
	for i := range b.types {
		digests[i] = newDigested(b.types[i])
		b.types[i].Source = digests[i]
	}
	compiled, err := workload.New(b.types)
	if err != nil {
		return nil, err
	}
	result := &built{Workload: compiled, derived: b.derived, frames: map[bool]int{}}
	for _, d := range digests {
		result.digest += d.sum()
	}
	b.types = nil // the sources hold whole traces
	return result, nil
}

// placed gives an error the query's place in the experiment, unless it has one there already.
func (b *builder) placed(in ingredient, err error) error {
	var bad *usererr.Error
	if in.node == nil || b.ctx.Err() != nil || errors.As(err, &bad) && (bad.File == in.node.File || bad.File == commandLine) {
		return err
	}
	return in.node.Errorf("%w", err)
}

func (b *builder) add(in ingredient) error {
	if in.Member != "" && in.Kind != traceKey {
		return fmt.Errorf("the mix names %s/%s, but only a folder or a pattern of traces has such parts", in.Name, in.Member)
	}
	var whole *trace.Trace
	var err error
	switch in.Kind {
	case traceKey:
		return b.addTraces(in)
	case generatorKey:
		return b.addGenerated(in)
	case planKey:
		whole, err = planfile.Decode(in.Name, in.Relations, in.Plan)
	default:
		whole, err = workload.Thesis(in.Name, in.values)
	}
	if err != nil {
		return err
	}
	b.types = append(b.types, workload.Type{Name: in.Name, Weight: in.Weight, Source: metered{whole.Source(), b}})
	return nil
}

func (b *builder) addTraces(in ingredient) error {
	found, err := members(in.Settings[traceKey], in.node)
	if err != nil {
		return err
	}
	if in.Member != "" {
		var names []string
		for _, m := range found {
			names = append(names, m.name)
		}
		at := indexFold(names, in.Member)
		if at < 0 {
			return fmt.Errorf("the mix names %s/%s, which is not among these traces; %s",
				in.Name, in.Member, suggest.Mend(in.Member, slices.DeleteFunc(names, func(name string) bool { return name == "" })))
		}
		found = found[at : at+1]
	}
	for _, m := range found {
		reader, err := trace.OpenFile(m.path, trace.NewOptions(in.values))
		if err != nil {
			return err
		}
		part := share{query: in.Name, member: m.name, weight: in.Weight / float64(len(found))}
		if err := errors.Join(b.profile(in, part, reader, reader.Notes()), reader.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) addGenerated(in ingredient) error {
	g, err := generate.Lookup(in.Settings[generatorKey])
	if err != nil {
		return err
	}
	settings := map[string]string{}
	for _, spec := range g.Params {
		settings[spec.Name] = in.Settings[spec.Name]
	}
	seed := uint64(in.values[querySeedKey].Float())
	if in.Settings[querySeedKey] == auto {
		seed = rng.New(0, "query "+in.Name).Uint64()
	}
	source, err := g.Source(settings, seed)
	if err != nil {
		return err
	}
	return b.profile(in, share{query: in.Name, weight: in.Weight}, source, nil)
}

// profile cuts a source into queries with CPU times and hints, and adds them as a type.
func (b *builder) profile(in ingredient, part share, source trace.Source, guesses []string) error {
	name := strings.ToValidUTF8(part.name(), "?")
	queries, err := fromtrace.New(name, metered{source, b}, in.values)
	if err != nil {
		return err
	}
	if at := slices.IndexFunc(b.types, func(t workload.Type) bool { return t.Name == name }); at >= 0 {
		b.types[at].Weight += part.weight // the mix names a folder and also one of its files
		return nil
	}
	derived := queries.Derived()
	derived.Notes = slices.Concat(asSentences(guesses), derived.Notes)
	b.derived = append(b.derived, derivation{title: "Query " + name + in.swept, table: derived})
	b.types = append(b.types, workload.Type{Name: name, Weight: part.weight, Source: queries.Source()})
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
	if m.builder.read += n; m.builder.read > MaxReferences {
		return 0, fmt.Errorf("the sweep's workloads together pass the limit of %d references; sweep fewer mixes and query settings, or shorten the traces with first", MaxReferences)
	}
	return n, err
}
