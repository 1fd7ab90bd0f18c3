// Package outfolder looks after the place that replay or analyze writes to: a
// folder, or a page on its own.
//
// Results have everyday names such as files.csv, and the folder may be the user's
// own. So a name alone never shows a file to be stale. The folder keeps a list of
// what was written to it, and only files on that list are ever removed.
package outfolder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/atomicfile"
)

const (
	reportName = "report.html"
	// The list is its heading and then a name on each line.
	listName    = ".dbsim-files"
	listHeading = "dbsim-files 1"
)

// IsPage reports whether out names a page on its own.
func IsPage(out string) bool { return strings.EqualFold(filepath.Ext(out), ".html") }

// Page returns the path of the page.
func Page(out string) string {
	if IsPage(out) {
		return out
	}
	return filepath.Join(out, reportName)
}

// Check refuses, before the work is done, a place that cannot take the results, or where they
// would replace an experiment's results or an input. isResult knows the names that may be written.
func Check(out string, inputs []string, isResult func(name string) bool) error {
	existing, err := os.Stat(out)
	if err != nil {
		return nil //nolint:nilerr // nothing is there yet
	}
	if IsPage(out) == existing.IsDir() {
		return usererr.At(out, 0, "is in the way; --out takes a folder, or a file whose name ends in .html")
	}
	if _, err := os.Stat(filepath.Join(out, "runs")); err == nil {
		return usererr.At(out, 0, "holds the results of an experiment; give --out another folder")
	}
	earlier := listed(out)
	for _, input := range inputs {
		beside := Page(out)
		if name := filepath.Base(input); !IsPage(out) && (isResult(name) || slices.Contains(earlier, name)) {
			beside = filepath.Join(out, name)
		}
		inputInfo, inputErr := os.Stat(input)
		if output, err := os.Stat(beside); err == nil && inputErr == nil && os.SameFile(inputInfo, output) {
			return usererr.At(input, 0, "would be overwritten by the results; give --out another name")
		}
	}
	return nil
}

// Record notes the paths just written to dir. Of the files written there before, it
// removes those that these supersede, so that none stands stale beside them.
func Record(dir string, paths []string, supersedes func(name string) bool) error {
	var names []string
	for _, path := range paths {
		names = append(names, filepath.Base(path))
	}
	for _, name := range listed(dir) {
		switch {
		case slices.Contains(names, name):
		case !supersedes(name):
			names = append(names, name)
		default:
			if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	slices.Sort(names)
	return atomicfile.WriteBytes(filepath.Join(dir, listName), []byte(listHeading+"\n"+strings.Join(names, "\n")+"\n"))
}

// listed returns no names from a list that is missing or of another version, and none that leads out of dir.
func listed(dir string) []string {
	text, _ := os.ReadFile(filepath.Join(dir, listName)) // without a list, nothing is removed
	names, known := strings.CutPrefix(string(text), listHeading+"\n")
	if !known {
		return nil
	}
	return slices.DeleteFunc(strings.Fields(names), func(name string) bool { return name != filepath.Base(name) || name[0] == '.' })
}
