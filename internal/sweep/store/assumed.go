package store

import "strings"

// AssumedPrefix starts those of a sweep's notes that say what a trace's reader assumed.
const AssumedPrefix = "Assumed in reading "

// SplitNotes returns what the traces' readers assumed, without the prefix, and the other notes.
func (s *Sweep) SplitNotes() (assumed, others []string) {
	for _, note := range s.Notes {
		if rest, ok := strings.CutPrefix(note, AssumedPrefix); ok {
			assumed = append(assumed, rest)
		} else {
			others = append(others, note)
		}
	}
	return assumed, others
}
