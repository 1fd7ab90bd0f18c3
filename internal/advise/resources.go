package advise

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/sim"
)

// setup is changes to a server. A zero leaves its part as it is, so one setup applies under any guess about the rest.
type setup struct {
	frames, cachePages, connections, cores int
	// driveIOPS is that of a drive to be bought, with today's latency. iopsCap limits the present one.
	driveIOPS, iopsCap int
}

func (s setup) of(c sim.Config) sim.Config {
	c.Frames = cmp.Or(s.frames, c.Frames)
	c.OSCache.Pages = cmp.Or(s.cachePages, c.OSCache.Pages)
	c.CPU.Cores = cmp.Or(s.cores, c.CPU.Cores)
	d := &c.Disk
	if each := float64(s.driveIOPS) / float64(d.Count); each > 0 {
		d.TransferRate *= max(1, float64(s.driveIOPS)/iopsOf(*d))
		d.Channels = min(max(d.Channels, int(math.Ceil(each*d.MeanService(false).Seconds()))), hardware.MaxChannels)
		d.IOPS = max(1, each)
	}
	if each := float64(s.iopsCap) / float64(d.Count); each > 0 {
		d.IOPS = max(1, min(each, cmp.Or(d.IOPS, each)))
	}
	return withConnections(c, cmp.Or(s.connections, connectionsOf(c)))
}

// iopsOf is the most reads of a page that the drives serve in a second.
func iopsOf(d hardware.Disk) float64 {
	each := float64(d.Channels) / d.MeanService(false).Seconds()
	each = min(each, cmp.Or(d.IOPS, each), cmp.Or(d.TransferRate*1e6/float64(d.PageSize), each))
	return float64(d.Count) * each
}

// resource is one part of a setup, with the amounts worth trying. Both lists ascend, and meet in 0, which is today's.
type resource struct {
	less            string // in words
	in              func(*setup) *int
	smaller, larger []int
}

func (r resource) set(s setup, amount int) setup {
	*r.in(&s) = amount
	return s
}

// newResource offers the round multiples of a unit from least to most: 1, 2, 3, 4, 6, 8, 12, 16 and so on.
func newResource(less string, in func(*setup) *int, today, least, most, unit int) resource {
	r := resource{less: less, in: in, larger: []int{0}}
	for n := 1; n*unit <= most; n = nextRound(n) {
		switch amount := n * unit; {
		case amount < least:
		case amount < today:
			r.smaller = append(r.smaller, amount)
		case amount > today:
			r.larger = append(r.larger, amount)
		}
	}
	r.smaller = append(r.smaller, 0)
	return r
}

func nextRound(n int) int {
	if n%3 == 0 {
		return n / 3 * 4
	}
	return n + max(1, n/2)
}

// memory never offers less on a drive that was not seen, nor a size that the capture cannot speak for.
func (a *Advice) memory(less string, in func(*setup) *int, today int) resource {
	// A cut below 16MB saves nothing, and leaves no room for work that the capture did not see.
	const fewest, small, deepestCut = 128, 2048, 32
	least := max(fewest, min(today/2, small), min(today, a.filePages)/deepestCut)
	if !a.knowsDrive() {
		least = today
	}
	// Half as much again takes in the first round size that holds all the files.
	return newResource(less, in, today, least, min(a.supportedPages, a.filePages+a.filePages/2), 1)
}

func (a *Advice) pool() resource {
	return a.memory("much less shared_buffers", func(s *setup) *int { return &s.frames }, a.today.Frames)
}

// pageCache stays as it is under direct I/O, and while its size is a guess.
func (a *Advice) pageCache() resource {
	r := a.memory("a smaller page cache", func(s *setup) *int { return &s.cachePages }, a.today.OSCache.Pages)
	if a.today.OSCache.Pages == 0 || a.isGuessed(cacheKey) {
		r.smaller = []int{0}
		r.larger = []int{0}
	}
	return r
}

// ample is far more of something than the traffic calls for.
func (a *Advice) ample(today int) int { return today * int(math.Ceil(4*max(1, a.multiple))) }

func (a *Advice) connections() resource {
	const usual, most = 64, 4096
	today := connectionsOf(a.today)
	limit := min(max(usual, a.ample(today)/2), max(most, today))
	if a.judgesThroughput() {
		limit = today // more would be more load
	}
	return newResource("fewer connections", func(s *setup) *int { return &s.connections }, today, 1, limit, 1)
}

func (a *Advice) cores() resource {
	today := a.today.CPU.Cores
	return newResource("fewer cores", func(s *setup) *int { return &s.cores }, today, 1, min(a.ample(today), hardware.MaxCores), 1)
}

const iopsUnit = 125 // which gives 500, 750, 1,000, 1,500, 2,000, 3,000

func (a *Advice) newDrive() resource {
	today := int(iopsOf(a.today.Disk))
	const noticeable = 1.1
	r := newResource("a slower drive", func(s *setup) *int { return &s.driveIOPS }, today, int(noticeable*float64(today)), a.ample(max(today, iopsUnit)), iopsUnit)
	r.smaller = []int{0}
	return r
}

// slowerDrive offers caps above what the load uses.
func (a *Advice) slowerDrive(used float64) resource {
	const plenty = 64
	today := int(iopsOf(a.today.Disk))
	return newResource("a slower drive", func(s *setup) *int { return &s.iopsCap }, today, int(used)+1, min(today, plenty*max(int(used), iopsUnit)), iopsUnit)
}

// filePages is the size of the tables and indexes in use, as far as a run could hold it.
func filePages(set *compiled.Set) int {
	const most = 1 << 22
	pages := uint64(0)
	for first, end := range set.FileRanges() {
		pages += min(most, max(set.Files[set.Pages[first].File].Pages, uint64(end-first)))
	}
	return int(min(pages, most))
}

// supportedPages is the largest pool that the capture can speak for.
func supportedPages(set *compiled.Set) int {
	if len(set.Caveats) == 0 {
		return math.MaxInt32
	}
	return slices.MinFunc(set.Caveats, func(a, b compiled.Caveat) int { return cmp.Compare(a.Frames, b.Frames) }).Frames - 1
}
