//go:build integration && linux

package main

import (
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/internal/dev/validate/results"
)

//go:embed preload/*.c
var preloads embed.FS

// launcher builds the library that a drive's servers load, in a folder that they can read. It returns the command that starts one.
func (p plan) launcher(t scratchdb.T, drive, folder string) []string {
	check(t, os.CopyFS(folder, preloads))
	library := filepath.Join(folder, "preload.so")
	arguments := []string{"-O2", "-shared", "-fPIC", "-o", library, filepath.Join(folder, "preload", "map-pool.c")}
	if drive == results.Emulated {
		arguments = append(arguments, filepath.Join(folder, "preload", "slow-disk.c"))
	}
	if printed, err := exec.Command("cc", arguments...).CombinedOutput(); err != nil {
		t.Fatalf("this needs cc: %v\n%s", err, printed)
	}
	bypassDrive(t, folder, false)
	return []string{
		lookPath(t, "taskset"), "--cpu-list", serverCore, lookPath(t, "env"), "LD_PRELOAD=" + library, "SLOW_DISK_BYPASS=" + filepath.Join(folder, bypassFile),
		fmt.Sprintf("SLOW_DISK=%d %[1]d %d %d", p.latency.Microseconds(), p.channels, p.flush.Microseconds()),
	}
}

const bypassFile = "bypass"

// bypassDrive turns the emulated drive's delays off or on. The file is never truncated, since the server has it mapped.
func bypassDrive(t scratchdb.T, folder string, isBypassed bool) {
	file, err := os.OpenFile(filepath.Join(folder, bypassFile), os.O_WRONLY|os.O_CREATE, 0o644)
	check(t, err)
	_, err = file.WriteString(map[bool]string{false: "0", true: "1"}[isBypassed])
	check(t, errors.Join(err, file.Close()))
}
