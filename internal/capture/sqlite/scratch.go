package sqlite

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

const (
	scratchPrefix = "dbsim-capture-"
	copyName      = "copy.db"
	lockName      = "lock"
)

// scratch is the private folder of a copy of the database.
//
// Its capture holds a lock in it, which the system drops however the process ends.
// The lock is taken before the copy is begun, so a copy beside a free lock is abandoned.
type scratch struct {
	folder string
	lock   *flock.Flock
}

// newScratch also removes the copies that killed captures have left.
func newScratch() (*scratch, error) {
	removeAbandoned()
	folder, err := os.MkdirTemp("", scratchPrefix)
	if err != nil {
		return nil, err
	}
	s := &scratch{folder, flock.New(filepath.Join(folder, lockName))}
	if held, _ := s.lock.TryLock(); !held {
		// This file system has no locks. Without the file, other captures leave the folder alone.
		if err := os.RemoveAll(s.lock.Path()); err != nil {
			return nil, errors.Join(err, s.remove())
		}
	}
	return s, nil
}

func (s *scratch) database() (string, error) { return filepath.Abs(filepath.Join(s.folder, copyName)) }

// remove takes the copy first, so that the lock covers it for as long as it is there.
// The lock goes before its file, which Windows would not remove while it is open.
func (s *scratch) remove() error {
	return errors.Join(os.RemoveAll(filepath.Join(s.folder, copyName)), s.lock.Unlock(), os.RemoveAll(s.folder))
}

// removeAbandoned ignores errors: a folder that cannot be removed is another user's, or no worse than before.
func removeAbandoned() {
	entries, _ := os.ReadDir(os.TempDir())
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), scratchPrefix) {
			continue
		}
		folder := filepath.Join(os.TempDir(), entry.Name())
		if _, err := os.Lstat(filepath.Join(folder, copyName)); err != nil {
			continue
		}
		other := scratch{folder, flock.New(filepath.Join(folder, lockName), flock.SetFlag(os.O_RDWR))} // never create it
		if free, _ := other.lock.TryLock(); free {
			_ = other.remove()
		}
	}
}
