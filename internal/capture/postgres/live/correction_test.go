package live

import (
	"slices"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestUnseenThinkTimeIsNoRoundTrip(t *testing.T) {
	roundTrip := trace.Event{Op: trace.Pause, Page: 50, CPU: 20}
	tx := transaction{events: []trace.Event{roundTrip}}
	tx.addThinkTime(30_000)
	if want := []trace.Event{{Op: trace.Pause, Page: 30_000}, roundTrip}; !slices.Equal(tx.events, want) {
		t.Errorf("got %+v", tx.events)
	}
}
