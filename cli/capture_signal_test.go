//go:build unix

package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"
)

func TestNoCopyOfTheDatabaseIsLeft(t *testing.T) {
	temporary := t.TempDir()
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", temporary)
	const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
	err := errors.Join(os.WriteFile("endless.sql", []byte(endless), 0o666), os.WriteFile("short.sql", []byte("SELECT * FROM Bprime"), 0o666),
		exec.Command("dbsim", "trace", "capture", "wisconsin").Run())
	if err != nil {
		t.Fatal(err)
	}
	copies := func() []string {
		found, _ := filepath.Glob(filepath.Join(temporary, "*", "copy.db"))
		return found
	}
	capture := func(sql string) *exec.Cmd {
		return exec.CommandContext(t.Context(), "dbsim", "trace", "capture", "sqlite", "wisconsin.db", sql)
	}
	start := func(nth int) *exec.Cmd {
		process := capture("endless.sql")
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
		for deadline := time.Now().Add(time.Minute); len(copies()) < nth; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("capture %d has made no copy", nth)
			}
		}
		return process
	}
	end := func(process *exec.Cmd, signal os.Signal, code int) {
		if err := errors.Join(process.Process.Signal(signal), process.Wait()); process.ProcessState.ExitCode() != code {
			t.Fatalf("after %v: %v, want exit code %d", signal, err, code)
		}
	}

	// Under nohup the captures would inherit that hangups are ignored; a handler is not inherited.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	defer signal.Reset(syscall.SIGHUP)

	live := start(1)
	own := copies()
	if end(start(2), os.Kill, -1); len(copies()) != 2 {
		t.Fatalf("after the kill, the copies are %q", copies())
	}
	if err := capture("short.sql").Run(); err != nil || !slices.Equal(copies(), own) {
		t.Errorf("the next capture gave %v and left %q, want only %q", err, copies(), own)
	}
	end(live, syscall.SIGHUP, 1)
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("the hangup left %v", left)
	}
}
