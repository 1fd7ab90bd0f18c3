package trace

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/compressed"
)

// cache2kFormat is the cache2k benchmark's run of big-endian 32-bit keys, read as unsigned.
var cache2kFormat = format{
	name:       "cache2k",
	extensions: []string{".cache2k", ".trc.bin"},
	binary:     true,
	matches:    isCache2k,
	open:       openCache2k,
}

const cache2kSize = 4

// isCache2k has no signature to go by, so it says that it is guessing.
func isCache2k(in *input, named bool) bool {
	if named {
		return true
	}
	// Caffeine's copies end in .trace, as do many files that are something else.
	if !strings.HasSuffix(compressed.TrimExtension(in.name), ".trace") && !looksLikeKeys(in.head) {
		return false
	}
	in.notef("it is taken for cache2k's big-endian 32-bit keys; if it is something else, set %s", option("trace_format"))
	return true
}

// looksLikeKeys rules out noise and little-endian numbers, whose first byte varies
// as much as any, and longer records, which have a word that never changes.
func looksLikeKeys(head []byte) bool {
	const longestRecord = 16 // in words
	var keys []uint32
	var seen [cache2kSize][256]bool
	var variety [cache2kSize]int
	for ; len(head) >= cache2kSize; head = head[cache2kSize:] {
		keys = append(keys, binary.BigEndian.Uint32(head))
		for i, c := range head[:cache2kSize] {
			if !seen[i][c] {
				seen[i][c] = true
				variety[i]++
			}
		}
	}
	for period := 2; period <= min(longestRecord, len(keys)/longestRecord); period++ {
		for first := range period {
			if repeatsEvery(keys[first:], period) {
				return false
			}
		}
	}
	return len(keys) > 0 && 2*variety[0] <= slices.Max(variety[:])
}

func repeatsEvery(keys []uint32, period int) bool {
	for i := period; i < len(keys); i += period {
		if keys[i] != keys[0] {
			return false
		}
	}
	return true
}

func openCache2k(in *input) (Source, error) {
	decode := func(batch []Event, records []byte) (int, error) {
		for i := range batch {
			batch[i] = Event{Page: uint64(binary.BigEndian.Uint32(records[i*cache2kSize:]))}
		}
		return len(batch), nil
	}
	return &recordSource{in: in, size: cache2kSize, decode: decode}, nil
}
