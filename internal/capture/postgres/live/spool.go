package live

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// spool holds the transactions on disk, each as a row of varints. Its file
// has no name, so nothing is left of it however the process ends.
type spool struct {
	folder  string
	isNew   bool // the folder
	file    *os.File
	writer  *bufio.Writer
	size    int64
	scratch []byte
}

// place is where a transaction is in the spool.
type place struct {
	at, size int64
	began    time.Duration
}

func newSpool(folder string) (*spool, error) {
	_, err := os.Stat(folder)
	s := &spool{folder: folder, isNew: errors.Is(err, fs.ErrNotExist)}
	if err = os.MkdirAll(folder, 0o777); err == nil {
		s.file, err = os.CreateTemp(folder, ".spool-")
	}
	if err != nil {
		return nil, usererr.Errorf("%w; give --out a folder that can be written to", err)
	}
	s.writer = bufio.NewWriterSize(s.file, 64<<10)
	return s, os.Remove(s.file.Name())
}

func (s *spool) close() {
	if _ = s.file.Close(); s.isNew { // it has been read, or has failed already
		_ = os.Remove(s.folder) // which works only if nothing was saved
	}
}

func (s *spool) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("writing to %s: %w; make room there, or give --out another folder or a shorter --duration", s.folder, errors.Unwrap(err))
}

func (s *spool) flush() error { return s.explain(s.writer.Flush()) }

// The bits of an event's marks, above its operation and its mode.
const (
	modeShift = 4
	freshBit  = 1 << (iota + 7)
	ringBit
	unloggedBit
)

func bitIf(set bool, bit uint64) uint64 {
	if set {
		return bit
	}
	return 0
}

func (s *spool) write(tx *transaction) (place, error) {
	put := func(numbers ...uint64) {
		for _, n := range numbers {
			s.scratch = binary.AppendUvarint(s.scratch, n)
		}
	}
	s.scratch = s.scratch[:0]
	put(uint64(tx.ended), uint64(tx.trailingCPU), uint64(tx.probes), uint64(tx.rowSleeps), uint64(tx.work.Reads), uint64(tx.streamed), uint64(tx.work.Forks), bitIf(tx.isFirst, 1))
	var then time.Duration
	for i := range tx.events {
		e := &tx.events[i]
		marks := uint64(e.Op) | uint64(e.Mode)<<modeShift | bitIf(e.Fresh, freshBit) | bitIf(e.Ring, ringBit) | bitIf(e.Unlogged, unloggedBit)
		put(marks, uint64(e.Height), uint64(e.File), e.Page, uint64(e.Instance), uint64(e.Row), uint64(e.CPU), uint64(e.Time-then))
		then = e.Time
	}
	p := place{s.size, int64(len(s.scratch)), tx.began}
	s.size += p.size
	_, err := s.writer.Write(s.scratch)
	return p, s.explain(err)
}

// read fills in what write has kept of a transaction.
func (s *spool) read(p place, tx *transaction) error {
	s.scratch = slices.Grow(s.scratch[:0], int(p.size))[:p.size]
	if _, err := s.file.ReadAt(s.scratch, p.at); err != nil {
		return err
	}
	rest := s.scratch
	next := func() uint64 {
		n, size := binary.Uvarint(rest)
		rest = rest[size:]
		return n
	}
	tx.ended, tx.trailingCPU, tx.probes = time.Duration(next()), time.Duration(next()), int(next())
	tx.rowSleeps = int(next())
	tx.work.Reads = int64(next())
	tx.streamed = int64(next())
	tx.work.Forks = int64(next())
	tx.isFirst = next() != 0
	tx.events = tx.events[:0]
	for now := time.Duration(0); len(rest) > 0; {
		marks := next()
		e := trace.Event{
			Op: trace.Op(marks % (1 << modeShift)), Mode: trace.LockMode(marks % freshBit >> modeShift),
			Fresh: marks&freshBit != 0, Ring: marks&ringBit != 0, Unlogged: marks&unloggedBit != 0,
			Height: uint8(next()), File: trace.FileID(next()), Page: next(), Instance: uint16(next()), Row: uint32(next()), CPU: time.Duration(next()),
		}
		now += time.Duration(next())
		e.Time = now
		tx.events = append(tx.events, e)
	}
	return nil
}
