package sim

import "time"

// writeAheadLog is the WAL, on a drive of its own, with group commit. One flush is under way at a time, and it
// saves whatever was logged before it began. So all commits that arrive meanwhile share the next flush. Flushes
// are numbered from 1, and those numbers serve as log sequence numbers.
type writeAheadLog struct {
	clock     *clock
	scheduler *scheduler
	flushTime time.Duration
	volume    *walVolume // may be nil

	begun, ended, wanted   int64 // flushes
	lastBegan              time.Duration
	lastTakes, earlierTook time.Duration // that flush, and all before it
	saved                  float64       // the bytes of all that have begun

	committing queryList // in the order of their flushes
	commits    []commit  // by slot
	commitWait time.Duration
}

type commit struct {
	flush int64
	since time.Duration
}

func newLog(clock *clock, scheduler *scheduler, config Config) *writeAheadLog {
	return &writeAheadLog{clock: clock, scheduler: scheduler, flushTime: config.Writes.LogFlush, commits: make([]commit, config.slots())}
}

// commit blocks q until all that it has logged is on the disk.
func (l *writeAheadLog) commit(q *query) {
	l.wanted = l.begun + 1
	l.commits[q.Slot] = commit{flush: l.wanted, since: l.clock.now}
	q.waitsOutsidePool = true
	l.scheduler.await(q, &l.committing, forWAL)
}

// start begins a flush if one is wanted and none is under way.
func (l *writeAheadLog) start() {
	if l.begun == l.ended && l.wanted > l.ended {
		l.begun++
		l.lastBegan = l.clock.now
		l.earlierTook += l.lastTakes
		l.lastTakes = l.flushTime + l.takeBytes()
		l.clock.schedule(l.clock.now+l.lastTakes, flushDone, 0)
	}
}

// takeBytes returns the time to transfer what has been logged since the last flush began.
func (l *writeAheadLog) takeBytes() time.Duration {
	if l.volume == nil || l.volume.Bandwidth == 0 {
		return 0
	}
	seconds := (l.volume.bytes - l.saved) / l.volume.Bandwidth
	l.saved = l.volume.bytes
	return time.Duration(seconds * float64(time.Second))
}

// wakeCommitted wakes the queries whose flush has just ended.
func (l *writeAheadLog) wakeCommitted() {
	for l.committing.Len() > 0 {
		q := l.scheduler.first(&l.committing)
		if l.commits[q.Slot].flush > l.begun {
			break
		}
		l.commitWait += l.clock.now - l.commits[q.Slot].since
		q.waitsOutsidePool = false
		l.scheduler.wake(q)
	}
}

func (l *writeAheadLog) busyTime() time.Duration {
	return l.earlierTook + min(l.lastTakes, l.clock.now-l.lastBegan)
}
