package main

import (
	"fmt"
	"strconv"
)

// The rows that run the timed simulator.

var thesisManagers = []string{"rand", "fifo", "clock", "ws", "hot", "qls"}

// worker is this program doing one of the jobs in work.
func (b *bench) worker(job, manager string, ncq, frames, queries int) command {
	args := []string{workerCommand, job, manager, strconv.Itoa(ncq), strconv.Itoa(frames), strconv.Itoa(queries)}
	return command{path: b.self, args: args, oneThread: true}
}

// compareWorkers returns the tallies of two workers, and the first one's peak memory.
func (b *bench) compareWorkers(ours, baseline command) (tallies [2]tally, peakMiB float64, err error) {
	used, err := b.compare(b.repeats, ours, baseline)
	for i := 0; err == nil && i < len(tallies); i++ {
		_, err = fmt.Sscan(used[i].output, &tallies[i].references, &tallies[i].events, &tallies[i].seconds)
		peakMiB = used[0].peakMiB
	}
	return tallies, peakMiB, err
}

func (b *bench) simulation() error {
	const ncq, frames = 16, 100
	queries := b.scaled(12_000)
	for _, manager := range thesisManagers {
		tallies, peak, err := b.compareWorkers(b.worker(simulateJob, manager, ncq, frames, queries), b.worker(lookUpJob, "simplelru", ncq, frames, queries))
		if err != nil {
			return err
		}
		ours, baseline := tallies[0].references/tallies[0].seconds/1e6, tallies[1].references/tallies[1].seconds/1e6
		b.add(line{
			row: "simulation", name: manager + ", simplelru", unit: "M references/s", ours: ours, baseline: baseline,
			peakMiB: peak, target: ">= 1", met: ours >= baseline,
		})
	}
	return nil
}

func (b *bench) scaling() error {
	const ncq, frames = 1000, 1_000_000
	queries := b.scaled(40_000) // enough to fill the larger pool three times
	for _, manager := range thesisManagers {
		tallies, peak, err := b.compareWorkers(b.worker(simulateJob, manager, ncq, frames, queries), b.worker(simulateJob, manager, ncq/10, frames/10, queries))
		if err != nil {
			return err
		}
		large, small := 1e9*tallies[0].seconds/tallies[0].events, 1e9*tallies[1].seconds/tallies[1].events
		b.add(line{
			row: "scaling", name: manager + ", a tenth of queries and frames", unit: "ns/event", ours: large, baseline: small,
			peakMiB: peak, target: "<= 2", met: large <= 2*small,
		})
	}
	return nil
}

func (b *bench) reproduce() error {
	const minute = 60
	used, err := b.once(command{path: b.dbsim, args: []string{"reproduce", "--out", outputDir}})
	if err != nil {
		return err
	}
	b.add(line{
		row: "reproduce", name: "every core, one minute", unit: "s", ours: used.seconds, baseline: minute,
		peakMiB: used.peakMiB, target: "<= 1, < 500 MiB", met: used.seconds <= minute && used.peakMiB < 500,
	})
	return nil
}

func (b *bench) jobs() error {
	sweep := func(jobs string) command {
		return command{path: b.dbsim, args: []string{"run", "m1", "--jobs", jobs, "--out", outputDir}}
	}
	used, err := b.compare(b.repeats, sweep("2"), sweep("1"))
	if err != nil {
		return err
	}
	b.add(line{
		row: "jobs", name: "run m1 --jobs 2, --jobs 1", unit: "sweeps/minute", ours: 60 / used[0].seconds, baseline: 60 / used[1].seconds,
		peakMiB: used[0].peakMiB, target: ">= 1.8", met: used[1].seconds >= 1.8*used[0].seconds,
	})
	return nil
}
