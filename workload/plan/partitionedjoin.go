package plan

import (
	"cmp"
	"math"

	"github.com/dbsim/dbsim/trace"
)

// GraceJoin splits both inputs into partitions on disk, and then joins each pair
// of partitions through a hash table. Like a [Sort], it works in a reserved block
// under the dummy policy (Chou, section 5.1).
//
// It writes and reads back every page of both inputs. The block must have at
// least the square root of the pages that a hash table of all of Build would take.
type GraceJoin struct {
	Build, Probe Operator
	// Frames is the size of the block. The default is the least that will do.
	Frames         int
	Matching, Fill float64 // as for HashJoin
}

// HybridJoin is a [GraceJoin] that keeps one partition's hash table in the part
// of its block that the other partitions do not need as output buffers (DeWitt et
// al. 1984; Shapiro 1986). That partition's share of both inputs is never written.
//
// Let the inputs have R and S pages, the hash table T = R/Fill, and the block M frames. A Grace
// join makes ⌈T/M⌉ partitions, and writes and reads back R+S pages. A hybrid join makes
// B = ⌈(T-M)/(M-1)⌉, and spares the share (M-B)/T of those pages. Each partition's last page is
// written whole, which adds up to 2B. The block excludes the frames of the inputs and the
// output, so a join of two scans needs M+3 under QLS.
type HybridJoin struct {
	Build, Probe Operator
	// Frames is the size of the block. The default holds the hash table of all of Build.
	Frames         int
	Matching, Fill float64 // as for HashJoin
}

func (j GraceJoin) prepare(x *executor) pipeline {
	join := x.newPartitionedJoin(j.Build, j.Probe, j.Matching, j.Fill)
	join.reserve("Grace", cmp.Or(j.Frames, join.leastFrames()))
	return join.start(ceilDiv(join.table.pages(), join.frames), 0)
}

func (j HybridJoin) prepare(x *executor) pipeline {
	join := x.newPartitionedJoin(j.Build, j.Probe, j.Matching, j.Fill)
	join.reserve("hybrid", cmp.Or(j.Frames, join.table.pages()))
	count := 0
	if excess := join.table.pages() - join.frames; excess > 0 {
		// A partition on disk takes a blockful of the table, but costs a frame as its output buffer.
		count = ceilDiv(excess, join.frames-1)
	}
	return join.start(count, min(join.build.rows, (join.frames-count)*join.table.perPage))
}

// partitionedJoin is a Grace or hybrid join under way. As in the papers' cost
// formulas, the hash function spreads the keys evenly, so no partition overflows.
//
// While the inputs are split, the block's first frames are the output buffers and
// the rest hold the resident partition. Afterwards all hold one partition's table.
type partitionedJoin struct {
	x            *executor
	build, probe pipeline
	table        heap // the shape of a hash table of all the build rows
	rows         int  // that the join yields
	matches      func() bool

	block  *use
	frames int
	exists map[int]bool // the block's pages that have been written
}

func (x *executor) newPartitionedJoin(build, probe Operator, matching, fill float64) *partitionedJoin {
	fill = cmp.Or(fill, defaultFill)
	x.require(fill > 0 && fill <= 1, "a hash table's fill must be above 0 and at most 100%%, not %v", fill)
	j := &partitionedJoin{x: x, exists: map[int]bool{}}
	j.probe = x.prepare(probe)
	j.build = x.prepare(build)
	x.require(j.build.rows > 0 && j.probe.rows > 0, "an input of a join yields no rows")
	x.afford(j.build.rows+j.probe.rows, 2)
	j.table = x.newHeap("", trace.Scratch, j.build.rows, j.build.width, fill)
	j.rows = x.share(j.probe.rows, matching)
	j.matches = x.chooser(j.rows, j.probe.rows)
	return j
}

// leastFrames follows from two limits: a frame for each partition, and a block for each partition's table.
func (j *partitionedJoin) leastFrames() int {
	return int(math.Ceil(math.Sqrt(float64(j.table.pages()))))
}

