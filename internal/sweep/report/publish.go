package report

import (
	"path/filepath"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

// Publish writes sweep.json, results.csv, the plots and the page, and returns
// the paths of all but the first. They have every run of the sweep that the
// folder holds, whichever process made it.
func Publish(sweep *store.Sweep, folder store.Folder, formats []chart.Format) ([]string, error) {
	csv := filepath.Join(string(folder), "results.csv")
	for folder.Fill(sweep); ; {
		if err := folder.SaveSweep(sweep); err != nil {
			return nil, err
		}
		if err := Table(sweep).SaveCSV(csv); err != nil {
			return nil, err
		}
		paths, err := Write(sweep, string(folder), formats)
		// If runs have arrived meanwhile, these files may have replaced another shard's fuller ones.
		if found, _ := folder.Fill(sweep); err != nil || found == 0 || len(sweep.Missing()) > 0 {
			return append([]string{csv}, paths...), err
		}
	}
}
