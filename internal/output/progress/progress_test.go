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

func TestAStatusGivesWayToOtherOutput(t *testing.T) {
	r, w := io.Pipe()
	s := show(w, "Reading", 4*time.Millisecond, func() int { return 80 })
	screen := bufio.NewReader(r)
	if first, _ := screen.ReadString(']'); !strings.HasPrefix(first, "\rReading [") {
		t.Errorf("got %q", first)
	}
	go func() {
		_, _ = io.WriteString(s.Share(w), "note\n")
		s.Stop()
		_ = w.Close()
	}()
	rest, _ := io.ReadAll(screen)
	if !strings.Contains(string(rest), "\r            \rnote\n") || strings.HasSuffix(string(rest), "]") {
		t.Errorf("got %q", rest)
	}
}
