package output_test

import (
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/output"
)

func TestExperimentName(t *testing.T) {
	for name, want := range map[string]string{
		"m1-no-sharing": "m1-no-sharing", "fig 4.4 é": "fig-4.4-é", "../../etc/x": "etc-x", `C:\x`: "C-x", "..": "experiment",
		"<script>": "script", "=1+1": "1-1", "-rf": "rf", "NUL": "_NUL", strings.Repeat("x", 300): strings.Repeat("x", 60),
	} {
		if got := output.ExperimentName(name); got != want {
			t.Errorf("%q gave %q, want %q", name, got, want)
		}
	}
}
