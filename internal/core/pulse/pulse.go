// Package pulse lets simulations tell how far they have come, for whoever shows or measures that.
// The listener travels in the context, since it is no part of a run's configuration.
package pulse

import (
	"context"
	"sync/atomic"
)

type (
	key      struct{}
	startKey struct{}
)

// With returns a context whose simulations add to the counter.
func With(ctx context.Context, references *atomic.Int64) context.Context {
	return context.WithValue(ctx, key{}, references)
}

// OnFirstEvent returns a context whose simulations call started before their first event, and so after any untimed fill.
func OnFirstEvent(ctx context.Context, started func()) context.Context {
	return context.WithValue(ctx, startKey{}, started)
}

// FirstEvent is for a simulation that has come that far.
func FirstEvent(ctx context.Context) {
	if started, ok := ctx.Value(startKey{}).(func()); ok {
		started()
	}
}

// Add counts references, if the context has a counter.
func Add(ctx context.Context, references int64) {
	if counter, ok := ctx.Value(key{}).(*atomic.Int64); ok {
		counter.Add(references)
	}
}
