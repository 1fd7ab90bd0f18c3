package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/trace"
)

type statusKey struct{}

// showActivity has a command, and those below it, show on a terminal that they are at work whenever they have been silent for a second.
func showActivity(command *cobra.Command) {
	for _, member := range command.Commands() {
		showActivity(member)
	}
	run := command.RunE
	command.RunE = func(_ *cobra.Command, args []string) error {
		if keys, ok := command.InOrStdin().(*os.File); ok && slices.Contains(args, "-") && term.IsTerminal(int(keys.Fd())) {
			return run(command, args) // the user is typing the trace
		}
		status := progress.Show(command.ErrOrStderr(), "Working")
		defer status.Stop()
		command.SetOut(status.Share(command.OutOrStdout()))
		command.SetErr(status.Share(command.ErrOrStderr()))
		command.SetContext(context.WithValue(command.Context(), statusKey{}, status))
		return run(command, args)
	}
}

// watched is a source that ends at Ctrl-C, and shows how far it has come.
type watched struct {
	trace.Source
	ctx    context.Context
	status *progress.Status
	verb   string
	events int64
}

func watch(command *cobra.Command, verb string, source trace.Source) trace.Source {
	status, _ := command.Context().Value(statusKey{}).(*progress.Status)
	return &watched{Source: source, ctx: command.Context(), status: status, verb: verb}
}

func (s *watched) Read(batch []trace.Event) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	const step = 100_000
	n, err := s.Source.Read(batch)
	if s.events += int64(n); errors.Is(err, io.EOF) {
		s.status.Setf("Working on %.1f million events", float64(s.events)/1e6)
	} else if s.events%step < int64(n) {
		s.status.Setf("%s: %.1f million events", s.verb, float64(s.events)/1e6)
	}
	return n, err
}
