package sim

import "github.com/dbsim/dbsim/bufmgr"

// auditAction is something that happens to the contents of a frame. Tests follow these
// to check that no write is lost, and an observer to draw the pool.
type auditAction uint8

const (
	replaced     auditAction = iota // it was given to another page
	readStarted                     // its page is being read from the disk
	writeStarted                    // it, or the page evicted from it, is being written to the disk
	modified                        // a query wrote to it
	dropped
	disowned  // its page can no longer be found, but stays
	committed // it is an update set's copy, and has reached the safe
	installed // it takes the contents of the copy that was committed last
)

func (b *buffer) report(action auditAction, f bufmgr.Frame, q *query) {
	if b.audit != nil {
		b.audit(action, f, q)
	}
}
