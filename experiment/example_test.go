package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dbsim/dbsim/experiment"
)

func Example() {
	e, err := experiment.Load("m1", "workload.ncq=1,8", "buffer.manager=qls")
	if err != nil {
		log.Fatal(err)
	}
	results, err := e.Run(context.Background(), experiment.Options{Jobs: 2})
	if err != nil {
		log.Fatal(err)
	}
	one, eight := results.Rows[0], results.Rows[1]
	fmt.Println(one.NCQ, eight.NCQ, eight.Throughput.Low > one.Throughput.High)
	// Output: 1 8 true
}
