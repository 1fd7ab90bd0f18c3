package report_test

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/sim"
)

// twoQueries has the second query suspended from 1 s until the first ends at 3 s.
func twoQueries() *sim.Timeline {
	return &sim.Timeline{
		Samples: []sim.Sample{
			{Time: 0, Frames: []int{3, 2}, Active: 2, DiskQueue: 2},
			{Time: 2 * time.Second, Frames: []int{7}, Active: 1, Waiting: 1, DiskQueue: 1},
			{Time: 4 * time.Second, Frames: []int{0, 5}, Active: 1, Finished: 1},
		},
		Changes: []sim.Change{
			{Kind: sim.Admitted, Slot: 0, Type: "V"},
			{Kind: sim.Admitted, Slot: 1, Type: "VI"},
			{Time: time.Second, Kind: sim.Suspended, Slot: 1, Type: "VI"},
			{Time: 3 * time.Second, Kind: sim.Finished, Slot: 0, Type: "V"},
			{Time: 3 * time.Second, Kind: sim.Resumed, Slot: 1, Type: "VI"},
		},
	}
}

func TestTimelineShowsWhatWasRecorded(t *testing.T) {
	sweep := sweepOf("")
	sweep.Runs[0].Result.Timeline = twoQueries()
	html, _ := write(t, sweep, t.TempDir())
	wantAll(t, html, "at 0; #1: 3, #2: 2<", "at 2; #1: 7<", "waiting at 2: 1<", "in service at 0: 2<", "suspended at 1: 1<",
		"active at 1: 2; query VI suspended", "active at 3: 2; query VI resumed", "active at 4: 2; query VI still active",
		"with 1.3 active and 1.0 requests at the disk on average, and 1 suspension.")
	if strings.Contains(html, "recorded for the first") {
		t.Error("a whole timeline is said to be cut off")
	}
}

func TestTimelineSaysWhenItIsCutOff(t *testing.T) {
	sweep, timeline := sweepOf(""), twoQueries()
	timeline.Changes = timeline.Changes[:3]
	sweep.Runs[0].Result.Timeline = timeline
	html, _ := write(t, sweep, t.TempDir())
	wantAll(t, html, "recorded for the first 1s only", "active at 1: 1; query V still active")
}

func TestOnlyTheBusiestTimelinesAreDrawn(t *testing.T) {
	sweep := sweepOf("workload.ncq=1,2,3,4,5,6,7,8,9,10,11,12,13")
	for _, run := range sweep.Runs {
		run.Result.Timeline = twoQueries()
	}
	html, files := write(t, sweep, t.TempDir())
	wantAll(t, html, "Of 13 timelines, only the 12")
	if names := strings.Join(files, " "); strings.Count(names, "timeline-") != 12 || strings.Contains(names, "qls-1.") {
		t.Errorf("want all timelines but that of ncq 1, got %s", names)
	}
}
