package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

// readFile tries again on Windows while another shard is replacing the file. Tests stand in for it.
var readFile = robustio.ReadFile

// listing has the names of a folder's plain files, in order.
//
// An NFS client remembers that a name was not found, even after another machine has made the file.
// Opening the folder has it ask the server whether that has changed, and so forget.
type listing []string

func list(folder string) (names listing) {
	entries, _ := os.ReadDir(folder) // without a listing, each file is tried once
	for _, entry := range entries {
		if entry.Type().IsRegular() {
			names = append(names, entry.Name())
		}
	}
	return names
}

// read waits for up to two seconds for a file that is listed and yet not found, or that another machine has just replaced.
func (l listing) read(path string) ([]byte, error) {
	for wait := 2 * time.Millisecond; ; wait *= 2 {
		contents, err := readFile(path)
		_, listed := slices.BinarySearch(l, filepath.Base(path))
		if mayCome := errors.Is(err, syscall.ESTALE) || listed && errors.Is(err, fs.ErrNotExist); !mayCome || wait > 1100*time.Millisecond {
			return contents, err
		}
		time.Sleep(wait)
		l = list(filepath.Dir(path))
	}
}
