package analysis

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dbsim/dbsim/internal/output/html"
)

func pageOf(inputs []Input, parts []Part) html.Page {
	var names []string
	for _, in := range inputs {
		names = append(names, filepath.Base(in.name()))
	}
	whole := html.Page{Title: "Workload analysis", Subtitle: strings.Join(names, ", ")}
	if headlines := Headlines(parts); len(parts) > 1 && len(headlines) > 0 {
		whole.Intro = append(whole.Intro, html.List(headlines))
	}
	var leftOut html.List
	for _, part := range parts {
		switch last := len(whole.Sections) - 1; {
		case part.LeftOut != "":
			leftOut = append(leftOut, part.attributed(fmt.Sprintf("%s: %s.", part.Measure.Title, part.LeftOut)))
		case part.Trace == "":
			whole.Sections = append(whole.Sections, part.section())
		case last >= 0 && whole.Sections[last].Title == part.Trace:
			whole.Sections[last].Sections = append(whole.Sections[last].Sections, part.section())
		default:
			whole.Sections = append(whole.Sections, html.Section{Title: part.Trace, Sections: []html.Section{part.section()}})
		}
	}
	if leftOut != nil {
		whole.Sections = append(whole.Sections, html.Section{Title: "Left out", Blocks: []html.Block{leftOut}})
	}
	return whole
}

const mostRowsShown = 500

func (p Part) section() html.Section {
	section := html.Section{Title: p.Measure.Title}
	if len(p.Findings) > 0 {
		section.Add(html.Text(strings.Join(p.Findings, " ")))
	}
	for _, figure := range p.Figures {
		section.Add(html.Figure{Chart: figure})
	}
	details := html.Fold{Title: "Method and figures", Blocks: []html.Block{html.Text(strings.Join(strings.Fields(p.Measure.About), " "))}}
	for i, t := range p.Tables {
		command := "dbsim analyze " + p.Measure.Name
		if i > 0 {
			command += " --table " + p.Measure.Tables[i]
		}
		if len(t.Rows) > mostRowsShown {
			details.Blocks = append(details.Blocks, html.Text(words("The %d rows of `%s` are too many to show here.", len(t.Rows), command)))
		} else if len(t.Rows) > 0 {
			details.Blocks = append(details.Blocks, html.Table{Title: command, Table: t})
		}
	}
	section.Add(details)
	return section
}
