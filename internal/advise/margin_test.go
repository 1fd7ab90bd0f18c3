package advise

import (
	"testing"

	"github.com/dbsim/dbsim/internal/dev/validate/results"
)

func TestTheMarginCoversTheMeasuredError(t *testing.T) {
	rows, err := results.Read("../../docs/validation.csv")
	if err != nil {
		t.Fatal(err)
	}
	measured := margin{results.Margin(rows, results.Throughput, results.Capacity), results.Margin(rows, results.P99)}
	if validated.traffic < measured.traffic-1e-9 || validated.latency < measured.latency-1e-9 {
		t.Errorf("the margin is %+v, and validation.csv gives %+v", validated, measured)
	}
}
