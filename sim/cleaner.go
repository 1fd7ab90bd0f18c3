package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// cleaner writes pages that have been dirty for Writes.MaxAge.
type cleaner struct {
	ageLinks indexlist.Links[bufmgr.Frame]
	ageing   indexlist.List[bufmgr.Frame] // oldest first
	deadline []time.Duration              // by frame; 0 if it is not ageing. Nil without a cleaner.
	armed    bool
}

func (e *engine) initCleaner() {
	if e.config.Writes.MaxAge > 0 {
		e.ageLinks, e.deadline = indexlist.New[bufmgr.Frame](e.config.Frames), make([]time.Duration, e.config.Frames)
	}
}

func (e *engine) startAgeing(f bufmgr.Frame) {
	if e.deadline != nil {
		e.deadline[f] = e.now + e.config.Writes.MaxAge
		e.ageLinks.PushBack(&e.ageing, f)
		e.armCleaner()
	}
}

func (e *engine) stopAgeing(f bufmgr.Frame) {
	if e.deadline != nil && e.deadline[f] != 0 {
		e.deadline[f] = 0
		e.ageLinks.Remove(&e.ageing, f)
	}
}

func (e *engine) armCleaner() {
	if !e.armed && e.ageing.Len() > 0 {
		e.armed = true
		e.events.push(e.deadline[e.ageing.Front()], cleanerDue, 0)
	}
}

func (e *engine) cleanOldPages() {
	for f := e.ageing.Front(); f != bufmgr.NoFrame && e.deadline[f] <= e.now; f = e.ageing.Front() {
		e.stopAgeing(f)
		e.pool.Clean(f, true)
	}
	e.armed = false
	e.armCleaner()
}
