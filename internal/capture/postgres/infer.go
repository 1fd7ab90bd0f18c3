package postgres

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dbsim/dbsim/trace"
)

const (
	// smallestScan is in pages. The smallest pool that PostgreSQL allows gives a ring to no smaller table.
	smallestScan = 4
	// readAhead is how many blocks early a hit may be reported, from version 17, while the misses before it are read.
	readAhead = 512
	// plannersLook is how many pages of an index the planner may read, to find its least or greatest key.
	plannersLook = 4
)

// run is a stretch of a statement in which it reads a table's blocks in order, and none of that table's indexes.
type run struct {
	file         trace.FileID
	first, last  int    // positions
	next, blocks uint64 // of those in order
	early        map[uint64]bool
	afterIndex   int // references to the table's indexes just before it
}

// take reports whether a reference goes on with the run. A scan that joins another starts in the middle, and wraps around.
func (r *run) take(block, pages uint64, mayBeHit bool) bool {
	switch {
	case block+1 == r.next:
		return true
	case block == r.next, block == 0 && r.next == pages && r.blocks < pages:
		for r.next, r.blocks = block+1, r.blocks+1; r.early[r.next]; r.next++ {
			r.blocks++
		}
		return true
	case mayBeHit && block > r.next && block < r.next+readAhead:
		r.early[block] = true
		return true
	}
	return false
}

// isScan wants most of the table. A bitmap scan may have that too, but comes right after reading an index, and skips blocks.
func (r *run) isScan(pages uint64) bool {
	isBitmap := r.afterIndex > plannersLook || r.afterIndex > 0 && r.blocks < pages
	return r.blocks >= smallestScan && r.blocks*2 > pages && !isBitmap
}

// runs returns what looks like sequential scans. A table that is scanned twice is left out, as a loop.
func (f *Files) runs(events []trace.Event, mayBeHits []bool) map[trace.FileID]*run {
	found, times := map[trace.FileID]*run{}, map[trace.FileID]int{}
	underWay, indexReads := map[string]*run{}, map[string]int{} // by table
	end := func(table string) {
		if r := underWay[table]; r != nil && r.isScan(f.List[r.file].Pages) {
			if times[r.file]++; times[r.file] == 1 {
				found[r.file] = r
			} else {
				delete(found, r.file)
			}
		}
		delete(underWay, table)
	}
	for i := range events {
		e := &events[i]
		file, table := f.List[e.File], f.tables[e.File]
		switch r := underWay[table]; {
		case table == "":
		case file.Kind == trace.Index || e.Fresh:
			if end(table); !e.Fresh && e.Page != 0 { // the planner reads the first page of every index
				indexReads[table]++
			}
		case r != nil && r.file == e.File && r.take(e.Page, file.Pages, mayBeHits[i]):
			r.last = i
		default:
			end(table)
			next := &run{file: e.File, first: i, last: i, next: e.Page + 1, blocks: 1, early: map[uint64]bool{}, afterIndex: indexReads[table]}
			if r != nil && r.next <= e.Page { // a bitmap scan has skipped a block
				next.afterIndex = r.afterIndex
			}
			underWay[table], indexReads[table] = next, 0
		}
	}
	for table := range underWay {
		end(table)
	}
	return found
}

// inferScans gives each sequential scan an instance, for probe output that does not tell them.
func (f *Files) inferScans(events []trace.Event, mayBeHits []bool) {
	runs := slices.SortedFunc(maps.Values(f.runs(events, mayBeHits)), func(a, b *run) int { return cmp.Compare(a.first, b.first) })
	for number, r := range runs[:min(len(runs), mostScans)] {
		for i := r.first; i <= r.last; i++ {
			if events[i].File == r.file {
				events[i].Instance = uint16(number + 1)
			}
		}
	}
}
