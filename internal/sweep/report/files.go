package report

import (
	"regexp"
	"strings"

	"github.com/dbsim/dbsim/internal/sweep/store"
)

const (
	resultsFile    = "results"
	throughputFile = "throughput"
	shortIDLength  = 8
)

var unsafeInFileName = regexp.MustCompile(`[^a-z0-9]+`)

// timelineFile names a file after the swept values and the run: timeline-clock-16.run-1a2b3c4d.
func (s sweep) timelineFile(run *store.Run) string {
	const longest = 80
	name := "timeline-" + run.Settings[store.Manager]
	for _, key := range without(s.keys, store.Manager) {
		name += "-" + run.Settings[key]
	}
	name = unsafeInFileName.ReplaceAllString(strings.ToLower(name), "-")
	return strings.TrimRight(name[:min(len(name), longest)], "-") + ".run-" + shortID(run)
}

// shortID is enough of a run's id to find its file.
func shortID(run *store.Run) string {
	return unsafeInFileName.ReplaceAllString(run.ID[:min(len(run.ID), shortIDLength)], "-")
}
