package cli

import (
	"context"
	"os/signal"
	"syscall"
)

// untilHangup ends the context when the terminal is closed, so that a capture can clear up after itself.
// Unlike a second Ctrl-C, a second hangup does not end the process: shells send more than one.
func untilHangup(ctx context.Context) (context.Context, context.CancelFunc) {
	if signal.Ignored(syscall.SIGHUP) { // under nohup
		return context.WithCancel(ctx)
	}
	return signal.NotifyContext(ctx, syscall.SIGHUP)
}
