//go:build integration && linux

package main

import (
	"bufio"
	"context"
	"fmt"
	"os/exec"
	"strings"
	"syscall"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

// station is a server of its own for one point, with a client that runs only when it is its turn.
// So the points can take turns often without new connections, which are slow for a long time.
type station struct {
	t      scratchdb.T
	server *scratchdb.Server
	client *exec.Cmd
	lines  chan string // that the client prints
}

// connect starts a client, in place of any earlier one.
func (s *station) connect(client *exec.Cmd) {
	s.disconnect()
	printed, err := client.StdoutPipe()
	check(s.t, err)
	client.Stderr, client.SysProcAttr.Pdeathsig = client.Stdout, syscall.SIGKILL // no other signal ends a stopped process
	check(s.t, client.Start())
	lines := make(chan string, longestRun)
	s.client, s.lines = client, lines
	go func() {
		defer close(lines)
		for scanner := bufio.NewScanner(printed); scanner.Scan(); {
			lines <- scanner.Text()
		}
	}()
}

func (s *station) disconnect() {
	if s.client != nil {
		_ = s.client.Process.Kill() // it may have ended
		_ = s.client.Wait()         // it was killed
		s.client = nil
	}
}

func (s *station) hold() { check(s.t, s.client.Process.Signal(syscall.SIGSTOP)) }

func (s *station) resume() {
	for len(s.lines) > 0 {
		<-s.lines
	}
	check(s.t, s.client.Process.Signal(syscall.SIGCONT))
}

// throughput is the mean of the client's next reports, which come a second apart.
func (s *station) throughput(ctx context.Context, reports int) (mean float64) {
	var others []string
	for left := reports; left > 0; {
		line, isOpen := <-s.lines
		if check(s.t, ctx.Err()); !isOpen {
			s.t.Fatalf("the client ended:\n%s", strings.Join(others, "\n"))
		}
		if rate, isReport := reportedRate(line); isReport {
			mean, left = mean+rate/float64(reports), left-1
		} else {
			others = append(others, line)
		}
	}
	return mean
}

// fill waits until the pool has been read twice over, so that the pages that came first by chance have left it.
func (s *station) fill(ctx context.Context, frames, seconds int) {
	const reads = "SELECT sum(blks_read) FROM pg_stat_database"
	for wanted := s.server.Number(reads) + 2*frames; seconds > 0 && s.server.Number(reads) < wanted; seconds-- {
		s.throughput(ctx, 1)
	}
}

func children(t scratchdb.T, pid int) []string {
	list, _ := exec.Command(lookPath(t, "pgrep"), "--parent", fmt.Sprint(pid)).Output() // it fails if there is none
	return strings.Fields(string(list))
}

// favour gives a process and its children the lowest real-time priority.
func favour(t scratchdb.T, pid int) {
	raise := func(pid string) *exec.Cmd { return exec.Command("chrt", "--all-tasks", "--rr", "--pid", "1", pid) }
	if printed, err := raise(fmt.Sprint(pid)).CombinedOutput(); err != nil {
		t.Fatalf("-real-time: %v\n%s", err, printed)
	}
	for _, child := range children(t, pid) {
		_ = raise(child).Run() // it may have ended
	}
}
