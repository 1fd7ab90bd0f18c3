//go:build !linux

package disktiming

import (
	"os"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

func openScratch(string, int64) (*os.File, error) {
	return nil, usererr.Errorf("a drive can be timed only on Linux; time it with fio, and set the hardware keys from that")
}

func syncData(file *os.File) error { return file.Sync() }
