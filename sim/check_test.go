package sim

import (
	"strings"
	"testing"
)

func TestConfigsThatCannotRunAreRefused(t *testing.T) {
	thesis, plain := m1(t), workloadOf(t, nil, writesOf(5, ms, false))
	for want, config := range map[string]Config{
		"query VI needs 25 frames under qls": {Workload: thesis, NCQ: 1, Manager: "qls", Frames: 24},
		"query VI needs 24 frames under hot": {Workload: thesis, NCQ: 1, Manager: "hot", Frames: 23},
		"give it 6 or more":                  {Workload: plain, NCQ: 1, Manager: "lru", Frames: 5, Writes: Writes{DBCache: true}},
		"query a has none":                   {Workload: plain, NCQ: 1, Manager: "qls", Frames: 50},
		"use it with replay":                 {Workload: plain, NCQ: 1, Manager: "opt", Frames: 50},
		`did you mean "clock"`:               {Workload: plain, NCQ: 1, Manager: "clok", Frames: 50},
		"under 1ns":                          {Workload: workloadOf(t, nil, scanOf(5, 0)), NCQ: 1, Manager: "lru", Frames: 50},
		"set only one":                       {Workload: plain, NCQ: 1, Manager: "lru", Frames: 50, ThinkTime: ms, ArrivalRate: 1},
	} {
		if err := config.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
