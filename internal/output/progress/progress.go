// Package progress shows that work goes on: as a bar on a terminal, and elsewhere as an occasional plain line.
//
// Errors in writing are those of the terminal, and are ignored throughout.
package progress

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Meter counts one kind of work. It is safe for concurrent use.
type Meter struct {
	mutex       sync.Mutex
	log         io.Writer
	verb, units string
	bar         *progressbar.ProgressBar // nil unless log is a terminal
	done, total int
	stop        chan struct{}
	finer       atomic.Int64
	finerUnits  string
}

// Start begins to show lines such as "Made 3 of 8 runs", until [Meter.Stop]. A nil log shows nothing.
func Start(log io.Writer, verb, units string) *Meter {
	return start(log, verb, units, 30*time.Second)
}

func start(log io.Writer, verb, units string, every time.Duration) *Meter {
	if log == nil {
		log = io.Discard
	}
	m := &Meter{log: log, verb: verb, units: units, stop: make(chan struct{})}
	if _, ok := terminal(log); ok {
		every = time.Second / 2 // so that a Status stays away
		m.bar = progressbar.NewOptions(1, progressbar.OptionSetWriter(log), progressbar.OptionSetDescription(verb+" "+units),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	go m.remind(every)
	return m
}

// remind shows the time passing, also while the count stands still.
func (m *Meter) remind(every time.Duration) {
	begun := time.Now()
	for ticks := time.Tick(every); ; {
		select {
		case <-m.stop:
			return
		case <-ticks:
		}
		m.mutex.Lock()
		switch elapsed := time.Since(begun).Round(time.Second); {
		case m.total == 0: // the input is still being read
		case m.bar != nil:
			if finer := m.finer.Load(); finer > 0 {
				m.bar.Describe(fmt.Sprintf("%s %s (%.0f million %s)", m.verb, m.units, float64(finer)/1e6, m.finerUnits))
			}
			_ = m.bar.Set(m.done)
		default:
			fmt.Fprintf(m.log, "%s %d of %d %s in %v.\n", m.verb, m.done, m.total, m.units, elapsed)
		}
		m.mutex.Unlock()
	}
}

// Also returns a count of something finer, which the bar shows in millions. It keeps moving while a long step lasts.
func (m *Meter) Also(units string) *atomic.Int64 {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.finerUnits = units
	return &m.finer
}

// Set says how much is done, and of how much.
func (m *Meter) Set(done, total int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.show(done, total)
}

// Step counts one more as done.
func (m *Meter) Step() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.show(m.done+1, m.total)
}

func (m *Meter) show(done, total int) {
	if m.bar != nil && total > 0 {
		if total != m.total {
			m.bar.ChangeMax(total)
		}
		_ = m.bar.Set(done)
	}
	m.done, m.total = done, total
}

// Say prints a line without garbling the bar.
func (m *Meter) Say(line string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.clear()
	fmt.Fprintln(m.log, line)
}

func (m *Meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}

// Stop removes the bar, and returns how much was done.
func (m *Meter) Stop() int {
	m.stop <- struct{}{}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.clear()
	return m.done
}
