//go:build !linux

package machine

// Measure can tell nothing here.
func Measure() Costs { return Costs{} }
