package replay

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/outfolder"
	"github.com/dbsim/dbsim/trace"
)

var unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]+`)

// DefaultDir is where the results of the named trace go.
func DefaultDir(name string) string {
	return filepath.Join("results", fmt.Sprintf("replay-%.50s", unsafeInName.ReplaceAllString(name, "-")))
}

const resultsFile = "results.csv"

// isResult knows the names that [Outcome.Save] may write beside the page.
func isResult(name string) bool {
	isPlot := func(m measure) bool { return strings.TrimSuffix(name, filepath.Ext(name)) == m.file }
	return strings.EqualFold(name, resultsFile) || slices.ContainsFunc([]measure{missRatio, trafficRatio, writeRatio}, isPlot)
}

// CheckOutput refuses, before the work is done, a place that [Outcome.Save] could not
// use or where it would overwrite the trace.
func CheckOutput(out, tracePath string) error {
	return outfolder.Check(out, []string{tracePath}, isResult)
}

// Save writes the page for the named trace and returns its path. If out is not itself
// the name of an HTML file it is a folder, which also gets results.csv and the plots.
func (o *Outcome) Save(out, name string, formats []chart.Format) (string, error) {
	if !outfolder.IsPage(out) {
		if err := o.saveFiles(out, name, formats); err != nil {
			return "", err
		}
	}
	path := outfolder.Page(out)
	return path, o.page(name).Save(path)
}

func (o *Outcome) saveFiles(dir, name string, formats []chart.Format) error {
	written := []string{filepath.Join(dir, resultsFile)}
	if err := o.Table().SaveCSV(written[0]); err != nil {
		return err
	}
	for _, m := range o.measures() {
		paths, err := m.figure(name, o.contenders()).Save(dir, m.file, formats)
		if err != nil {
			return err
		}
		written = append(written, paths...)
	}
	return outfolder.Record(dir, written, isResult)
}

func (o *Outcome) measures() (measures []measure) {
	played := o.played()
	if len(played) > 0 {
		measures = append(measures, missRatio)
	}
	if slices.ContainsFunc(played, Result.isSequential) {
		measures = append(measures, trafficRatio)
	}
	if len(played) > 0 && o.Fields.Has(trace.HasWrites) {
		measures = append(measures, writeRatio)
	}
	return measures
}
