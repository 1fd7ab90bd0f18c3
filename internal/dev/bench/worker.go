package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

const (
	workerCommand = "worker"
	simulateJob   = "simulate"
	lookUpJob     = "look-up"
	experimentJob = "experiment"
)

// tally is what a worker did, and how long it took without building its workload.
type tally struct {
	references, events, seconds float64
	untimed                     float64 // those of the seconds before the first event
}

// work does one job and prints its tally. All but an experiment are on mix M1, whose six queries have equal weight.
func work(args []string, stdout io.Writer) error {
	if len(args) > 1 && args[0] == experimentJob {
		return runExperiment(args[1], args[2:], stdout)
	}
	var job string
	var config sim.Config
	var count int
	if _, err := fmt.Sscan(strings.Join(args, " "), &job, &config.Manager, &config.NCQ, &config.Frames, &count); err != nil {
		return err
	}
	var queries []*trace.Trace
	for _, name := range workload.ThesisNames() {
		query, err := workload.Thesis(name, nil)
		if err != nil {
			return err
		}
		queries = append(queries, query)
	}
	do := simulate
	if job == lookUpJob {
		do = lookUp
	}
	did, err := do(queries, config, count)
	if err == nil {
		_, err = fmt.Fprintln(stdout, did.references, did.events, did.seconds)
	}
	return err
}

func simulate(queries []*trace.Trace, config sim.Config, count int) (did tally, err error) {
	var types []workload.Type
	for i, query := range queries {
		types = append(types, workload.Type{Name: workload.ThesisNames()[i], Weight: 1, Source: query.Source()})
	}
	if config.Workload, err = workload.New(types); err != nil {
		return did, err
	}
	const batches = 20
	batch := max(1, count/batches)
	// References of the warm-up are not counted, so there is next to none.
	config.Statistics = sim.Statistics{WarmUp: 1, Batches: batches, BatchQueries: batch, MaxQueries: batches * batch}
	start := time.Now()
	result, err := sim.Run(context.Background(), config)
	return tally{references: float64(result.References), events: float64(result.Events), seconds: time.Since(start).Seconds()}, err
}

// lookUp passes the same queries through simplelru, each with pages of its own.
// It takes them one after another, which misses less, and so favours the baseline.
func lookUp(queries []*trace.Trace, config sim.Config, count int) (did tally, err error) {
	pages := make([][]int32, len(queries))
	for i, query := range queries {
		var index pageindex.Index
		for _, e := range query.Events {
			if e.Op.IsReference() {
				pages[i] = append(pages[i], index.Number(e.File, e.Page))
			}
		}
	}
	cache, err := simplelru.NewLRU[uint64, struct{}](config.Frames, nil)
	if err != nil {
		return did, err
	}
	start := time.Now()
	for n := range count {
		for _, page := range pages[n%len(pages)] {
			key := uint64(n)<<32 | uint64(page)
			if _, found := cache.Get(key); !found {
				cache.Add(key, struct{}{})
			}
		}
		did.references += float64(len(pages[n%len(pages)]))
	}
	did.seconds = time.Since(start).Seconds()
	return did, nil
}
