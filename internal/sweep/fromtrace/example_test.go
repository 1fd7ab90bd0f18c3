package fromtrace_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

func ExampleNew() {
	loop := strings.Repeat("1\n2\n3\n4\n5\n", 20)
	reader, err := trace.NewReader(strings.NewReader(loop), "loop", trace.Options{})
	if err != nil {
		log.Fatal(err)
	}
	settings, err := param.Resolve(fromtrace.Params(), map[string]string{"length": "50", "cpu_per_reference": "1ms"})
	if err != nil {
		log.Fatal(err)
	}
	queries, err := fromtrace.New("mine", reader, settings)
	if err != nil {
		log.Fatal(err)
	}
	mix, err := workload.New([]workload.Type{{Name: "mine", Weight: 1, Source: queries}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(queries.Derived().Notes[0])
	fmt.Println("eight hot sets take", mix.AutoFrames(), "frames")
	// Output:
	// The trace's 100 references are cut by length into 2 queries.
	// eight hot sets take 40 frames
}
