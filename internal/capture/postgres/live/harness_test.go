//go:build integration && linux

package live_test

import (
	"bufio"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/dbsim/dbsim/cli"
	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/trace"
)

// TestMain lets this program stand in for dbsim, so that signals and limits can be tried on it.
func TestMain(m *testing.M) {
	switch os.Getenv("BE_DBSIM") {
	case "":
		os.Exit(m.Run())
	case "a full disk":
		must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 10_000, Max: 10_000}))
	}
	cli.Main()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func dbsim(args ...string) *exec.Cmd {
	command := exec.Command(must(os.Executable()), args...)
	command.Env = []string{"BE_DBSIM=yes"}
	return command
}

// running is a capture whose probes are on.
type running struct {
	*exec.Cmd
	folder  string
	printed strings.Builder
	errors  *bufio.Reader
}

func start(t *testing.T, server *scratchdb.Server, env ...string) *running {
	t.Helper()
	r := &running{folder: filepath.Join(t.TempDir(), "out")}
	r.Cmd = dbsim("trace", "capture", "postgres", "--dsn", server.DSN(), "--duration", "10m", "--out", r.folder)
	r.Env, r.Stdout, r.errors = append(r.Env, env...), &r.printed, bufio.NewReader(must(r.StderrPipe()))
	must(0, r.Start())
	t.Cleanup(func() { _ = r.Process.Kill() }) // it has ended by then, unless the test has failed
	if line, _ := r.errors.ReadString('\n'); !strings.HasPrefix(line, "Recording PostgreSQL") {
		t.Fatalf("the capture starts with %q", line)
	}
	return r
}

// wait returns the exit code, and the rest of standard error.
func (r *running) wait() (int, string) {
	rest := must(io.ReadAll(r.errors))
	_ = r.Wait() // the code tells
	return r.ProcessState.ExitCode(), string(rest)
}

// saved is a capture's folder.
type saved struct {
	*capture.Observation
	folder string
	traces map[string]*trace.Trace // by name
}

func load(folder string) *saved {
	s := &saved{must(capture.ReadObservation(filepath.Join(folder, capture.ObservationFile))), folder, map[string]*trace.Trace{}}
	for _, t := range s.Types {
		reader := must(trace.OpenFile(filepath.Join(folder, t.Trace), trace.Options{}))
		s.traces[strings.TrimSuffix(t.Trace, ".dbsim")] = must(trace.ReadAll(reader))
		must(0, reader.Close())
	}
	return s
}

const onlyThisSession = "/* name: own */ SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type = 'client backend'"

// record captures work, and ends with Ctrl-C.
func record(t *testing.T, server *scratchdb.Server, work func()) *saved {
	t.Helper()
	r := start(t, server)
	work()
	server.Await(onlyThisSession) // a session hands in its counts when it ends
	must(0, r.Process.Signal(os.Interrupt))
	if code, complaint := r.wait(); code != 0 || strings.Contains(r.printed.String(), "Warning") {
		t.Fatalf("exit code %d: %s%s", code, complaint, &r.printed)
	}
	return load(r.folder)
}

// count counts the events of one trace, or of all for "", in the files whose names start so.
func (s *saved) count(name, file string, wanted func(trace.Event) bool) (n int) {
	for traceName, whole := range s.traces {
		for _, e := range whole.Events {
			if (name == "" || name == traceName) && strings.HasPrefix(whole.Files[e.File].Name, file) && wanted(e) {
				n++
			}
		}
	}
	return n
}

func is(op trace.Op) func(trace.Event) bool { return func(e trace.Event) bool { return e.Op == op } }

func agree(t *testing.T, what string, captured, server int, tolerance float64) {
	t.Helper()
	off := float64(captured)/float64(server) - 1
	t.Logf("%-28s captured %8d, server %8d (%+.2f%%)", what, captured, server, 100*off)
	if !(math.Abs(off) <= tolerance) {
		t.Errorf("%s differ by more than %g%%", what, 100*tolerance)
	}
}
