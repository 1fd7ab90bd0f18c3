package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// Status shows on a terminal what work of unknown length is at. Quick work shows nothing, and so does a nil Status.
type Status struct {
	log  io.Writer
	text atomic.Pointer[string]
	stop chan struct{}

	mutex  sync.Mutex
	silent time.Time // since when nothing else has been written
	shown  int       // columns
}

// Show begins to show a line such as "Reading q: 12 million events [3s]", until [Status.Stop]. It returns nil unless log is a terminal.
func Show(log io.Writer, text string) *Status {
	descriptor, ok := terminal(log)
	if !ok {
		return nil
	}
	return show(log, text, time.Second, func() int {
		columns, _, _ := term.GetSize(descriptor)
		return columns
	})
}

func terminal(w io.Writer) (descriptor int, ok bool) {
	if shared, isShared := w.(sharedWriter); isShared {
		w = shared.Writer
	}
	file, ok := w.(*os.File)
	if !ok {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

func show(log io.Writer, text string, patience time.Duration, columns func() int) *Status {
	begun := time.Now()
	s := &Status{log: log, stop: make(chan struct{}), silent: begun}
	s.text.Store(&text)
	go func() {
		for ticks := time.Tick(patience / 4); ; {
			select {
			case <-s.stop:
				return
			case <-ticks:
			}
			line := []rune(fmt.Sprintf("%s [%v]", *s.text.Load(), time.Since(begun).Truncate(time.Second)))
			if most := columns() - 1; most > 0 && len(line) > most { // a line that wraps cannot be written over
				line = line[len(line)-most:]
			}
			s.mutex.Lock()
			if time.Since(s.silent) >= patience {
				fmt.Fprintf(log, "\r%-*s", s.shown, string(line))
				s.shown = len(line)
			}
			s.mutex.Unlock()
		}
	}()
	return s
}

func (s *Status) clear() {
	if s.shown > 0 {
		fmt.Fprintf(s.log, "\r%*s\r", s.shown, "")
		s.shown = 0
	}
}

// Share returns a writer to which the line gives way, until that has been silent for a while. One that leads
// elsewhere than the terminal only holds the line still while it blocks, as it does when a pager is reading.
func (s *Status) Share(w io.Writer) io.Writer {
	if s == nil {
		return w
	}
	_, isTerminal := terminal(w)
	return sharedWriter{w, s, isTerminal || w == s.log}
}

type sharedWriter struct {
	io.Writer
	status *Status
	isSeen bool
}

func (w sharedWriter) Write(text []byte) (int, error) {
	w.status.mutex.Lock()
	defer w.status.mutex.Unlock()
	if w.isSeen {
		w.status.clear()
		w.status.silent = time.Now()
	}
	return w.Writer.Write(text)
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
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.clear()
	}
}
