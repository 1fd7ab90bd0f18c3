package runner

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// logEvery is the time between lines of progress where there is no terminal.
const logEvery = 30 * time.Second

// progress shows a bar on a terminal, and elsewhere an occasional plain line.
type progress struct {
	mutex       sync.Mutex
	log         io.Writer
	bar         *progressbar.ProgressBar // nil unless log is a terminal
	done, total int
	ended       chan struct{}
}

func newProgress(log io.Writer, runs, pending int, every time.Duration) *progress {
	fmt.Fprintf(log, "Runs: %d in all, %d already stored, %d to make.\n", runs, runs-pending, pending)
	p := &progress{log: log, total: pending, ended: make(chan struct{})}
	if file, ok := log.(*os.File); ok && pending > 0 && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(pending, progressbar.OptionSetWriter(log), progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
	}
	go p.remind(every)
	return p
}

// remind shows that work goes on, also while no run ends.
func (p *progress) remind(every time.Duration) {
	start := time.Now()
	for ticks := time.Tick(every); ; {
		select {
		case <-p.ended:
			return
		case <-ticks:
		}
		p.mutex.Lock()
		if p.bar == nil {
			fmt.Fprintf(p.log, "Made %d of %d runs in %v.\n", p.done, p.total, time.Since(start).Round(time.Second))
		}
		p.mutex.Unlock()
	}
}

// step counts a run. The bar's errors are those of the terminal, and are ignored throughout.
func (p *progress) step() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.done++; p.bar != nil {
		_ = p.bar.Add(1)
	}
}

func (p *progress) say(format string, args ...any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	fmt.Fprintf(p.log, format+"\n", args...)
}

func (p *progress) end() {
	p.ended <- struct{}{}
	switch p.done {
	case p.total:
	case 0:
		p.say("Stopped before any of the %d runs had ended.", p.total)
	default:
		p.say("Stopped after %d of %d runs. They are stored, and the same command carries on.", p.done, p.total)
	}
}
