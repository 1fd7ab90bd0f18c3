package report

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

const throughputFile = "throughput"

var (
	unsafeInFileName = regexp.MustCompile(`[^a-z0-9]+`)
	// The run's id keeps a file of the user's own from being taken for a timeline.
	timelineFileName = regexp.MustCompile(`^timeline[a-z0-9-]*\.run-[0-9a-f]{8}\.(svg|pdf|png)$`)
)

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
	return unsafeInFileName.ReplaceAllString(run.ID[:min(len(run.ID), 8)], "-")
}

// withFormatsIn adds the formats in which dir already has a plot.
func withFormatsIn(dir string, formats []chart.Format) []chart.Format {
	formats = slices.Clone(formats)
	if len(formats) == 0 {
		formats = append(formats, chart.SVG)
	}
	for _, format := range chart.Formats {
		if _, err := os.Stat(filepath.Join(dir, throughputFile+"."+string(format))); err == nil && !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
	}
	return formats
}

func removeOtherTimelines(dir string, kept []string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if !timelineFileName.MatchString(entry.Name()) || slices.Contains(kept, path) {
			continue
		}
		// Another process may be clearing the same folder.
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
