//go:build !linux

package probe

import "time"

// Watch stands in for what only Linux has; see [Supported].
type Watch struct{}

// Prepare refuses.
func (*Server) Prepare(int) (*Watch, error) { return nil, Supported() }

// Start refuses.
func (*Watch) Start() error { return Supported() }

// StartBaseline refuses.
func (*Watch) StartBaseline(bool) error { return Supported() }

// Drain refuses.
func (*Watch) Drain(func(*Event) error) error { return Supported() }

// Stop refuses.
func (*Watch) Stop() (lost int64, err error) { return 0, Supported() }

// Now has no clock to read.
func Now() time.Duration { return 0 }

// Close has nothing to free.
func (*Watch) Close() {}
