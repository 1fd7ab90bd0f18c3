package capture

import "math"

// usualIdleSlowdown is the experiment's hardware.idle_slowdown. It is calibrated: five loads on one virtual machine
// had from 1.1 to 4.9. A capture cannot measure it, since CPU times do not follow the load from one moment to the next.
const usualIdleSlowdown = 1.5

// busyUtil is the default of hardware.busy_cpu_util.
const busyUtil = 0.9

// CPUUtil is the share of its cores' time that the server used, without probes.
func (o *Observation) CPUUtil() float64 {
	// The recorded seconds may hold the cut ends of transactions, so the clients' part goes by their rate.
	whole := o.Recorded.Throughput * o.Recorded.Seconds / float64(max(o.Recorded.Transactions, 1))
	cpu := whole * o.Recorded.CPU
	for _, t := range o.Types {
		if t.Class != Clients {
			cpu += t.CPU
		}
	}
	speedup := max(1, o.Load.Rate/o.Recorded.Throughput)
	if o.Load.Rate == 0 && o.Unprobed != nil { // an earlier release's
		speedup = max(1, o.Unprobed.Throughput/o.Recorded.Throughput)
	}
	own := cpu/(1+o.CPU.Overhead) + o.CPU.Process*float64(o.Recorded.Forks)
	util := speedup * own / o.Recorded.Seconds / float64(o.Cores)
	if !(util < 1) {
		return 1
	}
	return math.Round(1000*util) / 1000
}

// ForeignCPUUtil is the share of the server's cores that other programs used, or 0 if that was not measured.
func (o *Observation) ForeignCPUUtil() float64 {
	if o.Unprobed == nil || o.Unprobed.IdleShare == nil {
		return 0
	}
	return max(0, 1-*o.Unprobed.IdleShare-o.CPUUtil())
}

// IdleSlowdown is the guess for this server. It is scaled down if other programs used the cores, which were then less
// idle than the server's own utilisation says.
func (o *Observation) IdleSlowdown() float64 {
	const background = 0.1 // of the cores; interrupts and the server's auxiliary processes may take this much
	scale := 1.0
	if excess := o.ForeignCPUUtil() - background; excess > 0 {
		scale = 1 - excess/max(busyUtil-background-o.CPUUtil(), excess)
	}
	return math.Round(100*usualIdleSlowdown*scale) / 100
}

// HasBusyCores reports whether a closed load kept the cores as busy as its clients can. The experiment then
// lowers busy_cpu_util to the traced utilisation. Otherwise a small overestimate of throughput would speed up the cores, and feed on itself.
func (o *Observation) HasBusyCores() bool {
	const least = 0.75
	return o.Load.Kind == Saturated && o.CPUUtil() >= least && o.CPUUtil() < busyUtil
}
