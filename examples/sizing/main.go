// Sizing finds the smallest pool that gives a trace nine tenths of the best throughput.
// It prints the measures of every size as CSV, and its answer on standard error.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/dbsim/dbsim/experiment"
)

const sweep = `
workload:
  ncq: 8
  sharing: full
  queries: {mine: {length: 100}}
buffer:
  manager: lru
  frames: 64..8192 step x2
`

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: sizing TRACE [KEY=VALUE]...")
	}
	overrides := append([]string{"workload.queries.mine.trace=" + os.Args[1]}, os.Args[2:]...)
	e, err := experiment.Read(strings.NewReader(sweep), "sizing.yaml", overrides...)
	if err != nil {
		log.Fatal(err)
	}
	results, err := e.Run(context.Background(), experiment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := results.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	fmt.Fprintf(os.Stderr, "%d frames are enough.\n", smallestPool(results.Rows))
}

// smallestPool relies on the rows being sorted by their settings.
func smallestPool(rows []experiment.Row) int {
	best := 0.0
	for _, row := range rows {
		best = max(best, row.Throughput.Mean)
	}
	for rows[0].Throughput.Mean < 0.9*best {
		rows = rows[1:]
	}
	return rows[0].Frames
}
