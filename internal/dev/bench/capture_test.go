package main

import (
	"io"
	"os"
	"strings"
	"testing"
)

func TestCaptureRunsAtASmallScale(t *testing.T) {
	var output strings.Builder
	if err := run([]string{"-dbsim", os.Args[0], "-rows", "capture", "-scale", "0.0001", "-repeats", "1"}, &output, io.Discard); err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(output.String(), "\ncapture "); got != len(sqlLoads) {
		t.Errorf("%d rows in\n%s", got, &output)
	}
}
