//go:build integration && linux

package live_test

import (
	"bytes"
	"context"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/live"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/trace"
)

// isProbed reports whether the server's code differs from its file, as it does by each probe's trap.
func isProbed(server *scratchdb.Server) bool {
	program := must(elf.Open(server.Program))
	defer program.Close() //nolint:errcheck // only read
	first, _, _ := strings.Cut(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/maps", server.PID)))), "-")
	memory := must(os.Open(fmt.Sprintf("/proc/%d/mem", server.PID)))
	defer memory.Close() //nolint:errcheck // only read
	text := program.Section(".text")
	loaded := make([]byte, text.Size)
	must(memory.ReadAt(loaded, must(strconv.ParseInt(first, 16, 64))+int64(text.Addr)))
	return !bytes.Equal(loaded, must(text.Data()))
}

func TestIntegrationSafety(t *testing.T) {
	server := scratchdb.New(t)
	server.With(1024, func() {
		server.Run("pgbench", "-i", "-q")
		pgbench := func() { server.Run("pgbench", "-n", "-c", "2", "-t", "400") }
		for _, c := range []struct {
			name string
			end  os.Signal
			code int
			says string
		}{
			{name: "Ctrl-C", end: os.Interrupt},
			{name: "kill -9", end: os.Kill, code: -1},
			{name: "a full disk", code: 1, says: "make room there"},
		} {
			r := start(t, server, "BE_DBSIM="+c.name)
			if !isProbed(server) {
				t.Fatal("the probes cannot be seen")
			}
			if pgbench(); c.end != nil {
				must(0, r.Process.Signal(c.end))
			}
			code, said := r.wait()
			left, _ := os.ReadDir(r.folder)
			if code != c.code || !strings.Contains(said, c.says) || isProbed(server) || (len(left) > 0) != (code == 0) {
				t.Errorf("after %s: exit code %d, %q, files %v, probed %v", c.name, code, said, left, isProbed(server))
			}
			pgbench()
		}
		checkLostEvents(t, server, pgbench)
		checkRefusals(t, server)
		checkOtherServer(t, server)
		checkLockedTable(t, server)
	})
}

// onWrite is a log that stops the capture's reading of events while it runs.
type onWrite func()

func (f onWrite) Write(line []byte) (int, error) {
	f()
	return len(line), nil
}

// checkLostEvents overflows the buffer for certain, and then by chance.
func checkLostEvents(t *testing.T, server *scratchdb.Server, pgbench func()) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	request := live.Request{DSN: server.DSN(), Duration: time.Hour, Folder: t.TempDir()}
	overflowed, finished := make(chan bool, 100), make(chan error)
	request.Log = onWrite(func() {
		if len(overflowed) == 0 {
			_ = server.Command("pgbench", "-n", "-c", "2", "-t", "400").Run() // or else nothing is lost
		}
		overflowed <- true
	})
	go func() {
		_, err := live.Capture(ctx, request.WithBuffer(256<<10))
		finished <- err
	}()
	for len(overflowed) == 0 {
		select {
		case err := <-finished:
			t.Fatal(err)
		case <-time.After(10 * time.Millisecond):
		}
	}
	pgbench()
	cancel()
	must(0, <-finished)
	s := load(request.Folder)
	const name = "update-pgbench_accounts-and-4-more"
	if s.LeftOut.LostEvents == 0 || s.Recorded.Transactions >= 1600 || !strings.Contains(strings.Join(s.Notes, ""), "not to be trusted") {
		t.Errorf("%d transactions, %+v, %q", s.Recorded.Transactions, s.LeftOut, s.Notes)
	}
	whole := s.count(name, "", is(trace.End))
	if locks := s.count(name, "pgbench_accounts", is(trace.Lock)); whole == 0 || s.count("", "", is(trace.Flush)) != whole || locks < whole {
		t.Errorf("of %d transactions some are not whole: %+v", whole, s.Types)
	}
}

func checkRefusals(t *testing.T, server *scratchdb.Server) {
	program, folder := filepath.Join(server.Folder, "dbsim"), filepath.Join(server.Folder, "out")
	must(0, os.WriteFile(program, must(os.ReadFile(must(os.Executable()))), 0o755))
	for says, user := range map[string]*syscall.Credential{"run the command with sudo": server.Unprivileged, "The server was idle": nil} {
		command := dbsim("trace", "capture", "postgres", "--dsn", server.DSN(), "--duration", "100ms", "--out", folder)
		command.Path, command.Dir, command.SysProcAttr = program, server.Folder, &syscall.SysProcAttr{Credential: user}
		out, _ := command.CombinedOutput() // the code tells
		if _, err := os.Stat(folder); command.ProcessState.ExitCode() != 2 || !strings.Contains(string(out), says) || err == nil {
			t.Errorf("want exit code 2, no folder and %q; got %s", says, out)
		}
	}
}

// checkLockedTable ends a capture while no one may ask for a table's size.
func checkLockedTable(t *testing.T, server *scratchdb.Server) {
	r := start(t, server)
	server.SQL(named("read", "SELECT count(*) FROM pgbench_accounts WHERE abalance = 1"))
	holder := server.Command("psql", "-X")
	in := must(holder.StdinPipe())
	must(0, holder.Start())
	defer func() { _, _ = in.Close(), holder.Wait() }()
	must(fmt.Fprintln(in, "BEGIN; LOCK pgbench_accounts;"))
	server.Await("SELECT count(*) = 1 FROM pg_locks WHERE mode = 'AccessExclusiveLock'")
	must(0, r.Process.Signal(os.Interrupt))
	if code, said := r.wait(); code != 0 || !strings.Contains(r.printed.String(), "the planner's estimates") {
		t.Fatalf("exit code %d: %s%s", code, said, &r.printed)
	}
	if files := load(r.folder).traces["read"].Files; !slices.ContainsFunc(files, func(f trace.File) bool { return f.Name == "pgbench_accounts" && f.Pages > 1000 }) {
		t.Errorf("the files are %v", files)
	}
}

// checkOtherServer runs a second server from the same program.
func checkOtherServer(t *testing.T, server *scratchdb.Server) {
	other := scratchdb.New(t)
	other.Program = server.Program
	other.With(128, func() {
		s := record(t, server, func() {
			server.SQL(named("ours", "SELECT count(*) FROM pg_class"))
			other.SQL(named("theirs", "SELECT count(*) FROM pg_class"))
		})
		if s.traces["ours"] == nil || s.traces["theirs"] != nil {
			t.Errorf("the types are %+v", s.Types)
		}
	})
}
