package untidy

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// Blkparse is the default output of blkparse. A line is an event: device, CPU, sequence number, seconds, process id,
// event, kind of request, and for a transfer "SECTOR + SECTORS [PROCESS]". One request leaves several events on its way
// to the drive, so each device's requests are counted by one kind of event.
var Blkparse = Format{
	Name:    "blkparse",
	Aliases: []string{"blktrace"},
	Takes:   []string{"page_size", "where", "block_event", "skip_bad_rows"},
	Matches: func(in *Input, _ bool) bool {
		_, ok := parseBlockEvent(in.firstLine(blkparseSummary))
		return ok
	},
	Open: openBlkparse,
}

// BlockEvents are those that each request has once, best first: queued, issued, completed, inserted and allocated.
var BlockEvents = []string{"Q", "D", "C", "I", "G"}

// blkparseSummary matches the lines that blkparse prints around the events.
var blkparseSummary = regexp.MustCompile(`^(?:Input file .* added|(?:CPU\d+|Total) \(.*\):|.* \(\d+(?:, \.\.\.)?\)|` +
	`(?:(?:PC )?(?:Reads?|Writes?) [\w.]+|IO unplugs|\w+ wait|Throughput \(R/W\)|Events \(.*\)|Skips):.*|discarded traces .*)$`)

// The fields of a row.
const blockDevice, blockEventName, blockOp, blockSector, blockSectors, blockProcess = 0, 5, 6, 7, 8, 9

type blockEvent struct {
	row            [10][]byte
	kind           byte // a merge counts as G, since the request that it joins was allocated without it
	start, sectors uint64
	transfers      bool // else it has no range, or discards it
}

func parseBlockEvent(line []byte) (e blockEvent, ok bool) {
	for i := range blockSector + 1 {
		e.row[i], line = cutFirstWord(line)
	}
	major, minor, _ := bytes.Cut(e.row[blockDevice], []byte(","))
	for _, number := range [][]byte{major, minor, e.row[1], e.row[2], e.row[4]} {
		if _, ok := ParseDigits(number); !ok {
			return e, false
		}
	}
	name, flags := e.row[blockEventName], bytes.TrimPrefix(e.row[blockOp], []byte("F")) // a flush may come first
	if len(name) == 0 || len(name) > 2 || !isLetter(name[0]) || len(e.row[blockOp]) == 0 || !isLetter(e.row[blockOp][0]) {
		return e, false
	}
	if e.kind = name[0]; e.kind == 'M' || e.kind == 'F' {
		e.kind = 'G'
	}
	sign, line := cutFirstWord(line)
	start, hasStart := ParseDigits(e.row[blockSector])
	if e.kind == 'm' || len(sign) != 1 || sign[0] != '+' && sign[0] != '/' {
		// A message, a plug, a flush or a command. A line that stops at its sector, or before it, is cut off.
		return e, e.kind == 'm' || len(sign) > 0 || len(e.row[blockSector]) > 0 && !hasStart
	}
	e.row[blockSectors], line = cutFirstWord(line)
	e.sectors, ok = ParseDigits(e.row[blockSectors])
	if at := bytes.IndexByte(line, '['); at >= 0 {
		e.row[blockProcess] = bytes.TrimSuffix(line[at+1:], []byte("]"))
	}
	if e.start, e.transfers = start, len(flags) > 0 && (flags[0] == 'R' || flags[0] == 'W'); e.transfers {
		e.row[blockOp] = flags[:1]
	}
	return e, ok && hasStart
}

// device is what is known of one device's events.
type device struct {
	counted byte
	sectors [256]uint64 // by the kind of event
	// again has the starts of requests whose event will come once more: put back in the queue, or the rest of a split one.
	again     map[uint64]uint64 // to their ends
	latestEnd uint64
}

// bestEvent is the first that covers at least half of what any does, since a filter may have left only traces of one.
func (d *device) bestEvent() byte {
	var most uint64
	for _, name := range BlockEvents {
		most = max(most, d.sectors[name[0]])
	}
	return BlockEvents[slices.IndexFunc(BlockEvents, func(name string) bool { return 2*d.sectors[name[0]] > most || most == 0 })][0]
}

