package capture

import (
	"fmt"
	"strconv"
)

// Origin says how far a setting can be relied on.
type Origin int

// The origins.
const (
	OriginDefault Origin = iota // neither the capture nor the user speaks of it
	OriginGiven                 // by the user, or by the server's configuration
	OriginMeasured
	OriginGuessed
)

// Choice is the value that a capture's experiment has for a key, or "" if it leaves the key to a preset.
type Choice struct {
	Value  string
	Origin Origin
}

// Choices has the keys that a capture measures or guesses. The observation is nil unless a running server was captured.
// They are worked out again, and not stored, so that the captures of every release have them.
func Choices(o *Observation) map[string]Choice {
	guess := Choice{Origin: OriginGuessed}
	choices := map[string]Choice{
		"hardware.disk": {"nvme", OriginGuessed}, "hardware.channels": guess, "hardware.read_latency": guess, "hardware.write_latency": guess,
	}
	if o == nil {
		choices["hardware.cores"] = Choice{"4", OriginGuessed}
		choices["writes.log_flush"] = Choice{"1ms", OriginGuessed}
		choices["writes.max_age"] = Choice{"1ms", OriginGuessed}
		return choices
	}
	s := o.server()
	choices["hardware.quantum"] = Choice{spell(o.Quantum()), OriginGuessed}
	choices["hardware.traced_cpu_util"] = Choice{fmt.Sprint(o.CPUUtil()), OriginMeasured}
	choices["hardware.idle_slowdown"] = Choice{fmt.Sprint(o.IdleSlowdown()), OriginGuessed}
	choices["workload.switch_cpu"] = Choice{Spell(o.CPU.Switch), OriginMeasured}
	choices["workload.retry_cpu"] = Choice{spell(s.Retry), OriginMeasured}
	choices["buffer.miss_cpu"] = Choice{spell(s.Miss), OriginMeasured}
	choices["buffer.cold_cpu"] = Choice{Spell(o.CPU.Cold), OriginMeasured}
	choices["writes.log_flush"] = Choice{spell(s.Flush), OriginMeasured}
	choices["buffer.os_cache"] = Choice{strconv.Itoa(s.CachePages), OriginGuessed}
	if s.CachePages == 0 && o.Recorded.Reads > 0 {
		choices["buffer.os_cache"] = Choice{"0", OriginMeasured}
	}
	if s.Read > 0 {
		choices["hardware.read_latency"] = Choice{spell(s.Read), OriginMeasured}
		choices["hardware.write_latency"] = Choice{spell(s.Read), OriginGuessed}
	}
	if s.IsReadGuessed {
		choices["hardware.read_latency"] = Choice{spell(s.Read), OriginGuessed}
	}
	if s.Write > 0 {
		choices["hardware.write_latency"] = Choice{spell(s.Write), OriginMeasured}
	}
	if s.Depth > 0 {
		choices["hardware.channels"] = Choice{strconv.Itoa(s.Depth), OriginMeasured}
	}
	o.addLoadChoices(choices)
	if w := s.WAL; w.ChangeBytes > 0 {
		image := Choice{fmt.Sprint(w.ImageBytes), OriginMeasured}
		if w.IsImageGuessed {
			image.Origin = OriginGuessed
		}
		choices["writes.wal_image_bytes"] = image
		choices["writes.wal_change_bytes"] = Choice{fmt.Sprint(w.ChangeBytes), OriginMeasured}
	}
	if s.IsCheckpointSetByTheLog {
		choices["writes.checkpoint_interval"] = Choice{spell(s.Checkpoint), OriginMeasured}
	}
	return choices
}

func (o *Observation) addLoadChoices(choices map[string]Choice) {
	clients := "workload."
	for _, class := range o.Classes {
		clients = "workload.classes." + ClientsClass + "."
		prefix := "workload.classes." + string(class.Name)
		choices[prefix+".ncq"] = Choice{strconv.Itoa(class.Users), OriginMeasured}
		choices[prefix+".think_time"] = Choice{Spell(class.ThinkTime), OriginMeasured}
	}
	if o.Load.Kind == Open {
		choices[clients+"arrival_rate"] = Choice{spellRate(o.Load.Rate), OriginMeasured}
	}
}
