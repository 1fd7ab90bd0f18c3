package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// command is a program to time. A zero command stands for a baseline that is not there.
type command struct {
	path      string
	args      []string
	oneThread bool
}

// usage is what a command took: its least time, and its most memory.
type usage struct {
	seconds, peakMiB float64
	output           string
}

// outputDir is emptied before each command, so that none is served from an earlier one's results.
const outputDir = "out"

func (b *bench) once(c command) (usage, error) {
	if err := os.RemoveAll(filepath.Join(b.dir, outputDir)); err != nil {
		return usage{}, err
	}
	var stdout, stderr bytes.Buffer
	process := exec.Command(c.path, c.args...)
	process.Dir, process.Stdout, process.Stderr = b.dir, &stdout, &stderr
	if c.oneThread {
		process.Env = append(os.Environ(), "GOMAXPROCS=1")
	}
	spelled := filepath.Base(c.path) + " " + strings.Join(c.args, " ")
	start := time.Now()
	if err := process.Run(); err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s", spelled, err, &stderr)
	}
	used := usage{seconds: time.Since(start).Seconds(), peakMiB: peakMiB(process.ProcessState), output: stdout.String()}
	cpu := process.ProcessState.UserTime() + process.ProcessState.SystemTime()
	fmt.Fprintf(b.progress, "%7.2f s, %7.2f s of CPU: %s\n", used.seconds, cpu.Seconds(), spelled)
	return used, nil
}

// compare runs the commands in turn, so that a slow spell of the machine falls on all alike.
func (b *bench) compare(repeats int, commands ...command) ([]usage, error) {
	best := make([]usage, len(commands))
	for round := range repeats {
		for i, c := range commands {
			if c.path == "" {
				best[i].seconds = math.NaN()
				continue
			}
			used, err := b.once(c)
			if err != nil {
				return nil, err
			}
			peak := max(best[i].peakMiB, used.peakMiB)
			if round == 0 || used.seconds < best[i].seconds {
				best[i] = used
			}
			best[i].peakMiB = peak
		}
	}
	return best, nil
}
