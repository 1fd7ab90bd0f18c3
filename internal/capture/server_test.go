package capture

import (
	"testing"
	"time"
)

func TestAnExperimentTakesTheServersSettings(t *testing.T) {
	miss := 7.004e-6
	o := &Observation{
		PageSize: 8192, CPU: CPUCosts{Miss: &miss}, Drives: &Drives{Flush: 0.003012, Read: 0.002, SleptOnMiss: 0.9},
		Recorded: Recorded{Seconds: 10, Work: Work{Reads: 5, LogBytes: 10 << 20}},
		Settings: map[string]Setting{
			"deadlock_timeout": {"1000", "ms"}, "bgwriter_delay": {"200", "ms"}, "bgwriter_lru_maxpages": {Value: "100"},
			"bgwriter_lru_multiplier": {Value: "2"}, "checkpoint_timeout": {"300", "s"}, "checkpoint_completion_target": {Value: "0.5"},
			"max_wal_size": {"1500", "MB"}, "effective_cache_size": {"524288", "8kB"},
		},
	}
	want := server{
		Flush: 3010 * time.Microsecond, Read: 2 * time.Millisecond, DriveShare: 90, Miss: 7 * time.Microsecond, DeadlockTimeout: time.Second,
		WriterDelay: 200 * time.Millisecond, WriterPages: 100, WriterMultiplier: 2, Checkpoint: 5 * time.Minute, CheckpointSpread: 0.5,
	}
	if got := o.server(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	o.Drives.SleptOnMiss, o.Recorded.LogBytes = 0.01, 100<<20
	want.DriveShare = 1
	want.Read, want.CachePages, want.Checkpoint, want.IsCheckpointSetByTheLog = 0, 524288, 100*time.Second, true
	if got := o.server(); got != want {
		t.Errorf("cached and with much log: got %+v, want %+v", got, want)
	}
	o.Drives.SleptOnMiss, want.DriveShare, want.Read = 0.3, 30, 2*time.Millisecond
	if got := o.server(); got != want {
		t.Errorf("partly cached: got %+v, want %+v", got, want)
	}
}
