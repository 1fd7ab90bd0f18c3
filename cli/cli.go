// Package cli is dbsim's command line: flags in, text out.
//
// It is a library so that another module can register its own buffer manager or
// load controller, and then call [Main] to get every command with it.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/dbsim/dbsim/internal/core/memory"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Main runs the command that the process was started with, and exits.
func Main() {
	memory.KeepTight()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Run runs one command and returns its exit code: 0 on success, 2 for bad input, 1 otherwise.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	started := false
	root := newRoot(func() { started = true })
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !started: // cobra refused the flags or arguments
		fmt.Fprintf(stderr, "dbsim: %v\nSee '%s --help'.\n", err, command.CommandPath())
		return 2
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "dbsim: interrupted")
		return 1
	}
	fmt.Fprintf(stderr, "dbsim: %v\n", err)
	if usererr.Is(err) {
		return 2
	}
	return 1
}