// blockRows gives a row for each request that reads or writes.
type blockRows struct {
	*delimited.Lines
	devices  map[string]*device
	usual    byte // the event for a device that comes late
	event    blockEvent
	discards int
}

func (r *blockRows) device(name []byte) *device {
	d := r.devices[string(name)]
	if d == nil {
		d = &device{counted: r.usual, again: map[uint64]uint64{}}
		r.devices[string(name)] = d
	}
	return d
}

func openBlkparse(in *Input) (*Rows, error) {
	preview, err := in.Lines.Preview()
	if err != nil {
		return nil, err
	}
	rows := &blockRows{Lines: preview, devices: map[string]*device{}}
	_, _ = rows.Next() // no event counts yet, so it surveys them all; an error comes again when reading gets there
	rows.Lines, rows.usual, rows.discards = in.Lines, cmp.Or(in.Settings["block_event"], BlockEvents[0])[0], 0
	var counted []string
	for _, name := range slices.Sorted(maps.Keys(rows.devices)) {
		d := rows.devices[name]
		if in.Settings["block_event"] == "" {
			rows.usual = d.bestEvent()
		}
		d.counted, d.sectors, counted = rows.usual, [256]uint64{}, append(counted, string(rows.usual))
	}
	if in.Settings["block_event"] == "" && len(counted) > 0 {
		in.Notef("each request is counted once, by its event %s; %s changes that", strings.Join(Distinct(counted), " or "), Option("block_event"))
	}
	in.Tallies = append(in.Tallies, rows.tally, func() string { return leftOut(rows.discards, "discards") })
	// A sector is 512 bytes here, whatever the drive's own.
	return in.openRecords(rows, "device cpu sequence time pid event op sector sectors process",
		"file_column device op_column op time_column time time_unit s offset_column sector offset_unit 512 length_column sectors length_unit 512")
}

func (r *blockRows) Next() ([][]byte, error) {
	for {
		line, err := r.NextText()
		if err != nil {
			return nil, err
		}
		var ok bool
		switch r.event, ok = parseBlockEvent(line); {
		case !ok && !blkparseSummary.Match(line):
			return nil, r.BadRowf("%.60q is not an event in blkparse's default format; correct or remove the line", line)
		case len(r.devices) > MostFiles/100:
			return nil, r.Errorf("the trace has more than the limit of %d devices", MostFiles/100)
		case ok && r.event.sectors > 0 && r.counts(&r.event):
			return r.event.row[:], nil
		}
	}
}

func (r *blockRows) counts(e *blockEvent) bool {
	const mostPending = 1 << 12
	d := r.device(e.row[blockDevice])
	if len(d.again) == mostPending { // their events were lost
		clear(d.again)
	}
	switch end := e.start + e.sectors; {
	case !e.transfers:
		if e.kind == d.counted {
			r.discards++
		}
		return false
	case e.kind == 'R' && d.counted == 'D':
		d.again[e.start] = end
	case e.kind == 'X' && d.counted == 'Q': // "FIRST / REST"; some kernels queue the rest anew
		d.again[e.sectors] = d.latestEnd
	case e.kind == d.counted:
		isRepeat := d.again[e.start] == end
		if delete(d.again, e.start); d.counted == 'Q' {
			clear(d.again)
		}
		if d.latestEnd = end; isRepeat {
			return false
		}
	}
	d.sectors[e.kind] += e.sectors
	return e.kind == d.counted
}

// tally names a device for which the choice of event, made from the start of the file, did not hold.
func (r *blockRows) tally() string {
	for _, name := range slices.Sorted(maps.Keys(r.devices)) {
		if d := r.devices[name]; 2*d.sectors[d.counted] < d.sectors[d.bestEvent()] {
			return fmt.Sprintf("most requests to device %s have no event %c, and are left out; set %s to %c to count them",
				name, d.counted, Option("block_event"), d.bestEvent())
		}
	}
	return ""
}
