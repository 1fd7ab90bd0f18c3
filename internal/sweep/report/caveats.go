package report

import (
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

func (s sweep) unfinished() []html.Block {
	var failed, missing []string
	for _, run := range s.all {
		switch {
		case run.Result != nil:
		case run.Failure != "":
			failed = append(failed, s.name(run)+": "+run.Failure)
		default:
			missing = append(missing, s.name(run))
		}
	}
	if len(s.finished) == len(s.all) {
		return nil
	}
	warning := html.Warning(fmt.Sprintf("This report is incomplete: it has %d of %s.", len(s.finished), count(len(s.all), "run")))
	return slices.Concat([]html.Block{warning}, bullets("Failed runs", failed), bullets("Missing runs", missing))
}

func (s sweep) doubts() []html.Block {
	runs := map[string]int{}
	for _, run := range s.finished {
		runs[doubt(run.Result)]++
	}
	var blocks []html.Block
	for _, kind := range []struct{ flag, meaning string }{
		{notConverged, "Such a run reached its cap on queries before its interval was narrow enough and its batches were independent; raise statistics.max_queries."},
		{overloaded, "Queries arrived faster than they were served, so throughput is the system's capacity and response times grow with a run's length."},
	} {
		if n := runs[kind.flag]; n > 0 {
			blocks = append(blocks, html.Warning(fmt.Sprintf("Marked as %s: %d of %s. %s", kind.flag, n, count(len(s.finished), "run"), kind.meaning)))
		}
	}
	return blocks
}

// warnings gives each distinct warning once, with the runs that it concerns.
func (s sweep) warnings() []string {
	var texts []string
	concerned := map[string][]*store.Run{}
	for _, run := range s.finished {
		for _, text := range run.Result.Warnings {
			if concerned[text] = append(concerned[text], run); len(concerned[text]) == 1 {
				texts = append(texts, text)
			}
		}
	}
	for i, text := range texts {
		switch runs := concerned[text]; len(runs) {
		case len(s.finished):
		case 1:
			texts[i] = s.name(runs[0]) + ": " + text
		default:
			texts[i] = fmt.Sprintf("%s and %s: %s", s.name(runs[0]), count(len(runs)-1, "other run"), text)
		}
	}
	return texts
}
