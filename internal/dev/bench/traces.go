package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// The rows that read a trace of Zipf(0.9) references.
const (
	zipfReferences = 20_000_000
	zipfPages      = 1_000_000
	zipfFrames     = 100_000
)

// zipfFile returns the name of the trace in one of libCacheSim's formats, writing it on first use.
func (b *bench) zipfFile(format string) (string, error) {
	return b.zipfFileOf("zipf."+format, b.scaled(zipfReferences), b.scaled(zipfPages))
}

func (b *bench) zipfFileOf(name string, references, pages int) (string, error) {
	if _, err := os.Stat(filepath.Join(b.dir, name)); err == nil {
		return name, nil
	}
	_, err := b.once(command{path: b.dbsim, args: []string{
		"trace", "gen", "zipf", "--set", "skew=0.9", "--set", fmt.Sprint("pages=", pages),
		"--set", fmt.Sprint("references=", references), "--out", name,
	}})
	return name, err
}

func (b *bench) replay() error {
	frames, millions := strconv.Itoa(b.scaled(zipfFrames)), float64(b.scaled(zipfReferences))/1e6
	for _, format := range []string{"oracleGeneral", "txt"} {
		file, err := b.zipfFile(format)
		if err != nil {
			return err
		}
		for _, policy := range []struct{ ours, theirs string }{{"lru", "lru"}, {"second-chance", "clock"}, {"arc", "arc"}, {"s3fifo", "s3fifo"}} {
			peerArgs := []string{file, format, policy.theirs, frames}
			used, err := b.compare(b.repeats,
				command{path: b.dbsim, args: []string{"replay", file, "--policy", policy.ours, "--frames", frames, "--jobs", "1", "--out", outputDir}, oneThread: true},
				command{path: b.library, args: peerArgs},
				command{path: b.cachesim, args: append(peerArgs[:4:4], "--ignore-obj-size", "1", "-t", "obj-id-is-num=1")},
			)
			if err != nil {
				return err
			}
			for i, peer := range []string{"library", "cachesim"} {
				ours, theirs := used[0], used[1+i]
				if peer == "library" && b.library == "" {
					continue
				}
				b.add(line{
					row: "replay", name: policy.ours + ", " + format + ", " + peer, unit: "M references/s",
					ours: millions / ours.seconds, baseline: millions / theirs.seconds, peakMiB: ours.peakMiB,
					target: ">= 3, < 100 MiB", met: theirs.seconds >= 3*ours.seconds && ours.peakMiB < 100,
				})
			}
		}
	}
	if b.cachesim == "" {
		b.note("replay: no -cachesim was given, so that baseline is skipped.")
	}
	if b.library == "" {
		b.note("replay: no -library was given. The target is set against the library, which is faster than cachesim.")
	}
	return nil
}

func (b *bench) curve() error {
	file, err := b.zipfFile("oracleGeneral")
	if err != nil {
		return err
	}
	peer := command{path: filepath.Join(filepath.Dir(b.cachesim), "distUtil"), args: []string{file, "oracleGeneral", "stack_dist", "cntTxt", "depths"}}
	if _, err := os.Stat(peer.path); err != nil || b.cachesim == "" {
		peer = command{}
		b.note("curve: there is no distUtil beside a -cachesim, so the baseline is skipped.")
	}
	used, err := b.compare(b.repeats, command{path: b.dbsim, args: []string{"analyze", "mrc", file}, oneThread: true}, peer)
	if err != nil {
		return err
	}
	millions := float64(b.scaled(zipfReferences)) / 1e6
	b.add(line{
		row: "curve", name: "exact LRU curve, distUtil", unit: "M references/s", ours: millions / used[0].seconds, baseline: millions / used[1].seconds,
		peakMiB: used[0].peakMiB, target: ">= 10", met: used[1].seconds >= 10*used[0].seconds,
	})
	return nil
}
