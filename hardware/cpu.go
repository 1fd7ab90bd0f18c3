// Package hardware describes the simulated machine, and models its disks with their queues.
//
// One [Disk] type covers hard disks, flash and cloud volumes. An operation costs a seek, a rotational delay, a
// latency and a transfer, and a drive leaves at zero what it lacks. So every figure can be read from a data sheet
// or measured, and an experiment can sweep from one kind of drive to another.
//
// The model has no disk scheduling, garbage collection or write cache. Pages have no place on the platter: as in
// Chou's study, each operation seeks to a random cylinder.
package hardware

import (
	"cmp"
	"fmt"
	"time"
)

// CPU is a set of equal cores that serve one ready queue round-robin. Cores scale perfectly: there are no latches
// or shared caches here. The zero CPU is the VAX-11/750 of Chou's study.
type CPU struct {
	Cores int
	// Speed is relative to the machine that the workload's CPU times are for,
	// which for the thesis queries is the VAX-11/750.
	Speed float64
	// Quantum is the time slice. Chou gives none, but has preemptions rarer than page faults.
	Quantum time.Duration
}

// MaxCores is the most cores that a CPU can have.
const MaxCores = 1024

// WithDefaults gives every zero field its value for the VAX-11/750.
func (c CPU) WithDefaults() CPU {
	return CPU{Cores: cmp.Or(c.Cores, 1), Speed: cmp.Or(c.Speed, 1), Quantum: cmp.Or(c.Quantum, 100*time.Millisecond)}
}

// Check reports what is wrong with the CPU, if anything.
func (c CPU) Check() error {
	c = c.WithDefaults()
	switch {
	case c.Cores < 1 || c.Cores > MaxCores:
		return fmt.Errorf("the number of cores must be from 1 to %d, not %d", MaxCores, c.Cores)
	case !(c.Speed >= 1e-3 && c.Speed <= 1e6):
		return fmt.Errorf("the CPU speed must be from 0.001 to 1000000, not %v", c.Speed)
	case c.Quantum < time.Microsecond:
		return fmt.Errorf("the quantum must be 1us or more, not %v", c.Quantum)
	}
	return nil
}
