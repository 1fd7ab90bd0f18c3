//go:build integration && linux

package main

import (
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

//go:embed preload/map-pool.c
var mapPool []byte

// launcher builds the library that a drive's servers load, in a folder that they can read. It returns the command that starts one.
func (p plan) launcher(t scratchdb.T, drive, folder string) []string {
	source, library := filepath.Join(os.Getenv("DBSIM_SHARED"), "slow-disk.c"), filepath.Join(folder, "preload.so")
	if drive == cached {
		source = filepath.Join(folder, "map-pool.c")
		check(t, os.WriteFile(source, mapPool, 0o644))
	}
	if printed, err := exec.Command("cc", "-O2", "-shared", "-fPIC", "-o", library, source).CombinedOutput(); err != nil {
		t.Fatalf("this needs cc, and for the slow drive slow-disk.c in the folder that DBSIM_SHARED names: %v\n%s", err, printed)
	}
	return []string{
		lookPath(t, "taskset"), "--cpu-list", serverCore, lookPath(t, "env"), "LD_PRELOAD=" + library,
		fmt.Sprintf("SLOW_DISK=%d %[1]d %d %d", p.latency.Microseconds(), p.channels, p.flush.Microseconds()),
	}
}
