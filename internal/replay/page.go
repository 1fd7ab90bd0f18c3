package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/html"
)

func (o *Outcome) page(name string) html.Page {
	report := html.Page{
		Title:    "Replay of " + name,
		Subtitle: fmt.Sprintf("%d references to %d distinct pages, from an empty pool", o.References, o.Distinct),
		Intro:    []html.Block{o.summary()},
	}
	for _, refusal := range append(o.refusals(true), o.refusals(false)...) {
		report.Intro = append(report.Intro, html.Warning(refusal))
	}
	plots := html.Section{Title: "Plots"}
	for _, m := range o.measures() {
		plots.Add(html.Figure{Chart: m.figure(name, o.contenders())})
	}
	results := o.Table()
	if results.Notes = nil; len(o.caveats()) > 0 {
		plots.Add(html.List(o.caveats()))
	}
	report.Sections = []html.Section{plots, {Title: "Counts", Blocks: []html.Block{html.Table{Title: "Every run", Table: results}}}}
	return report
}

// summary names the best policy that could be built, at the smallest and the largest size.
func (o *Outcome) summary() html.List {
	sentences := html.List{fmt.Sprintf("First references are %.1f%% of all, and miss in any pool unless they are prefetched.",
		100*float64(o.Distinct)/float64(o.References))}
	practical := slices.DeleteFunc(o.played(), func(r Result) bool { return r.Policy.Spec.NeedsFuture })
	if len(practical) == 0 {
		return sentences
	}
	slices.SortStableFunc(practical, func(a, b Result) int { return a.Frames - b.Frames })
	for _, frames := range slices.Compact([]int{practical[0].Frames, practical[len(practical)-1].Frames}) {
		rivals := slices.DeleteFunc(slices.Clone(practical), func(r Result) bool { return r.Frames != frames })
		if len(rivals) > 1 {
			sentences = append(sentences, describeBest(rivals))
		}
	}
	return sentences
}

func describeBest(rivals []Result) string {
	const mostNamed = 4
	best := slices.MinFunc(rivals, func(a, b Result) int { return int(a.Misses - b.Misses) })
	var names []string
	for _, r := range rivals {
		if r.Misses == best.Misses {
			names = append(names, r.label())
		}
	}
	if len(names) > mostNamed {
		names = []string{fmt.Sprintf("%d policies alike", len(names))}
	}
	return fmt.Sprintf("At %d frames the lowest miss ratio of an online policy is %.1f%%, under %s.",
		best.Frames, 100*best.MissRatio(), strings.Join(names, ", "))
}
