package progress

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"time"
)

func TestProgressShowsWhileTheCountStandsStill(t *testing.T) {
	r, w := io.Pipe()
	m := start(w, "Made", "runs", time.Millisecond)
	m.Set(1, 2)
	lines := bufio.NewScanner(r)
	for range 2 {
		if !lines.Scan() || !strings.HasPrefix(lines.Text(), "Made 1 of 2 runs") {
			t.Errorf("got %q", lines.Text())
		}
	}
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	if m.Step(); m.Stop() != 2 {
		t.Error("the step was not counted")
	}
}