func (j *partitionedJoin) reserve(algorithm string, frames int) {
	j.x.require(frames >= j.leastFrames(), "a %s join whose hash table takes %d pages needs %d or more frames, not %d; give it more, or build on the smaller input",
		algorithm, j.table.pages(), j.leastFrames(), frames)
	scratch := trace.File{Name: j.x.ownFile("join"), Kind: trace.Scratch, Pages: uint64(frames)}
	j.frames = frames
	j.block = j.x.useWith(scratch, trace.Hint{Pattern: trace.IndependentRandom, Size: frames, Policy: trace.Dummy}, frames)
}

// start runs the phases that yield no row. So many build rows stay in the block, and the rest go to count partitions.
func (j *partitionedJoin) start(count, resident int) pipeline {
	build := j.x.newPartitions("build", j.build, count, resident)
	probe := j.x.newPartitions("probe", j.probe, count, j.probe.rows*resident/j.build.rows)
	j.block.held = true
	defer func() { j.block.held = false }()
	j.split(j.build, build, func(_ row, rank int) { j.store(count+rank/j.table.perPage, j.build.width) })
	if resident == 0 {
		j.split(j.probe, probe, nil)
	}
	return pipeline{uses: []*use{j.block}, rows: j.rows, width: j.build.width + j.probe.width, produce: func(yield func(row)) {
		j.block.held = true
		defer func() { j.block.held = false }()
		if resident > 0 {
			j.split(j.probe, probe, func(r row, _ int) {
				if count > 0 {
					r = row{} // some rows come from disk, so none may be taken for a relation's tuple
				}
				j.lookUp(count, resident, r, yield)
			})
		}
		if count > 0 {
			j.joinPartitions(build, probe, yield)
		}
	}}
}

// split is the phase that hashes an input. It passes each resident row to keep, with its place among those.
func (j *partitionedJoin) split(input pipeline, into partitions, keep func(r row, rank int)) {
	input.uses = append(input.uses, j.block)
	var spill func(partition int)
	if into.count > 0 {
		file := into.open(j.x)
		input.uses = append(input.uses, file)
		spill = into.appender(file)
	}
	hashes := j.x.random.Perm(input.rows)
	j.x.phase(input, func(r row) {
		j.x.spend(costHash)
		hash := hashes[0]
		hashes = hashes[1:]
		if hash < into.resident {
			keep(r, hash)
			return
		}
		partition := (hash - into.resident) % into.count
		j.store(partition, input.width)
		spill(partition)
	})
}

// joinPartitions is the phase that makes a table of each build partition, and probes it with its partner.
func (j *partitionedJoin) joinPartitions(build, probe partitions, yield func(row)) {
	buildFile := build.open(j.x)
	probeFile := probe.open(j.x)
	j.x.phase(pipeline{uses: []*use{buildFile, probeFile}, produce: func(func(row)) {
		for p := range build.count {
			for i, hash := range j.x.random.Perm(build.rowsOf(p)) {
				buildFile.read(costScan+costHash, build.page(p, i))
				j.store(hash/j.table.perPage, j.build.width)
			}
			for i := range probe.rowsOf(p) {
				probeFile.read(costScan+costHash, probe.page(p, i))
				j.lookUp(0, build.rowsOf(p), row{}, yield)
			}
		}
	}}, nil)
}

// store adds a row to a page of the block.
func (j *partitionedJoin) store(page, width int) {
	j.block.write(storeCost(width), page, !j.exists[page])
	j.exists[page] = true
}

// lookUp probes a table of so many rows, which starts at the given page of the block.
func (j *partitionedJoin) lookUp(firstPage, tableRows int, r row, yield func(row)) {
	j.block.read(costCompare, firstPage+j.x.random.IntN(tableRows)/j.table.perPage)
	if j.matches() {
		yield(r)
	}
}
