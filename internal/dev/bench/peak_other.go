//go:build !unix

package main

import (
	"math"
	"os"
)

// peakMiB is not known here, so no target on memory counts as met.
func peakMiB(*os.ProcessState) float64 { return math.NaN() }
