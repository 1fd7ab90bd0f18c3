package main

import (
	"io"
	"maps"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/internal/thesis/published"
)

func TestTheSearchSeesOnlyM1AndM3WithoutFeedback(t *testing.T) {
	if len(targets()) == 0 {
		t.Fatal("it sees nothing")
	}
	for _, p := range targets() {
		if p.Mix != "M1" && p.Mix != "M3" || p.Figure != "4.4" && p.Figure != "4.6" || p.LoadControl != "none" {
			t.Fatalf("it sees %+v", p)
		}
	}
}

func TestEveryDefaultIsAmongTheValuesTried(t *testing.T) {
	start, err := defaults(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range choices {
		if !slices.Contains(c.values, start[c.key]) {
			t.Errorf("%s is %s", c.key, start[c.key])
		}
	}
}

func TestASettingMustEarnItsPlace(t *testing.T) {
	onOff := []string{"off", "on"}
	among := []choice{{"useful with the last", onOff}, {"idle", onOff}, {"useful", onOff}}
	start := settings{"useful with the last": "off", "idle": "on", "useful": "off"}
	best, err := descend(io.Discard, among, start, func(s settings) (outcome, error) {
		size := 0.1
		if s["idle"] == "on" {
			size -= 0.0001
		}
		if s["useful"] == "on" {
			if size -= 0.02; s["useful with the last"] == "on" {
				size -= 0.02
			}
		}
		return outcome{errors: published.Summary{MeanSize: size}}, nil
	})
	if want := (settings{"useful with the last": "on", "idle": "off", "useful": "on"}); err != nil || !maps.Equal(best, want) {
		t.Errorf("got %v, %v", best, err)
	}
}
