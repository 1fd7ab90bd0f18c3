package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/cli"
)

// TestMain lets the test binary serve as the programs that the bench starts.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) < 2 || strings.HasPrefix(os.Args[1], "-"):
		os.Exit(m.Run())
	case os.Args[1] == workerCommand:
		main()
	default:
		cli.Main()
	}
}

// This checks that the rows run and report; it judges no timing.
func TestRowsRunAtASmallScale(t *testing.T) {
	var output strings.Builder
	if err := run([]string{"-dbsim", os.Args[0], "-rows", "replay,curve,simulation,production,huge,fill", "-scale", "0.001", "-repeats", "1"}, &output, io.Discard); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]int{
		`(?m)^replay .* M references/s +[\d.]+ `:                                8,
		`(?m)^curve .* M references/s +[\d.]+ `:                                 1,
		`(?m)^simulation .* M references/s( +[\d.]+){3,4} +>= 1 +(true|false)$`: len(thesisManagers),
		`(?m)^production .* (s|bytes/reference)( +[\d.]+){3,4} +<= `:            3,
		`(?m)^huge .* ns/event( +[\d.]+){3,4} +<= 2`:                            1,
		`(?m)^fill .* M references/s( +[\d.]+){3} +> 1`:                         1,
		`skipped`: 2,
	} {
		if got := len(regexp.MustCompile(pattern).FindAllString(output.String(), -1)); got != want {
			t.Errorf("%d matches of %s, want %d, in\n%s", got, pattern, want, &output)
		}
	}
}

func TestBothSidesMakeTheSameReferences(t *testing.T) {
	var references [2]float64
	for i, job := range []string{simulateJob, lookUpJob} {
		var output strings.Builder
		if err := work([]string{job, "lru", "4", "100", "600"}, &output); err != nil {
			t.Fatal(err)
		}
		if _, err := fmt.Sscan(output.String(), &references[i]); err != nil {
			t.Fatal(err)
		}
	}
	if math.Abs(references[0]/references[1]-1) > 0.2 { // the simulator draws its queries at random
		t.Errorf("the simulator made %v references and the baseline %v", references[0], references[1])
	}
}

func TestRefusals(t *testing.T) {
	for args, want := range map[string]string{"-rows replai": `did you mean "replay"`, "-repeats 0": "must be positive", "-cachesim ./absent": "absent"} {
		if err := run(strings.Fields(args), io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", args, err, want)
		}
	}
}
