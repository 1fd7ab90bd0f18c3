package bufmgr

import (
	"github.com/dbsim/dbsim/bufmgr/internal/reuse"
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "learned", Summary: "learns each query type's reuse of each file, and uses that for replacement and admission control; needs no hints",
		FoldsRepeats: true,
		Params: []param.Spec{
			{Name: "admission", Help: "a query waits until the frames that its type has needed are free", Kind: param.Switch, Default: "true"},
			{Name: "write_behind", Help: "a page is written early if pages like it were seldom changed again", Kind: param.Switch, Default: "true"},
		},
		Memory: func(frames, pages int64, _ param.Values) int64 {
			const waitBytes = 16 // a ghost has one too
			return reuse.MostBytes + (24+2*linkBytes+1+waitBytes)*frames + ghostMemory(frames, pages, ghostsPerFrame, waitBytes)
		},
		New: func(pool *Pool, params param.Values) Manager {
			frames := pool.Frames()
			return &learned{
				pool: pool, model: reuse.NewModel(), needs: reuse.NewNeeds(frames),
				frames: make([]learnedFrame, frames), buckets: newBuckets(frames), held: indexlist.New[Frame](frames),
				waits: make([]wait, frames), ghosts: ghosts{pool: pool},
				admits: params["admission"].Bool(), writesBehind: params["write_behind"].Bool(),
			}
		},
	})
}

// learned does QLS's work without hints. It sees only a query's name, and the page and file of each read or write
// so far. It reads no hint, hot set size, index level, clock or future reference, and a test scrambles those to
// prove it.
//
// It has three parts:
//
//   - Replacement. Package reuse learns what each page is worth: the reads that it saves for each unit of time in
//     a frame. The page that is worth least is evicted. A dirty page counts double, unless it is being written.
//   - Admission control (learned_executions.go). A query starts when the frames that its type has needed are free.
//   - Write-behind (learned_writes.go).
//
// Allocation by marginal gain is an idea of Ng, Faloutsos and Sellis (SIGMOD 1991), and learning the gains from
// earlier executions one of Chen and Roussopoulos (VLDB 1993). This is not their algorithm.
type learned struct {
	pool  *Pool
	model *reuse.Model
	// now ticks when an execution starts, or moves to another page of a file. Ages are in these ticks.
	now, nextUpdate int64

	frames  []learnedFrame
	buckets buckets
	hand    Frame // goes round to find the pages whose worth has changed with age

	waits  []wait // by frame, and after those by ghost
	ghosts ghosts

	executions numbered[execution] // by slot
	held       frameLinks          // of each execution's frames
	needs      *reuse.Needs
	committed  int

	admits, writesBehind bool
}

type learnedFrame struct {
	user   *execution // that used the page last, while it runs
	loaded int64      // when the page came in, until its first use; then 0
	full   bool
	changes
}

func (m *learned) Hit(f Frame, r *Ref) {
	e := m.executionOf(r.Query)
	frame := &m.frames[f]
	w := &m.waits[f]
	if r.Write {
		m.noteChange(f)
	}
	c := m.cursorOf(e, r.File)
	stays := c.at == place(f)
	if stays && w.since == m.now && frame.user == e {
		return
	}
	if stays {
		m.noteStay(f)
	} else {
		m.now++
		m.moveOn(c)
		if other := m.cursorAt(place(f)); other != nil {
			other.at = nowhere
		}
		m.noteUse(f, e)
		w.uses = min(w.uses+1, reuse.MostUses)
	}
	m.arrive(f, e, c)
	if m.now >= m.nextUpdate {
		m.update()
	}
}

func (m *learned) Load(f Frame, r *Ref) {
	m.executionOf(r.Query)
	m.recall(f, r.Page)
	m.frames[f] = learnedFrame{loaded: m.now, full: true}
	m.buckets.add(f, m.worth(f))
	if !r.Ahead {
		m.Hit(f, r)
	}
}

// Victim checks the worth of each candidate, because a hit does not move a frame to its new bucket.
func (m *learned) Victim(*Ref) Frame {
	const handSteps = 8
	for range handSteps {
		m.hand++
		if int(m.hand) == len(m.frames) {
			m.hand = 0
		}
		m.rebucket(m.hand)
	}
	for {
		f := m.buckets.lowest(m.pool)
		if f == NoFrame {
			return f
		}
		if worth := m.worth(f); worth > m.buckets.worth[f] {
			m.buckets.move(f, worth)
			continue
		}
		m.remember(f)
		m.Drop(f)
		return f
	}
}

func (m *learned) Drop(f Frame) {
	m.noteDeparture(f)
	m.forget(place(f))
	m.clearUser(f)
	m.buckets.remove(f)
	m.frames[f] = learnedFrame{}
}

func (m *learned) tracked() int { return m.buckets.count }

func (m *learned) rebucket(f Frame) { m.buckets.move(f, m.worth(f)) }

func (m *learned) worth(f Frame) reuse.Worth {
	frame := &m.frames[f]
	w := &m.waits[f]
	if frame.loaded != 0 { // prefetched: it is expected within as long as it has waited
		return reuse.WorthOf(1 / float64(1+m.now-frame.loaded))
	}
	running := frame.user != nil
	worth := m.model.Worth(w.class, m.now-w.since, running)
	if w.class.IsCurrent() { // that curve ends when the execution moves on, but the page's use need not
		worth = max(worth, m.model.Worth(w.class.Profile().Left(w.uses), 0, running))
	}
	if m.pool.Dirty(f) && !frame.writing { // keeping it may save a write too
		worth += reuse.Double
	}
	return worth
}

// update has the model learn from the latest period. The next is long enough to
// pay for all this at a constant cost a tick, but short while little is known.
func (m *learned) update() {
	for i := range m.waits {
		if w := &m.waits[i]; w.uses > 0 {
			m.model.Waiting(w.class, m.now-w.since)
		}
	}
	m.nextUpdate = m.now + min(m.now, int64(len(m.frames)+len(m.waits)/4+8*m.model.Classes()))
	m.model.Update(m.nextUpdate)
	for f := range Frame(len(m.frames)) {
		if m.frames[f].full {
			m.rebucket(f)
		}
	}
}
