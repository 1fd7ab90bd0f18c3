package locality

import (
	"cmp"
	"slices"

	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/core/stackdist"
)

// Stream is one of several streams of references that have no page in common.
type Stream struct {
	Name  string
	Rate  float64 // its references, in any unit that is the same for all streams
	Curve *Curve  // in a pool of its own
}

// Share is how a stream fares in a pool.
type Share struct {
	Frames    float64 // that it holds, on average
	MissRatio float64 // of its own references
}

// Mix is streams together with the order in which their references come.
type Mix struct {
	Streams  []Stream // their rates add up to 1
	merged   *String
	streamOf []uint32 // by page
}

// ByFile takes each file as a stream, the busiest first. If there are more than
// most, the last stream is all the rest, under the name "(others)".
func (s *String) ByFile(most int) *Mix {
	references := make([]int64, len(s.files))
	for page, count := range s.counts() {
		references[s.keys[page].File] += int64(count)
	}
	var used []int
	for file, count := range references {
		if count > 0 {
			used = append(used, file)
		}
	}
	slices.SortStableFunc(used, func(a, b int) int { return cmp.Compare(references[b], references[a]) })
	names, streamOfFile := make([]string, max(1, min(most, len(used)))), make([]uint32, len(s.files))
	for rank, file := range used {
		stream := min(rank, len(names)-1)
		names[stream], streamOfFile[file] = s.files[file].Name, uint32(stream)
		if rank > stream {
			names[stream] = "(others)"
		}
	}
	streamOf := make([]uint32, s.Pages())
	for page, key := range s.keys {
		streamOf[page] = streamOfFile[key.File]
	}
	return newMix(s, streamOf, names)
}

// Interleave merges separate strings as Morris assumes: each reference comes
// from a string drawn at random, in proportion to its positive rate. The mix
// starts with one reference from each, and ends when a string is drawn that has
// run out. The streams' rates and curves are those of the parts used.
func Interleave(strings []*String, rates []float64, seed uint64) *Mix {
	random := rng.New(seed, "interleaving")
	bounds := slices.Clone(rates)
	for i := 1; i < len(bounds); i++ {
		bounds[i] += bounds[i-1]
	}
	merged := new(String)
	var streamOf []uint32
	used, renumbered := make([]int, len(strings)), make([][]uint32, len(strings))
	for merged.Len() < mostReferences && len(streamOf) < stackdist.MaxPages {
		stream := merged.Len()
		if stream >= len(strings) {
			stream, _ = slices.BinarySearch(bounds, random.Float64()*bounds[len(bounds)-1])
		}
		if used[stream] == strings[stream].Len() {
			break
		}
		page := strings[stream].pages[used[stream]]
		used[stream]++
		if int(page) == len(renumbered[stream]) {
			renumbered[stream], streamOf = append(renumbered[stream], uint32(len(streamOf))), append(streamOf, uint32(stream))
		}
		merged.pages = append(merged.pages, renumbered[stream][page])
	}
	merged.keys = make([]address, len(streamOf)) // only their number matters here
	merged.deriveOnDemand()
	return newMix(merged, streamOf, make([]string, len(strings)))
}

func newMix(merged *String, streamOf []uint32, names []string) *Mix {
	m := &Mix{Streams: make([]Stream, len(names)), merged: merged, streamOf: streamOf}
	own, distinct := make([]uint32, len(streamOf)), make([]int, len(names))
	for page, stream := range streamOf {
		own[page] = uint32(distinct[stream])
		distinct[stream]++
	}
	parts := make([][]uint32, len(names))
	for _, page := range merged.pages {
		parts[streamOf[page]] = append(parts[streamOf[page]], own[page])
	}
	for stream, pages := range parts {
		depths := make([]uint32, len(pages))
		new(stackdist.Stack).TouchAll(pages, depths)
		m.Streams[stream] = Stream{names[stream], ratio(len(pages), merged.Len()), curveOfDepths(tally[int64](depths, distinct[stream]+1))}
	}
	return m
}

// Simulate runs the mix through one LRU pool. Frames are averaged from when the
// pool is full; if it never is, they are those held at the end.
func (m *Mix) Simulate(frames int) []Share {
	s := m.merged
	frames = max(1, min(frames, s.Pages()))
	full := int(s.firsts()[frames-1])
	// A frame taken or given up counts for all the references from then on.
	misses, frameTime := make([]int64, len(m.Streams)), make([]int64, len(m.Streams))
	order := s.lruOrder()
	for i, depth := range s.depths() {
		if hits(depth, frames) {
			continue
		}
		stream, remaining := m.streamOf[s.pages[i]], int64(s.Len()-max(i, full))
		misses[stream]++
		frameTime[stream] += remaining
		if i > full {
			frameTime[m.streamOf[order.pop(i)]] -= remaining
		}
	}
	shares := make([]Share, len(m.Streams))
	for i, stream := range m.Streams {
		shares[i] = Share{ratio(frameTime[i], s.Len()-full), ratio(misses[i], stream.Curve.References())}
	}
	return shares
}
