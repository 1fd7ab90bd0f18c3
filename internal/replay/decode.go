package replay

import (
	"errors"
	"io"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/trace"
)

// batchSize keeps a batch of events within the first-level cache.
const batchSize = 256

// decoder turns a trace into chunks.
type decoder struct {
	source  trace.Source
	fields  trace.Fields
	index   pageindex.Index
	runs    *runFinder // nil without prefetch and prepurge
	batch   []trace.Event
	numbers []int32
	tables
	hintNumbers  map[trace.Hint]int32
	queryNumbers map[trace.QueryInfo]int32

	references int64
	structured bool // some page is of an index or of another file than the first
	done       bool
}

func newDecoder(source trace.Source, runs *runFinder) *decoder {
	return &decoder{
		source: source, fields: source.Fields(), runs: runs, batch: make([]trace.Event, batchSize),
		hintNumbers: map[trace.Hint]int32{}, queryNumbers: map[trace.QueryInfo]int32{},
	}
}

// distinct counts the pages referenced so far. The index also holds those that might be prefetched.
func (d *decoder) distinct() int {
	if d.runs != nil {
		return d.runs.distinct
	}
	return d.index.Len()
}

// fill decodes the next chunk. The last one sets done, and may be empty.
func (d *decoder) fill(c *chunk) error {
	for c.reset(); !c.full() && !d.done; {
		n, err := d.source.Read(d.batch)
		if d.done = errors.Is(err, io.EOF); err != nil && !d.done {
			return err
		}
		d.files = d.source.Files()
		if batch := d.batch[:n]; d.isPlain(batch) {
			d.addPlain(c, batch)
		} else {
			d.addDetailed(c, batch)
		}
	}
	if len(c.details) > 0 {
		c.padDetails()
	}
	c.tables = d.tables
	d.references += int64(len(c.pages))
	return nil
}

// isPlain reports whether the batch needs no details and no marks, as is true of most public traces.
func (d *decoder) isPlain(batch []trace.Event) bool {
	var said uint32
	for i := range batch {
		e := &batch[i]
		said |= uint32(e.Op) | uint32(e.File) | uint32(e.Instance) | uint32(e.Height)
	}
	return said == 0 && d.runs == nil && d.file(0).Kind == trace.Table
}

func (d *decoder) addPlain(c *chunk, batch []trace.Event) {
	c.pages = d.index.Numbers(c.pages, batch)
	if d.fields.Has(trace.HasCPU) {
		for i := range batch {
			c.cpu = append(c.cpu, batch[i].CPU)
		}
	}
	if d.fields.Has(trace.HasTime) {
		times := c.times
		for i := range batch {
			times = append(times, batch[i].Time)
		}
		c.times = times
	}
}

func (d *decoder) addDetailed(c *chunk, batch []trace.Event) {
	c.padDetails()
	d.numbers = d.index.Numbers(d.numbers[:0], batch)
	for i := range batch {
		e := &batch[i]
		if !e.Op.IsReference() {
			d.addMark(c, e)
			continue
		}
		c.pages = append(c.pages, d.numbers[i])
		c.details = append(c.details, detail{
			file: e.File, instance: e.Instance, kind: d.file(e.File).Kind, height: e.Height, write: e.Op == trace.Write, fresh: e.Fresh,
			unlogged: e.Unlogged,
		})
		d.structured = d.structured || e.Height > 0 || e.File > 0
		if d.fields.Has(trace.HasCPU) {
			c.cpu = append(c.cpu, e.CPU)
		}
		if d.fields.Has(trace.HasTime) {
			c.times = append(c.times, e.Time)
		}
		if d.runs != nil {
			d.runs.observe(c, e, &d.index, d.file(e.File).Pages)
		}
	}
}

func (c *chunk) padDetails() {
	c.details = append(c.details, make([]detail, len(c.pages)-len(c.details))...)
}

func (d *decoder) addMark(c *chunk, e *trace.Event) {
	m := mark{cpu: e.CPU, before: int32(len(c.pages)), instance: e.Instance, op: e.Op}
	switch e.Op {
	case trace.Open:
		m.number = intern(&d.hints, d.hintNumbers, *e.Hint)
	case trace.Begin:
		m.number = intern(&d.queries, d.queryNumbers, *e.Query)
		if d.runs != nil {
			d.runs.restart(e.Txn)
		}
	}
	c.marks = append(c.marks, m)
}

// intern returns the position of a value in a list, adding it if it is new.
func intern[T comparable](list *[]*T, numbers map[T]int32, value T) int32 {
	number, known := numbers[value]
	if !known {
		number = int32(len(*list))
		numbers[value], *list = number, append(*list, new(value))
	}
	return number
}

func (t *tables) file(id trace.FileID) trace.File {
	if int(id) < len(t.files) {
		return t.files[id]
	}
	return trace.File{}
}
