package locality

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/internal/core/stackdist"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// mostReferences lets a position fit in 32 bits everywhere.
const mostReferences = math.MaxInt32 - 1

// String is a reference string in memory. It takes 4 bytes a reference, 8 more
// once depths and next uses are needed, and 1, 8 and 4 for writes, times and
// transactions. Its methods may be called from several goroutines at once.
type String struct {
	fields trace.Fields
	files  []trace.File

	// By page.
	keys      []address
	temporary []bool

	// By position. Pages and transactions are numbered in order of first use.
	pages  []uint32
	writes []bool
	times  []time.Duration
	txns   []uint32

	writeCount int
	txnEnds    []uint32 // the position of each transaction's last reference

	depths     func() []uint32
	next       func() []uint32 // the position of the page's next reference, or Len
	firsts     func() []uint32 // by page, the position of its first reference
	counts     func() []uint32 // by page
	popular    func() []uint32 // pages, the most referenced first
	runs       func() Runs
	curve      func() *Curve
	writeSteps func() writeSteps
}

type address = pageindex.Key

// Load reads a source to its end. If it has no transactions, its queries stand
// in for them. A time earlier than the one before it is taken as equal to it.
func Load(source trace.Source) (*String, error) {
	l := loader{String: &String{fields: source.Fields()}, txnNumbers: map[uint64]uint32{}}
	if err := trace.EachBatch(source, l.add); err != nil {
		return nil, err
	}
	s := l.String
	if s.Len() == 0 {
		return nil, errNoReferences
	}
	s.files = source.Files()
	s.keys = make([]address, l.numbering.Len())
	for page, key := range l.numbering.All() {
		s.keys[page] = key
		for int(key.File) >= len(s.files) {
			s.files = append(s.files[:len(s.files):len(s.files)], trace.File{})
		}
	}
	if s.txns != nil {
		s.fields |= trace.HasTxns
	}
	s.markTemporary()
	s.deriveOnDemand()
	return s, nil
}

var errNoReferences = usererr.Errorf("the trace has no references")

type loader struct {
	*String
	numbering  stackdist.Numbering
	txnNumbers map[uint64]uint32
	txn, query uint64 // those of the last reference
	latest     time.Duration
}

func (l *loader) add(batch []trace.Event) (err error) {
	if l.Len() > mostReferences-len(batch) {
		return usererr.Errorf("the trace has more than %d references; only its miss-ratio curve can be found", mostReferences)
	}
	if l.pages, err = l.numbering.Append(l.pages, batch); err != nil {
		return err
	}
	for i := range batch {
		if event := &batch[i]; event.Op.IsReference() {
			l.addColumns(event)
		} else if event.Op == trace.Begin {
			l.query++
		}
	}
	return nil
}

func (l *loader) addColumns(event *trace.Event) {
	if l.fields.Has(trace.HasWrites) {
		l.writes = append(l.writes, event.Op == trace.Write)
		if event.Op == trace.Write {
			l.writeCount++
		}
	}
	if l.fields.Has(trace.HasTime) {
		if len(l.times) == 0 || event.Time > l.latest {
			l.latest = event.Time
		}
		l.times = append(l.times, l.latest)
	}
	if l.fields.Has(trace.HasTxns) {
		l.addTxn(event.Txn)
	} else if l.fields.Has(trace.HasQueries) {
		l.addTxn(l.query)
	}
}

func (l *loader) addTxn(id uint64) {
	position := len(l.txns)
	var number uint32
	if position > 0 && id == l.txn {
		number = l.txns[position-1]
	} else if known, ok := l.txnNumbers[id]; ok {
		number = known
	} else {
		number = uint32(len(l.txnEnds))
		l.txnNumbers[id] = number
		l.txnEnds = append(l.txnEnds, 0)
	}
	l.txn, l.txns, l.txnEnds[number] = id, append(l.txns, number), uint32(position)
}

// Len returns the number of references.
func (s *String) Len() int { return len(s.pages) }

// Pages returns the number of distinct pages.
func (s *String) Pages() int { return len(s.keys) }

// Writes returns the number of references that are writes.
func (s *String) Writes() int { return s.writeCount }

// Fields tells what the trace records beyond its pages.
func (s *String) Fields() trace.Fields { return s.fields }

// Page identifies a page of a trace.
type Page struct {
	File   string
	Number uint64
}

// Page returns the page that was the i-th to be referenced, counting from 0.
func (s *String) Page(i int) Page {
	return Page{File: s.files[s.keys[i].File].Name, Number: s.keys[i].Page}
}
