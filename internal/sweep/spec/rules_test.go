package spec_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
)

func TestRulesThatShareAParametersNameKeepTheirOwnMeaning(t *testing.T) {
	for section, want := range map[string]string{
		"rule: [static, outside]":                  "map[limit:4] map[interval:auto limit:2.5]",
		"rule: [static, outside], limit: 3":        "map[limit:3] map[interval:auto limit:3]",
		"rule: outside, limit: [0.5, 1]":           "map[interval:auto limit:0.5] map[interval:auto limit:1]",
		"rule: outside, interval: never":           "map[interval:never limit:2.5]",
		"rule: none, limit: 0.5":                   "map[]",
		"rule: [static, outside], limit: 0.5":      "whole number",
		"rule: [feedback, outside], interval: 5ms": "never",
	} {
		plan, err := sweeptest.TryPlan(t, "load_control: {"+section+"}")
		if err != nil {
			if strings.HasPrefix(want, "map") || !strings.Contains(err.Error(), want) {
				t.Errorf("%s gave %v, want %s", section, err, want)
			}
			continue
		}
		var got []string
		for _, config := range plan.Configs {
			got = append(got, fmt.Sprint(config.LoadControlParams))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gave %s, want %s", section, got, want)
		}
	}
}

func TestTheSchemaHasBothMeaningsOfAName(t *testing.T) {
	if want := "load_control.rule static (default 4). Or: unused; only with load_control.rule outside (default 2.5)"; !strings.Contains(string(spec.Schema()), want) {
		t.Errorf("it lacks %q", want)
	}
}

func TestAPresetsWriteSeeksGoWithItsReadSeeks(t *testing.T) {
	for sets, want := range map[string]time.Duration{
		"": 800 * time.Microsecond, "hardware.mean_seek=4ms": 0, "hardware.mean_write_seek=5ms hardware.mean_seek=4ms": time.Millisecond,
	} {
		disk := sweeptest.MustPlan(t, "hardware.disk: hdd\nworkload.mix: I", strings.Fields(sets)...).Configs[0].Disk
		if more := (disk.MeanService(true) - disk.MeanService(false)).Round(10 * time.Microsecond); more != want {
			t.Errorf("with %q a write takes %v more than a read, want %v", sets, more, want)
		}
	}
}
