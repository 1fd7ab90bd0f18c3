package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
)

// transfer is one disk operation.
type transfer struct {
	page  bufmgr.Page // the first, which decides the drive
	pages int32
	kind  transferKind
	// joined marks a read of consecutive pages. It needs no seek if it starts where the last transfer ended.
	joined bool
}

type transferKind uint8

const (
	pageRead transferKind = iota
	pageWrite
	delayedWrite    // starts only when its drive would otherwise idle
	sequentialWrite // needs no seek, as for a log
)

// disks is a set of identical drives over which pages are striped. It connects them to the clock; the drives own
// their queues and service times. A transfer has an id of the caller's choice, and an id has one transfer at a
// time.
//
// Submitting and starting are separate, so that a drive sees all the requests of one instant before it picks one.
type disks struct {
	clock  *clock
	drives []*hardware.Drive
	// startable lists the drives that may have a free channel and a request for it.
	startable    []*hardware.Drive
	done         eventKind      // scheduled, with the id, for the end of each transfer
	onStart      func(id int32) // may be nil
	reportsReads bool           // onStart is called for reads as well as writes

	nextPage bufmgr.Page // the page after the last transfer that was queued

	// These count the transfers that have started.
	reads, writes  int64
	serviceTime    time.Duration
	inService      int
	startsLessEnds time.Duration // the sum of all start times less that of all end times
}

// newDisks makes drives for ids below the given number. The name picks their random streams.
func newDisks(clock *clock, model hardware.Disk, ids int, seed uint64, name string, done eventKind) (disks, error) {
	drives, err := hardware.NewDrives(model, ids, seed, name)
	return disks{clock: clock, drives: drives, done: done}, err
}

// newID adds an id to those that can be used.
func (d *disks) newID() int32 { return d.drives[0].NewID() }

// submit queues a transfer. Nothing begins before the next call of start.
func (d *disks) submit(id int32, t transfer) {
	drive := d.driveOf(t.page)
	if t.kind == delayedWrite {
		drive.Delay(id)
	} else {
		sequential := t.kind == sequentialWrite || t.joined && t.page == d.nextPage
		d.nextPage = t.page + bufmgr.Page(t.pages)
		drive.Submit(hardware.Request{ID: id, Pages: t.pages, Write: t.kind != pageRead, Sequential: sequential})
	}
	d.noteIfStartable(drive)
}

// withdraw takes back a delayed write that has not started.
func (d *disks) withdraw(id int32, page bufmgr.Page) { d.driveOf(page).Withdraw(id) }

func (d *disks) driveOf(page bufmgr.Page) *hardware.Drive {
	if len(d.drives) == 1 { // spares a division
		return d.drives[0]
	}
	return d.drives[uint32(page)%uint32(len(d.drives))]
}

func (d *disks) noteIfStartable(drive *hardware.Drive) {
	if drive.CanStart() {
		d.startable = append(d.startable, drive)
	}
}

// interrupt makes canStart true. That ends the fast path, for I/O that has to begin somewhere other than on a drive.
func (d *disks) interrupt() { d.startable = append(d.startable, d.drives[0]) }

// canStart reports whether start may have something to do.
func (d *disks) canStart() bool { return len(d.startable) > 0 }

// start begins every transfer that has a free channel.
func (d *disks) start() {
	now := d.clock.now
	for i := 0; i < len(d.startable); i++ {
		drive := d.startable[i]
		for drive.CanStart() {
			request, service := drive.Start(now)
			d.serviceTime += service
			d.inService++
			d.startsLessEnds += now
			d.clock.schedule(now+service, d.done, request.ID)
			if request.Write {
				d.writes++
			} else {
				d.reads++
			}
			if d.onStart != nil && (request.Write || d.reportsReads) {
				d.onStart(request.ID)
			}
		}
	}
	d.startable = d.startable[:0]
}

// finish ends the transfer whose event has come, and which began at the given page.
func (d *disks) finish(page bufmgr.Page) {
	drive := d.driveOf(page)
	drive.Finish()
	d.noteIfStartable(drive)
	d.inService--
	d.startsLessEnds -= d.clock.now
}

// busyTime is the service time that has passed, on all channels.
func (d *disks) busyTime() time.Duration {
	return time.Duration(d.inService)*d.clock.now - d.startsLessEnds
}

// queued is the number of transfers in service or waiting, delayed writes aside.
func (d *disks) queued() (transfers int) {
	for _, drive := range d.drives {
		transfers += drive.Load()
	}
	return transfers
}
