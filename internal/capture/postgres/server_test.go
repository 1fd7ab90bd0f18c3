//go:build integration && linux

package postgres

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

// inSession runs work in a session on a freshly started server.
func inSession(t *testing.T, server *scratchdb.Server, buffers int, work func(*session), settings ...string) {
	server.With(buffers, func() {
		psql := server.Command("psql", "-X", "-q", "-A", "-t", "-v", "ON_ERROR_STOP=1")
		psql.Stderr = os.Stderr
		client := &session{Server: server, t: t, in: must(psql.StdinPipe()), out: bufio.NewReader(must(psql.StdoutPipe()))}
		must(0, psql.Start())
		defer func() { _, _ = client.in.Close(), psql.Wait() }() // a failure has been reported by then
		client.pid = strings.TrimSpace(client.ask("SELECT pg_backend_pid();"))
		work(client)
	}, settings...)
}

type session struct {
	*scratchdb.Server
	t   *testing.T
	in  io.WriteCloser
	out *bufio.Reader
	pid string
}

func (s *session) ask(sql string) string {
	go fmt.Fprintf(s.in, "%s\n\\echo ANSWERED\n", sql) //nolint:errcheck // the answer will be missing
	return s.readUntil(s.out, "ANSWERED\n")
}

func (s *session) readUntil(r *bufio.Reader, mark string) string {
	var text strings.Builder
	for {
		line, err := r.ReadString('\n')
		if line == mark {
			return text.String()
		}
		if text.WriteString(line); err != nil {
			s.t.Fatalf("%v after:\n%s", err, &text)
		}
	}
}

// probe returns what the script for a new bpftrace would print during work. Those need tracefs,
// so its conditions and printf calls are given to gdb, which is attached to this session's backend alone.
func (s *session) probe(work func()) string {
	commands := "set $line = 0\n"
	words := strings.NewReplacer("@line[pid]", "$line", "pid", s.pid, "nsecs", "$line", "\n", " ",
		"(uint8)", "(unsigned char)", "(int32)", "(int)", "(uint32 *)", "(unsigned *)", "str(", "(char *)(")
	for _, call := range prints(Script{Server: strconv.Itoa(s.Version)}) {
		place, arguments := "-probe-stap postgresql:"+call[1], strings.NewReplacer("arg", "$_probe_arg")
		if !strings.Contains(call[1], "__") { // a function
			place, arguments = "*"+call[1], strings.NewReplacer("arg0", "$rdi", "arg5", "$r9")
		}
		commands += fmt.Sprintf("break %s\ncommands\nsilent\nif %s\nset $line = $line + 1\nprintf %s, %s\nend\ncontinue\nend\n",
			place, arguments.Replace(words.Replace(cmp.Or(call[2], "1"))), call[3], arguments.Replace(words.Replace(call[4])))
	}
	path := filepath.Join(s.t.TempDir(), "commands")
	// A call of pg_backend_pid tells gdb to let go.
	commands += "break pg_backend_pid\ncommands\nsilent\necho FINISHED\\n\ndetach\nend\necho ATTACHED\\n\ncontinue\n"
	must(0, os.WriteFile(path, []byte(commands), 0o600))
	gdb := exec.Command("gdb", "-batch", "-nx", "-iex", "set debuginfod enabled off", "-iex", "set auto-solib-add off", "-p", s.pid, "-x", path)
	var complaints strings.Builder
	gdb.Stderr = &complaints
	out := bufio.NewReader(must(gdb.StdoutPipe()))
	must(0, gdb.Start())
	defer func() {
		if _, _ = gdb.Process.Kill(), gdb.Wait(); s.t.Failed() {
			s.t.Log(&complaints)
		}
	}()
	s.readUntil(out, "ATTACHED\n")
	printed := make(chan string, 1)
	go func() { // gdb may hang once it has let go, so this does not wait for its end
		var text strings.Builder
		for lines := bufio.NewScanner(out); lines.Scan() && lines.Text() != "FINISHED"; { // a short text fails the comparison
			text.WriteString(lines.Text() + "\n")
		}
		printed <- text.String()
	}()
	work()
	s.ask("SELECT pg_backend_pid();")
	return magic + " " + formatVersion + "\n" + <-printed
}

// bpftrace returns what the script for an old bpftrace prints during work.
func (s *session) bpftrace(work func()) string {
	var script strings.Builder
	must(0, Script{Server: strconv.Itoa(s.Version), Binary: s.Program, OldBpftrace: true}.Write(&script))
	path := filepath.Join(s.t.TempDir(), "probes.txt")
	tracer := exec.Command("bpftrace", "-B", "line", "-e", script.String())
	file := must(os.Create(path))
	defer file.Close() //nolint:errcheck // bpftrace writes it
	tracer.Stdout = file
	var complaints strings.Builder // without tracefs it has some even when all goes well
	tracer.Env, tracer.Stderr = append(os.Environ(), "BPFTRACE_PERF_RB_PAGES=4096"), &complaints
	must(0, tracer.Start())
	await := func(text string) {
		for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(50 * time.Millisecond) {
			if printed, _ := os.ReadFile(path); strings.Contains(string(printed), text) {
				return
			}
		}
		_, _ = tracer.Process.Kill(), tracer.Wait()
		s.t.Fatalf("bpftrace did not print %q:\n%s", text, &complaints)
	}
	defer tracer.Process.Kill() //nolint:errcheck // it has ended by then, unless the test has failed
	await(magic)                // which comes once the probes are attached
	work()
	s.SQL("")
	await("\nexit ")
	must(0, errors.Join(tracer.Process.Signal(os.Interrupt), tracer.Wait()))
	return string(must(os.ReadFile(path)))
}
