package generate

import (
	"io"
	"math/rand/v2"
	"time"

	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// Together these keep the last reference's time within a time.Duration.
const (
	mostReferences  = 9e9
	longestInterval = time.Second
)

// Common lists the settings that every generator takes.
func Common() []param.Spec {
	return []param.Spec{
		{Name: "references", Help: "length of the trace", Kind: param.Count, Default: "100000", Min: 1, Max: mostReferences},
		{Name: "writes", Help: "share of references that are writes", Kind: param.Fraction, Default: "0"},
		{Name: "interval", Help: "time from one reference to the next; 0s records no times", Kind: param.Duration, Default: "0s", Max: float64(longestInterval)},
		{Name: "transaction", Help: "references in each transaction; 0 records none", Kind: param.Count, Default: "0"},
	}
}

type source struct {
	name        string
	pick        picker
	made, total uint64
	writeShare  float64
	writeRandom *rand.Rand
	interval    time.Duration
	transaction uint64
}

func newSource(name string, pick picker, settings param.Values, seed uint64) *source {
	return &source{
		name: name, pick: pick, total: count(settings, "references"),
		writeShare: settings["writes"].Float(), writeRandom: rng.New(seed, "generated writes"),
		interval: settings["interval"].Duration(), transaction: count(settings, "transaction"),
	}
}

func (s *source) Files() []trace.File { return []trace.File{{Name: s.name}} }

func (s *source) Fields() trace.Fields {
	var fields trace.Fields
	if s.writeShare > 0 {
		fields |= trace.HasWrites
	}
	if s.interval > 0 {
		fields |= trace.HasTime
	}
	if s.transaction > 0 {
		fields |= trace.HasTxns
	}
	return fields
}

func (s *source) Read(batch []trace.Event) (int, error) {
	if s.made == s.total {
		return 0, io.EOF
	}
	batch = batch[:min(uint64(len(batch)), s.total-s.made)]
	for i := range batch {
		event := trace.Event{Page: s.pick(), Time: time.Duration(s.made) * s.interval}
		if s.writeShare > 0 && s.writeRandom.Float64() < s.writeShare {
			event.Op = trace.Write
		}
		if s.transaction > 0 {
			event.Txn = 1 + s.made/s.transaction
		}
		batch[i] = event
		s.made++
	}
	return len(batch), nil
}
