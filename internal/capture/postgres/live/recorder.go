package live

import (
	"cmp"
	"errors"
	"hash/maphash"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

const (
	// mostHeld bounds the events of all transactions under way, and so the memory.
	mostHeld = 1 << 20
	// mostTransactions bounds the size of a capture, and the time to read it.
	mostTransactions = 1_000_000
	// mostEvents leaves room for one more transaction, and the marks of its scans.
	mostEvents = capture.MaxReferences - mostHeld - 1<<17
)

// recorder sorts the interleaved events of all the server's processes into transactions. It keeps a state machine, a
// [backend], for each process. It reads nothing but events, so tests can drive it without a server.
type recorder struct {
	version    int // the server's major one
	readAheads readAheads
	backends   map[uint32]*backend      // by process id
	clients    map[int32]*backend       // by the server's number for them
	exited     map[uint32]time.Duration // the CPU clocks of those that have, by process id
	hasCensus  bool
	ioWorkers  ioWorkers
	causes     map[probe.Wait]cause
	forms      sqltext.Forms
	texts      map[string]*sqltext.Form // the latest, since prepared statements come again
	forks      []postgres.Fork
	fileIDs    map[postgres.Fork]trace.FileID
	resources  resources
	rows       rowNumbers
	locks      locks
	// hints is how many more hint-bit changes have dirtied a clean page than have not. On a standby with checksums none does.
	hints  int
	origin time.Duration // the time of the first event
	held   int           // events in memory, of all transactions under way
	pauses pauseFilter

	spool *spool
	types types
	tally
}

// tally is the sums over the whole capture, from which its costs and its checks are worked out at the end.
type tally struct {
	// work is the clients' whole queries.
	work capture.Work
	// seen is what the probes saw, and counted the server's own counters. Both leave out parallel queries, whose workers report late.
	seen        capture.Work
	counted     probe.Counters
	events      int
	probes      int
	leftOut     capture.LeftOut
	gaps        gaps
	slopes      slopes
	waits       waits
	load        load
	ledger      ledger
	fileIO      probe.FileIO // while the probes were on
	exits       exits
	wakeUps     int           // of the whole queries
	shortPauses time.Duration // likewise
	correction  correction    // once the capture has ended
}

func newRecorder(version int, settings map[string]capture.Setting, spool *spool) *recorder {
	return &recorder{
		version: version, readAheads: readAheadsOf(version, settings), spool: spool,
		backends: map[uint32]*backend{}, clients: map[int32]*backend{}, exited: map[uint32]time.Duration{},
		ioWorkers: ioWorkers{isReading: map[uint32]bool{}}, causes: map[probe.Wait]cause{},
		texts: map[string]*sqltext.Form{}, fileIDs: map[postgres.Fork]trace.FileID{},
		resources: resources{byName: map[string]trace.FileID{}},
		locks:     locks{byTag: map[probe.LockTag]*lockable{}, indexes: map[postgres.Relation]*lockable{}, seed: maphash.MakeSeed()},
		pauses:    pauseFilter{stats: map[pausePlace]*pauseStats{}},
		tally:     tally{ledger: ledger{delays: map[trace.FileID]time.Duration{}}},
	}
}

func (r *recorder) isFull() bool {
	return r.work.Transactions >= mostTransactions || r.events >= mostEvents
}

// take is given every event. It first accounts for the time since the process's previous event, and then follows what the event says.
func (r *recorder) take(e *probe.Event) (err error) {
	if r.origin == 0 {
		r.origin = e.Time
	}
	e.Time = max(e.Time-r.origin, 0)
	b, since := r.backends[e.PID], interval{}
	switch {
	case b == nil:
		if b = r.meet(e); b == nil {
			return nil
		}
	case e.Serial != b.latest.Serial+1 && e.Kind != probe.Closing && b.latest.Kind != probe.Opening:
		err = r.loseTrack(b, &e.Record)
	default:
		since = b.advance(&e.Record)
		err = r.charge(b, since, &e.Record)
	}
	if b.role == probe.IOWorker {
		r.followIOWorker(e, since)
	}
	if e.Kind != probe.Sleep {
		err = errors.Join(err, r.react(b, e, since))
		b.previous = e.Kind
	}
	b.latest = e.Record
	return err
}

// react moves a backend on by what an event says.
func (r *recorder) react(b *backend, e *probe.Event, since interval) error {
	onLog := b.onLog
	r.endStretch(b, &e.Record)
	switch e.Kind {
	case probe.Opening:
		return r.resume(b, e)
	case probe.Closing:
		return nil
	case probe.Statement:
		return r.startStatement(b, e, since)
	case probe.Idle:
		return r.idle(b, e)
	case probe.Commit, probe.Abort, probe.Prepare:
		r.end(b, e, onLog)
		return nil
	case probe.Exit:
		delete(r.backends, e.PID)
		r.exited[e.PID] = e.CPU
		r.exits.add(e.CPU)
		return r.retire(b, e.Time, true)
	default:
		return r.takeWork(b, e)
	}
}

// mostPagesAtOnce is the most that a process's counters rise by from one event to the next, by io_combine_limit.
const mostPagesAtOnce = 128

// charge gives the interval since a process's previous event to the transaction that it belongs to.
func (r *recorder) charge(b *backend, since interval, e *probe.Record) (err error) {
	if b.tx != nil && b.tx.hasWorkers && !b.isWorker && since.Hits+since.Reads > mostPagesAtOnce {
		since.Counters = probe.Counters{} // the workers have handed in theirs, which have been counted
		since.temporary = probe.TemporaryCounters{}
		since.logBytes = 0
	}
	r.ledger.server = plus(r.ledger.server, since.Counters)
	if since.sleeps == 1 && r.causeOf(since.wait).reason == forWrite {
		r.waits.operation(since, e.Time, true)
	}
	if !b.isCounted() && b.role != probe.Background {
		return nil
	}
	isAtEdge := b.latest.Kind == probe.Opening || e.Kind == probe.Closing // and may hold work that no probe saw
	tx := b.tx
	if tx == nil || tx.hasEnded && (b.isWorker || tx.isDropped || isAtEdge) {
		tx = &b.next
	}
	tx.charge(since)
	if tx == b.open() && since.temporary != (probe.TemporaryCounters{}) {
		r.noteSpill(tx, since.temporary, e.Time)
	}
	b.reads += since.Reads
	b.dirtied += since.Dirtied
	b.logBytes += since.logBytes
	if b.latestScan != nil || len(b.bitmaps) > 0 || b.ring == probe.Vacuum {
		tx.streamed += since.Reads
	}
	if e.Kind != probe.Sleep && !isAtEdge {
		tx.probes++
		b.trip.probes++
	}
	if since.slept && b.isCounted() {
		r.explain(b, since, e.Time)
	} else if !since.slept && since.queued == 0 && !isAtEdge {
		r.gaps.add(since.elapsed)
	}
	if b.latest.Kind == probe.Opening && b.open() == nil && b.role == probe.Client {
		r.dropNext(b)
	}
	if tx := b.open(); tx != nil && r.held >= mostHeld && len(tx.events) > largeTransaction {
		err = r.cut(b, e.Time)
	}
	return err
}

// endStretch settles what only the next probe can tell: whether a page missed, a hint was written, or a lock was granted.
func (r *recorder) endStretch(b *backend, e *probe.Record) {
	if tx := b.open(); tx != nil {
		if b.reads == 1 && !b.isIdle && !tx.hasWorkers {
			r.waits.miss(b.onRead.interval())
			r.waits.operation(b.onRead.interval(), b.onRead.ended, false)
		}
		if b.sleptOnRow {
			b.trip.rowSleeps++
			tx.rowSleeps++
		}
		if b.hint.Kind == probe.Hint {
			r.settleHint(b)
		}
		if b.key != nil {
			b.unblock()
		}
	}
	r.settleRequest(b, e)
	b.stretch = stretch{}
}

// endStatement turns a wait for a row that the statement did not get into a delay.
func (r *recorder) endStatement(b *backend, now time.Duration) {
	r.delay(b, b.blocked, now)
	b.blocked = sleep{}
	b.key = nil
}

func (r *recorder) startStatement(b *backend, e *probe.Event, since interval) error {
	b.role = e.Process.Role(r.version)
	if b.role == probe.Background {
		r.attach(b, e.Process.Leader)
	}
	if b.role != probe.Client {
		return nil
	}
	r.clients[e.Process.Number] = b
	r.endStatement(b, e.Time)
	if b.isIdle {
		if b.tx != nil && !b.tx.isDropped && !b.tx.hasWorkers && b.form != nil {
			r.slopes.add(b.form, b.trip)
		}
		b.trip = roundTrip{}
	}
	form := r.formOf(e)
	if form != b.form && form.Verb != "fetch" { // a cursor's scan goes on
		b.scans.EndAll()
		clear(b.runs[:])
	}
	b.statement = statement{form: form, scans: b.scans}
	if tx := b.open(); tx != nil && e.InTransaction == 0 && (tx.isPiece || tx.isImplicit) { // its end was not seen
		tx.hasEnded = true
		tx.ended = e.Time
	}
	var err error
	if isAtStart := e.InTransaction == 0 || b.atBoundary; b.open() == nil && (isAtStart || !b.isSkipping) {
		err = r.begin(b, e.Time)
		b.tx.isPiece = !isAtStart
	}
	if tx := b.open(); tx != nil {
		if b.isIdle && b.paused > 0 {
			r.addFilteredPause(b, e, since.queued)
		}
		r.noteStatement(b, e.Time)
	}
	b.isIdle = false
	b.atBoundary = false
	return err
}

func (r *recorder) noteStatement(b *backend, now time.Duration) {
	tx, form := b.tx, b.form
	if tx.title == nil || slices.Contains(boundaryVerbs, tx.title.Verb) && !slices.Contains(boundaryVerbs, form.Verb) {
		tx.title = form
	}
	tx.isBlock = tx.isBlock || slices.Contains(boundaryVerbs, form.Verb)
	if form.Name != "" || form.Verb == "declare" { // a cursor's pages are read by FETCH, which says nothing of the query
		tx.note(form)
	}
	if form.Verb == "discard" { // as a connection pool sends; a probe on what it calls would fire at each commit
		r.releaseAdvisory(b, now)
	}
}

// addFilteredPause is for the wait before a statement, after which the process was in the run queue for a time.
func (r *recorder) addFilteredPause(b *backend, e *probe.Event, queued time.Duration) {
	place := pausePlace{b.form, e.InTransaction != 0}
	filtered := r.pauses.filter(b.paused, r.origin+e.Time-queued, place, r.ledger.kept.spent.total())
	b.tx.spent[onClient] += b.paused - filtered
	b.paused = filtered
	r.addPause(b, e.Time)
}

func (r *recorder) addPause(b *backend, now time.Duration) {
	if b.paused == 0 {
		return
	}
	b.tx.work.Pauses += b.paused.Seconds()
	b.tx.spent[onClient] += b.paused
	r.add(b.tx, trace.Event{Op: trace.Pause, Page: uint64(b.paused), Time: now})
	b.paused = 0
}

func (r *recorder) formOf(e *probe.Event) *sqltext.Form {
	const mostTexts = 1000
	form := r.texts[string(e.Text)]
	if form == nil {
		if len(r.texts) == mostTexts {
			clear(r.texts)
		}
		text := string(e.Text)
		form = r.forms.Of(text, e.IsCut)
		r.texts[text] = form
	}
	return form
}

func (r *recorder) begin(b *backend, now time.Duration) error {
	err := r.close(b)
	if b.isSkipping {
		r.dropNext(b)
	}
	b.tx = &transaction{began: cmp.Or(b.next.began, now), class: classOf(b.role)}
	if len(b.next.events) > 0 { // the think time comes first
		r.addPause(b, b.next.events[0].Time)
	}
	b.tx.absorb(&b.next)
	b.next = transaction{}
	b.isSkipping = false
	b.atBoundary = false
	return err
}

// largeTransaction is the number of events from which a transaction is spooled early, or cut, to save memory.
const largeTransaction = 1000

func (r *recorder) idle(b *backend, e *probe.Event) error {
	if b.role != probe.Client {
		return nil
	}
	r.endStatement(b, e.Time)
	if tx := b.open(); tx != nil && e.InTransaction == 0 { // a message that began none, or the ROLLBACK after an error
		tx.hasEnded = true
	}
	if b.tx != nil && !b.isIdle {
		b.tx.ended = e.Time
	}
	b.isIdle = true
	// A large transaction does not wait for the last of its CPU time, since it would take the room of others.
	if b.tx != nil && b.tx.hasEnded && len(b.tx.events) > largeTransaction {
		return r.close(b)
	}
	return nil
}

// end follows a commit, an abort or PREPARE TRANSACTION. The commits of workers end nothing.
func (r *recorder) end(b *backend, e *probe.Event, onLog sleep) {
	tx, isAbort := b.open(), e.Kind == probe.Abort
	b.atBoundary = b.role == probe.Client
	if tx == nil || b.isWorker {
		return
	}
	r.endStatement(b, e.Time)
	r.addPause(b, e.Time)
	if b.previous == probe.Flush {
		tx.work.Flushes++
		r.waits.commit(onLog.interval(), cmp.Or(onLog.ended, e.Time))
		r.add(tx, trace.Event{Op: trace.Flush, Time: e.Time})
	}
	r.rows.settle(tx.moves, !isAbort)
	tx.moves = nil
	b.scans.EndAll()
	if b.role != probe.Client {
		return
	}
	b.forget(func(one hold) bool { return !one.forSession || isAbort && one.lock.row == 0 })
	tx.hasEnded = true
	tx.ended = e.Time
	tx.isPrepared = e.Kind == probe.Prepare
	tx.hasFailed = isAbort && b.verb() != "rollback" && b.verb() != "abort" // some clients roll back all that only read
}

func (r *recorder) add(tx *transaction, e trace.Event) {
	setWorkers(&e, tx.workers)
	tx.add(e)
	r.held++
}

// close passes on the backend's transaction, which has ended.
func (r *recorder) close(b *backend) error {
	tx := b.tx
	b.tx = nil
	switch {
	case tx == nil || tx.isDropped || b.isWorker:
		return nil
	case tx.isPiece || tx.class == capture.Autovacuum:
		return errors.Join(r.endChain(b, false), r.keepPiece(b, tx))
	}
	return r.link(b, tx)
}
