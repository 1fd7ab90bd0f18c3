package analysis

import (
	"cmp"
	"fmt"

	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/trace"
)

// anyPrefix matches how a file may begin: with nothing, or with the number of one of several traces.
var anyPrefix = []string{"", "trace[1-9]-", "trace[1-9][0-9]-", "trace[1-9][0-9][0-9]-", "trace[1-9][0-9][0-9][0-9]-", "trace[1-9][0-9][0-9][0-9][0-9]-"}

// layout has every file that the measures may be saved as, under each of the prefixes.
func layout(measures []Measure, prefixes ...string) output.Layout {
	l := output.Layout{Tables: []string{output.AssumedTable}, Page: output.PageMayStandAlone}
	for _, m := range measures {
		for _, prefix := range prefixes {
			for i := range max(1, len(m.Tables)) {
				l.Tables = append(l.Tables, m.tableName(prefix, i))
			}
			l.Figures = append(l.Figures, prefix+m.Name, prefix+m.Name+"-[2-9]")
		}
	}
	return l
}

func (m Measure) tableName(prefix string, i int) string {
	if i == 0 {
		return prefix + m.Name
	}
	return prefix + m.Name + "-" + m.Tables[i]
}

func (m Measure) figureName(prefix string, i int) string {
	if i == 0 {
		return prefix + m.Name
	}
	return fmt.Sprint(prefix, m.Name, "-", i+1)
}

// CheckOutput refuses a folder that could not take what the measures find in so many traces with these fields.
// One without a path is not going to be written.
func CheckOutput(folder output.Folder, measures []Measure, traces int, fields trace.Fields) error {
	if folder.Path == "" {
		return nil
	}
	var together, apart []Measure
	for _, m := range measures {
		switch {
		case m.lacking(fields) != "":
		case traces > 1 && m.ofStreams == nil:
			apart = append(apart, m)
		default:
			together = append(together, m)
		}
	}
	return cmp.Or(folder.Spare(layout(measures, anyPrefix...)), folder.Check(layout(together, "")), folder.Check(layout(apart, anyPrefix[1:]...)))
}

// Save writes the tables, the figures, the page and the readers' notes, and returns the page's path. They replace those of the same measures.
func Save(folder output.Folder, inputs []Input, parts []Part, assumed ...string) (string, error) {
	contents := output.Contents{Tables: map[string]*table.Table{}, Figures: map[string]chart.Figure{}, Page: pageOf(inputs, parts)}
	contents.Assume(assumed)
	var measures []Measure
	traces := 0
	for _, part := range parts {
		m, prefix := part.Measure, ""
		if part.Trace != "" {
			if m.Name == parts[0].Measure.Name {
				traces++
			}
			prefix = fmt.Sprintf("trace%d-", traces)
		}
		for i, t := range part.Tables {
			contents.Tables[m.tableName(prefix, i)] = t
		}
		for i, figure := range part.Figures {
			contents.Figures[m.figureName(prefix, i)] = figure
		}
		if traces <= 1 || prefix == "" {
			measures = append(measures, m)
		}
	}
	paths, err := folder.Save(layout(measures, anyPrefix...), contents)
	if err != nil {
		return "", err
	}
	return paths[len(paths)-1], nil
}
