package capture

import (
	"math"
	"strconv"
	"time"
)

// server is what an experiment takes from an observation. A zero time leaves its part of the model off.
type server struct {
	Flush, Read, DeadlockTimeout time.Duration
	Miss, Retry, Switch, Cold    time.Duration // of CPU time
	CachePages                   int           // of the operating system; 0 if the misses went to the drive
	DriveShare                   int           // of the misses, in percent

	WriterDelay             time.Duration
	WriterPages             int
	WriterMultiplier        float64
	Checkpoint              time.Duration
	CheckpointSpread        float64
	IsCheckpointSetByTheLog bool
}

// number returns a setting in seconds, in bytes or as it is, and 0 if it was not captured.
func (o *Observation) number(name string) float64 {
	setting := o.Settings[name]
	value, _ := strconv.ParseFloat(setting.Value, 64)
	units := map[string]float64{"": 1, "ms": 1e-3, "s": 1, "min": 60, "MB": 1 << 20, strconv.Itoa(o.PageSize>>10) + "kB": float64(o.PageSize)}
	return value * units[setting.Unit]
}

// duration keeps three digits.
func duration(seconds float64) time.Duration {
	d := time.Duration(seconds * float64(time.Second))
	return d.Round(time.Duration(math.Pow(10, math.Floor(math.Log10(float64(max(d, 100))))-2)))
}

func (o *Observation) server() server {
	s := server{
		DeadlockTimeout: duration(o.number("deadlock_timeout")), WriterDelay: duration(o.number("bgwriter_delay")),
		WriterPages: int(o.number("bgwriter_lru_maxpages")), WriterMultiplier: o.number("bgwriter_lru_multiplier"),
		CheckpointSpread: o.number("checkpoint_completion_target"), Retry: duration(o.CPU.Retry),
		Switch: duration(o.CPU.Switch), Cold: duration(o.CPU.Cold),
	}
	if o.CPU.Miss != nil {
		s.Miss = duration(*o.CPU.Miss)
	}
	if d := o.Drives; d != nil {
		const some, most = 0.02, 0.5 // fewer sleeps may be on the server's latches
		if s.Flush, s.DriveShare = duration(d.Flush), int(math.Round(100*d.SleptOnMiss)); d.SleptOnMiss >= some {
			s.Read = duration(d.Read)
		}
		if d.SleptOnMiss < most && o.Recorded.Reads > 0 {
			s.CachePages = int(o.number("effective_cache_size")) / o.PageSize
		}
	}
	// The server also begins a checkpoint when the log has grown by this much (CalculateCheckpointSegments).
	interval, room := o.number("checkpoint_timeout"), o.number("max_wal_size")/(1+s.CheckpointSpread)
	if rate := float64(o.Recorded.LogBytes) / o.Recorded.Seconds; room > 0 && rate*interval > room {
		interval, s.IsCheckpointSetByTheLog = room/rate, true
	}
	s.Checkpoint = duration(interval)
	return s
}
