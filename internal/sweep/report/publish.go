package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/sweep/compare"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

// extras are the kinds of result that only some sweeps have. A user's file of such a name stops no other sweep.
type extras struct{ comparison, phases, search bool }

// files is what a sweep's folder shows. The run's id keeps a file of the user's own from being taken for a timeline.
func (e extras) files() output.Layout {
	layout := output.Layout{
		Tables:     []string{resultsFile},
		Figures:    []string{throughputFile, spentFile, "timeline*.run-" + strings.Repeat("[0-9a-f]", shortIDLength)},
		Subfolders: []string{figuresFolder},
		Page:       output.PageInFolder,
		Redraw:     true,
		Mark:       output.Mark{Table: resultsFile, Header: "run_id,mix,sharing,ncq,"},
	}
	for name, has := range map[string]bool{comparisonFile: e.comparison, phasesFile: e.phases, overTimeFile: e.phases, foundFile: e.search} {
		if has {
			layout.Tables = append(layout.Tables, name)
			layout.Figures = append(layout.Figures, name)
		}
	}
	return layout
}

// allFiles includes those that an earlier sweep may have left, and that are now stale.
var allFiles = extras{comparison: true, phases: true, search: true}.files()

// CheckSweep adds to [Check] once the sweep is known.
func CheckSweep(sweep *store.Sweep, folder output.Folder) error {
	isOfPhase := func(key string) bool { return strings.HasPrefix(key, "workload.phases.") }
	files := extras{comparison: sweep.Baseline != nil, phases: slices.ContainsFunc(sweep.Keys, isOfPhase), search: sweep.Search != nil}.files()
	var named []string
	for _, figure := range sweep.Figures {
		named = append(named, namedFile(figure))
	}
	return cmp.Or(folder.Check(files), folder.CheckFigures(files, named))
}

// Check refuses a folder in which [Publish] would replace what it must not.
func Check(folder output.Folder) error {
	if err := folder.Check(extras{}.files()); err != nil {
		return err
	}
	return store.Folder(folder.Path).CheckSweep(folder.Guard)
}

// Publish writes sweep.json, results.csv, the plots and the page, and shows its progress on the log.
// They have every run of the sweep that the folder holds, whichever process made it.
func Publish(sweep *store.Sweep, folder output.Folder, log io.Writer) error {
	if err := Check(folder); err != nil {
		return err
	}
	runs := store.Folder(folder.Path)
	for runs.Fill(sweep); ; {
		if err := runs.SaveSweep(sweep); err != nil {
			return err
		}
		status := progress.Show(log, "Writing the report")
		_, err := folder.Save(allFiles, withNamedFigures(contents(sweep), sweep))
		status.Stop()
		// If runs have arrived meanwhile, these files may have replaced another shard's fuller ones.
		if found, _ := runs.Fill(sweep); err == nil && found > 0 && len(sweep.Missing()) == 0 {
			continue
		}
		return err
	}
}

// Merge unites the sweeps of the folders in another, which may be one of them, and publishes them
// there. It returns the sweep if it got that far, together with any error about missing runs.
// A baseline that is not nil replaces the stored one.
func Merge(paths, baseline []string, into output.Folder, log io.Writer) (*store.Sweep, error) {
	if err := Check(into); err != nil {
		return nil, err
	}
	var folders []store.Folder
	for _, path := range paths {
		folders = append(folders, store.Folder(path))
	}
	sweep, unusable, err := store.Merge(folders, store.Folder(into.Path))
	if err != nil {
		return nil, err
	}
	if baseline != nil {
		if err := compare.SetBaseline(sweep, baseline); err != nil {
			return nil, usererr.Errorf("--baseline: %w", err)
		}
	}
	for _, err := range unusable {
		fmt.Fprintf(log, "warning: %v\n", err)
	}
	err = Publish(sweep, into, log)
	return sweep, errors.Join(sweep.Incomplete(), err)
}
