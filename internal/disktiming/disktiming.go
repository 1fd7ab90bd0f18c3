// Package disktiming times a drive, for the hardware keys of an experiment.
//
// It works on a scratch file of its own, with direct I/O, past the page cache. The file
// has no name once it is open, so nothing is left behind however the program ends.
package disktiming

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sync/errgroup"
)

const (
	// Block is the size of a sequential transfer, and the least of the file.
	Block = 1 << 20
	// Alignment is what direct I/O asks of buffers, offsets and lengths on any usual drive.
	Alignment = 4096
	deepQueue = 32
)

// Request says where and how long to measure.
type Request struct {
	Folder   string
	FileSize int64
	PageSize int
	// Each is the length of each of the five tests.
	Each time.Duration
	// Progress is told of each finished step.
	Progress func(done, total int)
}

// Rates are operations a second.
type Rates struct {
	Reads, Writes float64 // of random pages, one at a time
	DeepReads     float64 // of random pages, 32 at a time
	Blocks        float64 // read in order, 4 at a time
	Flushes       float64 // of the next page, each waited for until it is safe
}

// Measure fills a scratch file and times it.
func Measure(ctx context.Context, r Request) (rates Rates, err error) {
	size := r.FileSize / Block * Block
	file, err := openScratch(r.Folder, size)
	if err != nil {
		return rates, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	// A goroutine that waits for the drive would otherwise keep the next from starting.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(deepQueue + 1))

	pages := size / int64(r.PageSize)
	anywhere := func(int64) int64 { return rand.Int64N(pages) * int64(r.PageSize) }
	inOrder := func(unit int) func(int64) int64 {
		return func(n int64) int64 { return n % (size / int64(unit)) * int64(unit) }
	}
	flush := func(page []byte, offset int64) (int, error) {
		n, err := file.WriteAt(page, offset)
		return n, errors.Join(err, syncData(file))
	}
	tests := []test{
		{&rates.Reads, 1, r.PageSize, anywhere, file.ReadAt},
		{&rates.DeepReads, deepQueue, r.PageSize, anywhere, file.ReadAt},
		{&rates.Blocks, 4, Block, inOrder(Block), file.ReadAt},
		{&rates.Flushes, 1, r.PageSize, inOrder(r.PageSize), flush},
		{&rates.Writes, 1, r.PageSize, anywhere, file.WriteAt},
	}
	if err := fill(ctx, file, size); err != nil {
		return rates, fmt.Errorf("writing a scratch file in %s: %w", r.Folder, err)
	}
	for i, t := range tests {
		r.Progress(i, len(tests))
		if err := t.run(ctx, r.Each); err != nil {
			return rates, fmt.Errorf("timing a scratch file in %s: %w", r.Folder, err)
		}
	}
	return rates, nil
}

// fill writes every block, since a read of one that was never written does not reach the drive.
func fill(ctx context.Context, file *os.File, size int64) error {
	block, noise := buffer(Block), rand.NewChaCha8([32]byte{})
	for offset := int64(0); offset < size; offset += Block {
		_, _ = noise.Read(block) // never fails; some drives would compress or share like blocks
		if _, err := file.WriteAt(block, offset); err != nil || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
	}
	return file.Sync()
}

type test struct {
	rate         *float64
	depth, bytes int
	offset       func(n int64) int64
	transfer     func(buffer []byte, offset int64) (int, error)
}

func (t test) run(ctx context.Context, length time.Duration) error {
	var begun atomic.Int64
	workers, ctx := errgroup.WithContext(ctx)
	start := time.Now()
	for range t.depth {
		workers.Go(func() error {
			own := buffer(t.bytes)
			_, _ = rand.NewChaCha8([32]byte{1}).Read(own)
			for first := true; first || time.Since(start) < length; first = false {
				if _, err := t.transfer(own, t.offset(begun.Add(1))); err != nil || ctx.Err() != nil {
					return errors.Join(err, ctx.Err())
				}
			}
			return nil
		})
	}
	err := workers.Wait()
	*t.rate = float64(begun.Load()) / time.Since(start).Seconds()
	return err
}

func buffer(size int) []byte {
	room := make([]byte, size+Alignment)
	skip := -uintptr(unsafe.Pointer(&room[0])) % Alignment
	return room[skip:][:size]
}
