package thesis

// kind tells what the model had to get right from what was put into it.
type kind string

const (
	prediction    kind = "prediction"
	inputOrMethod kind = "input or method"
)

// claim is a statement of the thesis, in our words.
type claim struct {
	statement string
	kind      kind
	// onCurves has the tests that Chou's published curves can take too, and test the others. Either may be nil.
	onCurves func(sweeps) []finding
	test     func(*Study) []finding
	// shortfall explains why the default settings miss the claim. It is shown only if they do.
	shortfall string
}

// claims are numbered from 1 in this order.
var claims = []claim{
	{kind: inputOrMethod, statement: "The six queries take the CPU time, disk operations and hot sets of table 4.2.", test: (*Study).table42},
	{kind: inputOrMethod, statement: "The disk takes 27.6 ms for a page on average.", test: (*Study).diskService},
	{kind: prediction, statement: "RAND, FIFO and CLOCK thrash under load.", onCurves: sweeps.simpleThrash},
	{kind: prediction, statement: "Before thrashing sets in, CLOCK is the best of those three.", onCurves: sweeps.clockLeads},
	{kind: prediction, statement: "WS does well on queries I to IV and thrashes on V and VI.", test: (*Study).wsOnSingles},
	{kind: prediction, statement: "HOT does not thrash on V and VI, but trails WS and QLS on III.", test: (*Study).hotOnSingles,
		shortfall: "HOT's curves level off from 8 queries, but far below their peaks. At light load the free list keeps what HOT gives up. With the pool full, a query has only " +
			"its hot set, and each new page of the outer or result file pushes a page of its loop out of the LRU stack. The thesis describes this very loss, and does not " +
			"call it thrashing. The peaks are raised too by a query finding its predecessor's pages, which costs even QLS a fall on VI."},
	{kind: prediction, statement: "QLS leads on single queries, except that WS beats it on IV.", test: (*Study).qlsOnSingles,
		shortfall: "On II the disk is saturated and no page is used twice, so QLS, HOT and WS do the same work. On IV, HOT as well as WS beats QLS, which gives the index " +
			"one frame for its two leaves. The thesis names only WS there."},
	{kind: prediction, statement: "On the mixes, HOT is 7 to 13% below QLS from 8 queries up.", onCurves: sweeps.hotGap,
		shortfall: "Our HOT lies on Chou's, but our QLS is 4 to 5% above his from 8 queries up without sharing, which widens the gap. We have not found the cause."},
	{kind: prediction, statement: "WS is 25 to 45% below QLS there, and less so from M1 to M3.", onCurves: sweeps.wsGap},
	{kind: prediction, statement: "Under light load QLS is only just ahead of the rest.", onCurves: sweeps.lightLoad, test: (*Study).qlsAlone},
	{kind: prediction, statement: "Sharing data raises every manager's throughput.", onCurves: sweeps.fullSharingHelps, test: (*Study).halfSharingLiesBetween},
	{kind: prediction, statement: "Half sharing ranks the managers as none does. Under full sharing all are close on M1 and M2, and apart on M3.", onCurves: sweeps.fullSharingSpreads, test: (*Study).halfSharingRanks,
		shortfall: "On M2 under full sharing our FIFO and RAND lie above Chou's, so the spread is narrower than his. With half sharing CLOCK passes FIFO on M2 " +
			"and RAND on M3; without sharing it has just begun to thrash hard at 16 queries, and lies a little below them."},
	{kind: prediction, statement: "Raising the feedback threshold helps up to about 87%; at 100% there is no control.", test: (*Study).bestThreshold},
	{kind: prediction, statement: "With feedback each simple manager beats WS, and CLOCK comes close to HOT.", onCurves: sweeps.feedbackHelps,
		shortfall: "On M3 our CLOCK with feedback lies below Chou's, which leaves it at the very limit. The thesis does not describe its controller closely, and no curve with feedback was fitted."},
	{kind: prediction, statement: "Feedback helps less as small queries grow in share.", onCurves: sweeps.feedbackFades},
	{kind: inputOrMethod, statement: "With 20 batches, every 90% interval is within 5% of its mean.", test: (*Study).intervalsAreNarrow},
	{kind: prediction, statement: "QLS does less bookkeeping than HOT, and HOT less than WS.", test: (*Study).bookkeepingOrder,
		shortfall: "QLS is by far the cheapest, as claimed. But the thesis's formulas charge HOT two operations for every reference, and WS one plus a pass over " +
			"its set for every fault. The thesis expects WS to cost more unless faults are very rare; in the rebuilt traces, which reference a page for each " +
			"tuple, they are rare enough, and the sets are small. The thesis counted nothing, and gives no reference counts to calibrate on."},
	{kind: inputOrMethod, statement: "Inter-reference intervals cluster at or under 10 ms.", test: (*Study).intervalsCluster},
}
