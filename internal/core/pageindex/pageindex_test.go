package pageindex

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestAgreesWithAMap(t *testing.T) {
	t.Run("scattered", func(t *testing.T) { agreesWithAMap(t, 3) })
	t.Run("moving into the array", func(t *testing.T) { agreesWithAMap(t, 1) })
}

func agreesWithAMap(t *testing.T, files int) {
	random := rand.New(rand.NewPCG(1, 2))
	var index Index
	if got := index.Find(0, 0); got != None {
		t.Fatalf("an empty index finds %d", got)
	}
	want := map[Key]int32{}
	for round := range 60 {
		batch := make([]trace.Event, random.IntN(700))
		for i := range batch {
			batch[i] = trace.Event{Page: random.Uint64N(uint64(200*round+1)) << (27 * random.IntN(3)), File: trace.FileID(random.IntN(files)), Op: trace.Op(random.IntN(3))}
		}
		var got []int32
		if round%2 == 0 {
			got = index.Numbers(nil, batch)
		}
		for i, e := range batch {
			key := Key{Page: e.Page, File: e.File}
			number, known := want[key]
			if round%2 == 1 {
				if found := index.Find(e.File, e.Page); known && found != number || !known && found != None {
					t.Fatalf("Find(%v) = %d, want %d, %t", key, found, number, known)
				}
				if got = append(got, None); e.Op.IsReference() {
					got[i] = index.Number(e.File, e.Page)
				}
			}
			if !e.Op.IsReference() {
				number = None
			} else if !known {
				number = int32(len(want))
				want[key] = number
			}
			if got[i] != number {
				t.Fatalf("%+v has number %d, want %d", e, got[i], number)
			}
		}
	}
	if files == 1 && len(index.direct) < 8192 {
		t.Errorf("the array holds only %d ids", len(index.direct))
	}
	listed := map[Key]int32{}
	for number, key := range index.All() {
		listed[key] = number
	}
	if index.Len() != len(want) || !maps.Equal(listed, want) {
		t.Errorf("Len is %d and All yields %d pages, want the same %d", index.Len(), len(listed), len(want))
	}
}

// Linear probing with a random hash looks at half a further slot in a half-full table.
func TestRegularIdsDoNotCluster(t *testing.T) {
	const pages = 1 << 14
	for _, stride := range []uint64{1, 8, 1000, 4096, 832040, 1 << 32, 1<<32 + 1, 1 << 49} {
		for _, files := range []uint64{1, 128, pages} {
			var index Index
			for i := range uint64(pages) {
				index.Number(trace.FileID(i%files), i/files*stride)
			}
			further := uint64(0)
			for at, s := range index.slots {
				if s.rank != 0 {
					further += (uint64(at) - index.home(s.file, s.page)) & uint64(len(index.slots)-1)
				}
			}
			if further > pages {
				t.Errorf("stride %d in %d files: %.1f further slots a look-up", stride, files, float64(further)/pages)
			}
		}
	}
}

func BenchmarkMillionPages(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	batch, numbers := make([]trace.Event, 512), make([]int32, 0, 512)
	var index Index
	plain := map[Key]int32{}
	for page := range uint64(1e6) {
		plain[Key{Page: page * 4096}] = index.Number(0, page*4096)
	}
	for name, number := range map[string]func(){
		"batched": func() { index.Numbers(numbers, batch) },
		"map": func() {
			for i, e := range batch {
				numbers[:len(batch)][i] = plain[Key{Page: e.Page, File: e.File}]
			}
		},
	} {
		b.Run(name, func(b *testing.B) {
			for range b.N/len(batch) + 1 {
				for i := range batch {
					batch[i].Page = random.Uint64N(1e6) * 4096
				}
				number()
			}
		})
	}
}
