package extend

import (
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/trace"
)

// sequel is what all runs of a workload share to redraw its pages. None of them changes it.
type sequel struct {
	set        *compiled.Set
	classes    classes
	seats      []seat       // by page
	scans      [][][]scan   // as in a survey
	scanMoves  []*scanMoves // by file
	homes      map[row]home
	generators []*generator // by type; nil for a trace
}

// newSequel takes the widened set, and the new numbers of the pages that were surveyed.
func newSequel(set *compiled.Set, s *survey, files []*file, numbers []int32, generators []*generator) *sequel {
	q := &sequel{set: set, classes: classes{{}}, scans: s.scans, scanMoves: make([]*scanMoves, len(set.Files)), generators: generators}
	starts, ends := make([]int32, len(set.Files)), make([]int32, len(set.Files))
	for first, end := range set.FileRanges() {
		starts[set.Pages[first].File], ends[set.Pages[first].File] = first, end
	}
	for _, g := range generators {
		if g != nil {
			g.first = starts[g.file]
		}
	}
	if len(files) == 0 {
		return q
	}
	scans := make([][]*scan, len(set.Files))
	for _, variants := range s.scans {
		for _, own := range variants {
			for i := range own {
				own[i].first, own[i].last = numbers[own[i].first], numbers[own[i].last]
				id := set.Pages[own[i].first].File
				scans[id] = append(scans[id], &own[i])
			}
		}
	}
	q.seats, q.homes = make([]seat, len(set.Pages)), homesOfRows(set, s.scans)
	for _, f := range files {
		first, end := starts[f.id], ends[f.id]
		if f.created > 0 {
			end = numbers[int(f.end)-f.created]
			q.grow(end, f)
		}
		random := rng.New(0, "classes of "+set.Files[f.id].Name)
		uses := visitsToPages(s.pages[f.first:][:f.known()], numbers[f.first:], first, end)
		q.classes.divide(f.mixture, first, q.seats[first:end], func(i int) int { return int(uses[i]) }, random)
		q.scanMoves[f.id] = newScanMoves(&q.classes, first, end, scans[f.id], random)
	}
	return q
}

// visitsToPages counts the look-ups of each old page of a widened file. Those that are to stay, as a root is, get the most.
func visitsToPages(known []usage, numbers []int32, first, end int32) []uint8 {
	uses, top := make([]uint8, end-first), uint8(1)
	for _, p := range known {
		top = max(top, p.height)
	}
	for i, p := range known {
		if uses[numbers[i]-first] = uint8(visits(p.lookups)); p.constant || p.height == top {
			uses[numbers[i]-first] = blocks
		}
	}
	return uses
}

// grow has each pass create the pages after those of the last.
func (q *sequel) grow(first int32, f *file) {
	ring := make([]int32, f.created+f.room)
	for i := range ring {
		ring[i] = first + int32(i)
	}
	q.classes.add(class{members: ring, stride: uint64(f.created)}, 0, q.seats)
}

func (q *sequel) start(seed uint64) (compiled.Redraw, error) {
	streams := make([]*stream, len(q.generators))
	for t, g := range q.generators {
		if g != nil {
			var err error
			if streams[t], err = g.start(); err != nil {
				return nil, err
			}
		}
	}
	key := rng.New(seed, "extension").Uint64()
	return func(into, from *compiled.Query, turn compiled.Turn) bool {
		switch t, pass := turn.Type, turn.Pass; {
		case streams[t] != nil:
			streams[t].draw(into, from)
		case q.scans[t] != nil && pass > 0:
			into.CopyFrom(from)
			q.redraw(into, q.scans[t][turn.Variant], pass, scramble(key+pass))
		default:
			return false
		}
		return true
	}, nil
}

// redraw changes the query's pages and rows to those of a pass.
func (q *sequel) redraw(query *compiled.Query, scans []scan, pass, key uint64) {
	move := func(page int32, file trace.FileID, in *scan) int32 {
		if in != nil && page < q.scanMoves[file].end {
			return page + q.scanMoves[file].shift(q.classes, in, pass, key)
		}
		return q.classes.move(page, q.seats[page], pass, key)
	}
	for i := range query.Steps {
		switch step := &query.Steps[i]; {
		case step.Op.IsReference():
			step.Page = move(step.Page, step.File, scanOf(scans, step.Page))
		case step.Op == trace.Lock:
			r := row{step.File, step.Page}
			if h, follows := q.homes[r]; follows {
				if page := move(h.page, r.file, h.scan); page != h.page {
					step.Page = r.on(page)
				}
			}
		}
	}
	for i, page := range query.Pages {
		query.Pages[i] = move(page, q.set.Pages[page].File, scanOf(scans, page))
	}
}
