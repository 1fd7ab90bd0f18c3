package advise

import (
	"encoding/json"
	"io"
	"math"
	"time"
)

// Summary is advice.json, which docs/advise.md specifies. A figure that cannot be told is nil.
type Summary struct {
	Format      string             `json:"format"`
	Version     int                `json:"version"`
	Capture     *captureSummary    `json:"capture"`
	Target      map[string]float64 `json:"target"`
	Traffic     float64            `json:"traffic"`
	Now         serverSummary      `json:"now"`
	AtTraffic   *serverSummary     `json:"at_traffic"`
	Recommended *serverSummary     `json:"recommended"`
	Unknown     []reason           `json:"unknown"`
	Types       []typeSummary      `json:"types"`
	Assumptions []string           `json:"assumptions"`
}

type captureSummary struct {
	Server       string    `json:"server"`
	Date         time.Time `json:"date,omitzero"`
	Seconds      float64   `json:"seconds"`
	Saturated    bool      `json:"saturated"`
	Reproduced   bool      `json:"reproduced"`
	Unsteadiness float64   `json:"unsteadiness"`
}

type serverSummary struct {
	Rate float64 `json:"rate"`
	// CapacityLow and CapacityHigh are set if the guesses leave the capacity open.
	Capacity     *float64 `json:"capacity"`
	CapacityLow  float64  `json:"capacity_low,omitempty"`
	CapacityHigh float64  `json:"capacity_high,omitempty"`
	P50          *float64 `json:"p50_s"`
	P99          *float64 `json:"p99_s"`
	IOPS         *float64 `json:"iops"`
	Megabytes    *float64 `json:"mb_per_s"`
	PoolBytes    int64    `json:"pool_bytes"`
	RAMBytes     *int64   `json:"ram_bytes"`
	Connections  int      `json:"connections"`
	Cores        int      `json:"cores"`
	NewDrive     bool     `json:"new_drive,omitempty"`
	MaxWALBytes  int64    `json:"max_wal_bytes,omitempty"`
}

type typeSummary struct {
	Name  string  `json:"name"`
	Rate  float64 `json:"rate"`
	Reads float64 `json:"reads_per_transaction"`
	P50   float64 `json:"p50_s"`
	P99   float64 `json:"p99_s"`
}

// Summary has the advice for scripts.
func (a *Advice) Summary() Summary {
	s := Summary{
		Format: "dbsim-advice", Version: 1, Traffic: a.multiple, Target: map[string]float64{}, Now: a.summarise(a.now),
		Unknown: append([]reason{}, a.unknown...), Types: []typeSummary{}, Assumptions: a.assumptions(),
	}
	for _, l := range a.target {
		s.Target[string(l.statistic)+"_s"] = l.seconds
	}
	for _, l := range a.goal.asked.limits {
		if l.Name == throughput.Name {
			s.Target["rate"] = l.Bound
		} else {
			s.Target[l.Name+"_s"] = l.Bound
		}
	}
	o := a.Observed
	if o != nil {
		s.Capture = &captureSummary{o.Engine, o.Date, o.Recorded.Seconds, !a.isPaced, a.check.passes(), a.unsteadiness()}
	}
	if a.stopped {
		s.Now = a.asObserved(s.Now)
		return s
	}
	for _, kind := range a.now.result.Types {
		s.Types = append(s.Types, typeSummary{kind.Name, kind.Throughput.Mean, kind.ReadsPerQuery.Mean, kind.Percentiles.P50, kind.Percentiles.P99})
	}
	capacity, isSettled := a.estimatedCapacity()
	s.Now.Capacity = known(capacity)
	if a.widestScenario() != nil {
		s.Now.CapacityLow, s.Now.CapacityHigh = a.capacityRange(a.scenarios)
	}
	if o != nil && a.disputesTraffic() == nil {
		s.AtTraffic = new(a.summarise(a.atTraffic))
		s.AtTraffic.Capacity = s.Now.Capacity
	}
	if p := a.proposal; p != nil {
		s.Recommended = new(a.summarise(p.trial))
		s.Recommended.IOPS = known(p.iops)
		s.Recommended.Megabytes = known(p.trial.megabytes(p.iops))
		s.Recommended.NewDrive = p.driveIOPS > 0
		s.Recommended.MaxWALBytes = a.maxWALProposed()
		if isSettled {
			s.Recommended.Capacity = known(p.capacity.throughput())
		}
	}
	return s
}

func (a *Advice) summarise(t *trial) serverSummary {
	c := t.config
	s := serverSummary{
		Rate: t.rate(), P50: known(t.latency(p50)), P99: known(t.latency(p99)), IOPS: known(t.iops()), Megabytes: known(t.megabytes(t.iops())),
		PoolBytes: a.bytes(c.Frames), Connections: connectionsOf(c), Cores: c.CPU.Cores, MaxWALBytes: a.maxWALToday(),
	}
	if c.OSCache.Pages == 0 || !a.isGuessed(cacheKey) {
		s.RAMBytes = new(a.bytes(c.Frames + c.OSCache.Pages))
	}
	return s
}

// asObserved puts the capture's own figures in place of those of a simulation that cannot be relied on.
func (a *Advice) asObserved(s serverSummary) serverSummary {
	load := a.Observed.Load
	s.Rate = a.check.readings[0].seen
	s.IOPS = nil
	s.Megabytes = nil
	s.P50 = nil
	s.P99 = nil
	if load.P99 > 0 {
		s.P50 = &load.P50
		s.P99 = &load.P99
	}
	return s
}

func known(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

func (s Summary) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(s)
}
