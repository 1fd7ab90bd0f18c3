package analysis

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/outfolder"
)

// DefaultFolder is where the report on these traces goes unless the user says otherwise.
func DefaultFolder(paths []string) string {
	var stems []string
	for _, path := range paths[:min(3, len(paths))] {
		stem, _, _ := strings.Cut(strings.TrimLeft(filepath.Base(path), "."), ".")
		if path == "-" {
			stem = "stdin"
		}
		stems = append(stems, fmt.Sprintf("%.20s", stem))
	}
	return filepath.Join("results", "analyze-"+strings.Join(stems, "+"))
}

// CheckOutput refuses, before the work is done, a place that [Save] could not
// use or where it would overwrite an input.
func CheckOutput(out string, inputs []Input) error {
	var paths []string
	for _, in := range inputs {
		paths = append(paths, in.Path)
	}
	return outfolder.Check(out, paths, resultName(Measures()).MatchString)
}

// resultName matches every name that a table or figure of the measures may be saved under.
func resultName(measures []Measure) *regexp.Regexp {
	var stems []string
	for _, m := range measures {
		stems = append(stems, m.Name+"(-("+strings.Join(append([]string{`\d+`}, m.Tables...), "|")+"))?")
	}
	return regexp.MustCompile(`(?i)^(trace\d+-)?(` + strings.Join(stems, "|") + `)\.(csv|svg|pdf|png)$`)
}

// Save writes the page and returns its path. If out is not itself the name of an HTML file
// it is a folder, where each table as CSV and each figure replace those of the same measure.
func Save(out string, inputs []Input, parts []Part, formats []chart.Format) (string, error) {
	if !outfolder.IsPage(out) {
		if err := saveFiles(out, parts, formats); err != nil {
			return "", err
		}
	}
	path := outfolder.Page(out)
	return path, pageOf(inputs, parts).Save(path)
}

func saveFiles(dir string, parts []Part, formats []chart.Format) error {
	var written []string
	var measures []Measure
	traces := 0
	for i, part := range parts {
		stem := part.Measure.Name
		if part.Trace != "" {
			if i == 0 || stem == parts[0].Measure.Name {
				traces++
			}
			stem = fmt.Sprintf("trace%d-%s", traces, stem)
		}
		paths, err := part.save(dir, stem, formats)
		if err != nil {
			return err
		}
		written, measures = append(written, paths...), append(measures, part.Measure)
	}
	return outfolder.Record(dir, written, resultName(measures).MatchString)
}

func (p Part) save(dir, stem string, formats []chart.Format) (written []string, err error) {
	for i, t := range p.Tables {
		name := stem
		if i > 0 {
			name += "-" + p.Measure.Tables[i]
		}
		path := filepath.Join(dir, name+".csv")
		if err := t.SaveCSV(path); err != nil {
			return nil, err
		}
		written = append(written, path)
	}
	for i, figure := range p.Figures {
		name := stem
		if i > 0 {
			name += fmt.Sprint("-", i+1)
		}
		paths, err := figure.Save(dir, name, formats)
		if err != nil {
			return nil, err
		}
		written = append(written, paths...)
	}
	return written, nil
}
