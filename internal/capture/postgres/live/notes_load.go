package live

import (
	"fmt"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
)

func sampleNote(o *capture.Observation) string {
	if o.Sample == nil {
		return ""
	}
	return fmt.Sprintf("The probes were on in %s over %v. Rates and the mix are means over that time.",
		capture.Count(o.Sample.Windows, "window"), time.Duration(o.Sample.Seconds)*time.Second)
}

func throughputNote(o *capture.Observation) string {
	r := o.Recorded
	note := fmt.Sprintf("%s in %.1f s from %s: %.1f a second, with %.2f misses of shared_buffers each.",
		capture.Count(r.Transactions, "transaction"), r.Seconds, capture.Count(o.Clients, "client"), r.Throughput, float64(r.Reads)/float64(r.Transactions))
	if o.Load.Rate != r.Throughput {
		note += fmt.Sprintf(" Without probes, about %.1f a second.", o.Load.Rate)
	}
	if o.Load.P50 > 0 {
		note += fmt.Sprintf(" Latency with probes on: p50 %s, p99 %s.", capture.Spell(o.Load.P50), capture.Spell(o.Load.P99))
	}
	return note
}

func loadNote(o *capture.Observation) string {
	idle := 100 * (1 - o.Load.Busy)
	switch o.Load.Kind {
	case capture.Open:
		return fmt.Sprintf("The load is open: transactions arrive at their own rate, and a connection is idle %.0f%% of the time. "+
			"The experiment has them arrive at that rate, which says nothing of the server's capacity.", idle)
	case capture.Paced:
		return fmt.Sprintf("The load is closed, with a steady think time: each client pauses for %.0f%% of the time. The experiment keeps those pauses.", idle)
	default:
		return "The load is closed: each client sends its next transaction as soon as the last has ended. So do those of the experiment."
	}
}

var classWords = map[capture.Class]string{
	capture.Long: "queries that outlasted the recording", capture.Spill: "queries that spill to temporary files", capture.Autovacuum: "autovacuum's workers",
}

func classesNote(o *capture.Observation) string {
	var sentences []string
	for _, class := range o.Classes {
		sentences = append(sentences, fmt.Sprintf("The experiment has a class %s for %s, with %.2f running on average.", class.Name, classWords[class.Name], class.Busy))
	}
	for _, class := range o.Negligible {
		sentences = append(sentences, fmt.Sprintf("Left out for doing under 1%% of the work: %s.", classWords[class]))
	}
	return strings.Join(sentences, " ")
}

func driveNote(o *capture.Observation) string {
	const measure = "to measure it, run dbsim measure-disk FOLDER > drive.yaml, and add --set hardware.disk=drive.yaml."
	switch d := o.Drives; {
	case !d.Seen():
		return "Hardly any read went to the drive, so its speed is a guess; " + measure
	case d.Method == capture.UpperBound:
		return fmt.Sprintf("A read took %s, and the drive was never seen without a queue, so its own time is not known; %s", capture.Spell(d.MeanRead), measure)
	case d.Depth > 0:
		return fmt.Sprintf("A read took %s, of which the drive's service was %s. Its queue depth is about %d.", capture.Spell(d.MeanRead), capture.Spell(d.Read), d.Depth)
	default:
		return fmt.Sprintf("The drive served a read in %s. It showed no steady queue, so its queue depth is a guess; %s", capture.Spell(d.Read), measure)
	}
}

// unsteady is the spread from which a mean describes a capture poorly.
const unsteady = 0.2

func steadinessNote(o *capture.Observation) string {
	s := o.Steadiness
	if s == nil || max(s.RateSpread, s.CPUSpread) < unsteady {
		return ""
	}
	return fmt.Sprintf("The load or the machine was not steady: over the capture the rate varied by %.0f%%, up to %.0f a second, and the CPU time of a reference by %.0f%%.",
		100*s.RateSpread, s.PeakRate, 100*s.CPUSpread)
}
