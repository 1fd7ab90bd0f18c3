//go:build !linux

package machine

import "time"

// Cores cannot be told here.
func Cores(int) int { return 1 }

// IdleTime is known only on Linux.
func IdleTime(int) (idle time.Duration, isKnown bool) { return 0, false }
