package hardware

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/internal/core/rng"
)

// Request is one disk operation.
type Request struct {
	// ID is the caller's number for the request. No two waiting requests share one.
	ID    int32
	Pages int32
	Write bool
	// Sequential says that the head is on the right cylinder, as for a log. A sequential read
	// does not wait for the platter either, since the drive has read ahead into its own cache.
	Sequential bool
}

// Drive is one simulated drive. It serves a FIFO queue, and a queue of delayed writes only when it would otherwise
// idle. It has no clock: the caller asks it to start a request, is told the service time, and reports the end. So
// it can be tested against closed forms without a simulator. Requests are small integers, so that queueing one
// allocates nothing.
type Drive struct {
	*driveSet
	random        rand.PCG
	fifo, delayed indexlist.List[int32]
	busy          int
	head          int
	linkFree      time.Duration // when the transfers under way will have passed
	nextStart     time.Duration // the earliest that the IOPS cap allows
}

// driveSet is what the drives of one Disk have in common.
type driveSet struct {
	disk                 Disk
	readSeek, writeSeek  []time.Duration
	revolution, transfer time.Duration
	links                indexlist.Links[int32]
	requests             []Request // by ID
}

// NewDrives makes the drives that d describes, for requests with IDs below ids.
// The name tells their random streams from those of other sets.
func NewDrives(d Disk, ids int, seed uint64, name string) ([]*Drive, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	d = d.WithDefaults()
	readSeek, _ := d.seekCurve() // Check has tried both
	writeSeek, _ := d.writing().seekCurve()
	set := &driveSet{
		disk: d, readSeek: readSeek, writeSeek: writeSeek, revolution: d.revolution(), transfer: d.transfer(),
		links: indexlist.New[int32](ids), requests: make([]Request, ids),
	}
	drives := make([]*Drive, d.Count)
	for i := range drives {
		drives[i] = &Drive{driveSet: set, random: *rng.NewSource(seed, fmt.Sprint(name, i))}
	}
	return drives, nil
}

// Submit adds a request to the FIFO queue.
func (d *Drive) Submit(r Request) {
	d.requests[r.ID] = r
	d.links.PushBack(&d.fifo, r.ID)
}

// Delay adds the write of one page to the delayed queue.
func (d *Drive) Delay(id int32) {
	d.requests[id] = Request{ID: id, Pages: 1, Write: true}
	d.links.PushBack(&d.delayed, id)
}

// NewID makes room for the next greater ID in all the drives that were made together, and returns it.
func (d *Drive) NewID() int32 {
	d.requests = append(d.requests, Request{})
	d.links = d.links.Grow()
	return int32(len(d.requests) - 1)
}

// Withdraw takes back a delayed write that has not started.
func (d *Drive) Withdraw(id int32) { d.links.Remove(&d.delayed, id) }

// Load returns the number of requests in service or on the FIFO queue.
func (d *Drive) Load() int { return d.busy + d.fifo.Len() }

// CanStart reports whether a channel is free and a request waits.
func (d *Drive) CanStart() bool { return d.busy < d.disk.Channels && d.fifo.Len()+d.delayed.Len() > 0 }

// Start begins the next request and returns it with its service time. Call it
// only if CanStart, and call Finish when that time has passed.
func (d *Drive) Start(now time.Duration) (Request, time.Duration) {
	queue := &d.fifo
	if queue.Len() == 0 {
		queue = &d.delayed
	}
	r := &d.requests[d.links.PopFront(queue)]
	d.busy++
	start := now
	if d.disk.IOPS > 0 {
		start = max(now, d.nextStart)
		d.nextStart = start + time.Duration(float64(time.Second)/d.disk.IOPS)
	}
	transfer := time.Duration(r.Pages) * d.transfer
	if d.disk.Exponential {
		mean := d.disk.MeanService(r.Write) + transfer - d.transfer
		return *r, start - now + max(1, time.Duration(rand.New(&d.random).ExpFloat64()*float64(mean)))
	}
	service := d.disk.ReadLatency + transfer
	seek := d.readSeek
	if r.Write {
		service = d.disk.WriteLatency + transfer
		seek = d.writeSeek
	}
	if (d.revolution > 0 || seek != nil) && (r.Write || !r.Sequential) {
		// One draw serves both: its halves are independent, and 32 bits are fine enough.
		draw := d.random.Uint64()
		service += time.Duration(float64(uint32(draw>>32)) / (1 << 32) * float64(d.revolution))
		if seek != nil && !r.Sequential {
			target := int(uint64(uint32(draw)) * uint64(len(seek)) >> 32)
			service += seek[max(target-d.head, d.head-target)]
			d.head = target
		}
	}
	d.linkFree = max(d.linkFree, start) + transfer
	return *r, start - now + max(1, service, d.linkFree-start)
}

// Finish frees the channel of a request that was started.
func (d *Drive) Finish() { d.busy-- }
