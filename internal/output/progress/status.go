package progress

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// Status shows on a terminal what work of unknown length is at. Quick work shows nothing, and so does a nil Status.
type Status struct {
	text atomic.Pointer[string]
	stop chan struct{}
}

// Show begins to show a line such as "Reading q: 12 million events [3s]", until [Status.Stop]. It returns nil unless log is a terminal.
func Show(log io.Writer, text string) *Status {
	file, ok := log.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	return show(log, text, time.Second, func() int {
		columns, _, _ := term.GetSize(int(file.Fd()))
		return columns
	})
}

func show(log io.Writer, text string, patience time.Duration, columns func() int) *Status {
	s := &Status{stop: make(chan struct{})}
	s.text.Store(&text)
	go func() {
		begun, shown := time.Now(), 0
		for wait := patience; ; wait = patience / 4 {
			select {
			case <-s.stop:
				if shown > 0 {
					fmt.Fprintf(log, "\r%*s\r", shown, "")
				}
				s.stop <- struct{}{}
				return
			case <-time.After(wait):
			}
			line := []rune(fmt.Sprintf("%s [%v]", *s.text.Load(), time.Since(begun).Truncate(time.Second)))
			if most := columns() - 1; most > 0 && len(line) > most { // a line that wraps cannot be written over
				line = line[len(line)-most:]
			}
			fmt.Fprintf(log, "\r%-*s", shown, string(line))
			shown = len(line)
		}
	}()
	return s
}

// Setf changes the line.
func (s *Status) Setf(format string, args ...any) {
	if s != nil {
		s.text.Store(new(fmt.Sprintf(format, args...)))
	}
}

// Stop removes the line.
func (s *Status) Stop() {
	if s != nil {
		s.stop <- struct{}{}
		<-s.stop
	}
}
