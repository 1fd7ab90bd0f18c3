package analysis

import (
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var transactions = Measure{
	Name: "transactions", Title: "Reuse and sharing among transactions", Summary: "Reuse within and between transactions, and the pages they share",
	About: `Reuse is references for each page. The part within transactions is what would
be left if no two had a page in common. Sharing is the share of a transaction's
pages that it finds in an LRU pool, as a plain mean and weighted by the number of
its pages (Hsu, Smith and Young). Queries stand in if there are no transactions.`,
	Example:  "trace.csv --frames 1%,10%",
	Options:  []param.Spec{framesOption},
	Tables:   []string{"sharing", "reuse"},
	needs:    trace.HasTxns,
	headline: true,
	ofString: measureTransactions,
}

func measureTransactions(s subject, o Options) (r Result, _ error) {
	sizes := o.poolSizes(s.Pages())
	reuse := s.Reuse(sizes)
	if reuse.Transactions == 1 {
		return Result{LeftOut: "the trace is a single transaction"}, nil
	}
	t := r.addTable("frames", "sharing", "weighted_sharing")
	plain, weighted := chart.Series{Name: "mean"}, chart.Series{Name: "weighted by footprint"}
	for _, sharing := range reuse.Sharing {
		t.Add(table.Int(sharing.Frames), table.Float(sharing.Mean), table.Float(sharing.Weighted))
		plot(&plain, sharing.Frames, sharing.Mean)
		plot(&weighted, sharing.Frames, sharing.Weighted)
		if sharing.Frames == typical(sizes, s.Pages()) {
			r.say("With %s, a transaction finds %s of its pages already brought in by others.", counted(sharing.Frames, "frame"), percent(sharing.Mean))
		}
	}
	r.addTable("transactions", "mean_references", "mean_footprint", "reuse", "reuse_within", "reuse_between").Add(
		table.Int(reuse.Transactions), table.Float(ratio(s.Len(), reuse.Transactions)), table.Float(reuse.Footprint),
		table.Float(reuse.Within+reuse.Between), table.Float(reuse.Within), table.Float(reuse.Between))
	r.say("The trace has %s, of %.1f pages on average. Of the %.1f references to each page, %.1f come from reuse between transactions.",
		counted(reuse.Transactions, "transaction"), reuse.Footprint, reuse.Within+reuse.Between, reuse.Between)
	r.draw("Pages that a transaction finds in the pool", panel(framesAxis, shareAxis("Share of its pages"), plain, weighted))
	return r, nil
}
