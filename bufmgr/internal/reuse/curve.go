package reuse

// Outcome is how a page's wait for its next use ended.
type Outcome uint8

// The outcomes.
const (
	Unknown Outcome = iota // the page was not followed any further
	Own                    // the same execution used it again
	Other                  // another did
	outcomes
)

// curve is the miss curve of one class of pages, kept as a life table: of the
// waits that reached each band of ages, how many ended there in a use.
type curve struct {
	// Since the last update.
	ended           [bands][outcomes]int32
	waiting, waited [bands]int32 // the waits under way, now and at that update

	evidence [bands]evidence
	total    float32 // waits that the evidence rests on
	// worth is by age, and then by whether the execution that used the page is over or still runs.
	worth [bands][2]Worth

	changedAgain float32 // a moving average: 1 for a page that was, and -1 for one that was not
}

// evidence is the waits that passed through a band, and the uses among them.
type evidence struct{ waits, own, other float32 }

func (e evidence) plus(weight float32, more evidence) evidence {
	return evidence{e.waits + weight*more.waits, e.own + weight*more.own, e.other + weight*more.other}
}

// The second index of curve.worth.
const (
	over = iota
	stillRuns
)

// chances is the hazard rate: the probability of a use within each band, for a page that has reached it.
type chances [bands]struct{ own, other float64 }

// Old evidence fades once a class has this many waits, but by no more than a sixteenth at each update.
const (
	rememberedWaits = 1024
	leastKept       = 15.0 / 16
)

// period is the evidence from one update to the next.
type period struct {
	evidence [bands]evidence
	begun    float32 // waits
}

func (p *period) add(used int, other *period) {
	for band := range used {
		p.evidence[band] = p.evidence[band].plus(1, other.evidence[band])
	}
	p.begun += other.begun
}

// endPeriod turns the counts since the last update into evidence, for the bands in use.
// A wait that is still under way counts for the ages that it has passed since then.
// Otherwise the pages that return soonest would be the only ones known for a long time.
func (c *curve) endPeriod(used int, into *period) {
	var beyond float32 // waits that have gone past the band
	for band := used - 1; band >= 0; band-- {
		ended := &c.ended[band]
		own, other := float32(ended[Own]), float32(ended[Other])
		partWay := float32(ended[Unknown] + c.waiting[band] - c.waited[band])
		into.evidence[band] = evidence{waits: beyond + own + other + partWay/2, own: own, other: other}
		beyond += own + other + partWay
		*ended = [outcomes]int32{}
		c.waited[band] = c.waiting[band]
		c.waiting[band] = 0
	}
	into.begun = max(beyond, 0)
}

func (c *curve) learn(used int, p *period) {
	kept := max(leastKept, rememberedWaits/(rememberedWaits+p.begun))
	for band := range used {
		c.evidence[band] = p.evidence[band].plus(kept, c.evidence[band])
	}
	c.total = kept*c.total + p.begun
}

// defaultPrior is the prior of a class without evidence. It makes young pages worth most, as under LRU, and
// vanishes with the first few waits.
func (c *curve) defaultPrior(used int, into *chances) {
	for band := range used {
		into[band].other = 0.25 / float64((1+c.total)*(1+c.total))
	}
}

// estimate blends the evidence with a prior, which counts as one wait in each band.
func (c *curve) estimate(used int, prior, into *chances) {
	for band, e := range c.evidence[:used] {
		waits := float64(max(e.waits, e.own+e.other)) + 1
		into[band].own = (float64(e.own) + prior[band].own) / waits
		into[band].other = (float64(e.other) + prior[band].other) / waits
	}
}

// stretch is a span of ages, for a page that has reached its start.
type stretch struct{ uses, ticks, survival float64 }

// computeWorth sets the worth at each age: the most uses a tick that keeping the page
// can bring, over every age at which it could be given up. So a page in a loop is
// worth something long before it is due.
func (c *curve) computeWorth(used int, chance *chances) {
	for state, ownWeight := range [...]float64{over: 0, stillRuns: 1} {
		var ahead [bands]stretch // the best stretches that follow, the nearest last
		count := 0
		for band := used - 1; band >= 0; band-- {
			p := chance[band].other + ownWeight*chance[band].own
			best := stretch{uses: p, ticks: width(band) * (1 - p/2), survival: 1 - p}
			for ; count > 0 && ahead[count-1].uses*best.ticks >= best.uses*ahead[count-1].ticks; count-- {
				next := ahead[count-1]
				best = stretch{best.uses + best.survival*next.uses, best.ticks + best.survival*next.ticks, best.survival * next.survival}
			}
			ahead[count] = best
			count++
			c.worth[band][state] = WorthOf(best.uses / best.ticks)
		}
	}
}

// isIdle reports whether no page of the class was waiting at the last update.
func (c *curve) isIdle() bool { return c.waited == [bands]int32{} }
