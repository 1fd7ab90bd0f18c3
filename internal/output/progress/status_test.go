package progress

import (
	"io"
	"strings"
	"testing"
	"time"
)

func TestAStatusShowsOnlyAfterAWhileAndIsThenRemoved(t *testing.T) {
	var quick strings.Builder
	if show(&quick, "Reading", time.Hour, func() int { return 80 }).Stop(); quick.Len() > 0 {
		t.Errorf("quick work showed %q", quick.String())
	}
	r, w := io.Pipe()
	s := show(w, "Reading a very long name: 5", time.Millisecond, func() int { return 13 })
	line := make([]byte, 100)
	if n, _ := r.Read(line); !strings.HasPrefix(string(line[:n]), "\rname: 5 [") {
		t.Errorf("on 13 columns it showed %q", line[:n])
	}
	go func() {
		s.Stop()
		_ = w.Close()
	}()
	if rest, _ := io.ReadAll(r); !strings.HasSuffix(string(rest), "\r"+strings.Repeat(" ", 12)+"\r") {
		t.Errorf("it ended with %q", rest)
	}
}
