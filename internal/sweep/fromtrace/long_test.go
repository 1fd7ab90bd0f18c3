package fromtrace_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// A long query, and any that is cut by transaction, is held packed.
func TestPackedEventsComeBackWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	whole := &trace.Trace{Fields: trace.HasCPU | trace.HasTxns, Files: []trace.File{{Name: "a"}, {Name: "b"}}}
	byTxn := make([][]trace.Event, 2)
	for i := range 20_000 {
		e := trace.Event{
			Op: []trace.Op{trace.Read, trace.Write, trace.Lock, trace.Pause}[i/2%4], Page: random.Uint64() >> (1 + random.IntN(63)), CPU: time.Duration(random.IntN(1e6)),
			File: trace.FileID(random.IntN(2)), Height: uint8(random.Uint32()), Row: random.Uint32(), Mode: trace.LockMode(i % 4), Fresh: i%5 == 0, Unlogged: i%7 == 0,
		}
		byTxn[i%2] = append(byTxn[i%2], e)
		e.Txn = uint64(9 - i%2)
		whole.Events = append(whole.Events, e)
	}
	var got []trace.Event
	for _, e := range convert(t, whole, nil).Events {
		if e.Instance = 0; !slices.Contains([]trace.Op{trace.Begin, trace.End, trace.Open, trace.Close}, e.Op) {
			got = append(got, e)
		}
	}
	if !slices.Equal(got, slices.Concat(byTxn...)) {
		t.Error("the events changed")
	}
}
