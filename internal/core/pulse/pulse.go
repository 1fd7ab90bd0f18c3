// Package pulse lets simulations count their references for whoever shows their progress.
// The counter travels in the context, since it is no part of a run's configuration.
package pulse

import (
	"context"
	"sync/atomic"
)

type key struct{}

// With returns a context whose simulations add to the counter.
func With(ctx context.Context, references *atomic.Int64) context.Context {
	return context.WithValue(ctx, key{}, references)
}

// Add counts references, if the context has a counter.
func Add(ctx context.Context, references int64) {
	if counter, ok := ctx.Value(key{}).(*atomic.Int64); ok {
		counter.Add(references)
	}
}
