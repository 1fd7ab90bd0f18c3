//go:build integration

package cli_test

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/cli"
	"github.com/dbsim/dbsim/internal/dev/browsertest"
)

const quickRun = "run m1 --set statistics.precision=10% "

// pages are commands, separated by semicolons. The last gets --out, and must write a page with a plot.
var pages = map[string]string{
	"run":       quickRun + "--set workload.ncq=1,2,4,8,16,32",
	"panels":    quickRun + "--set workload.ncq=1,4,16 --set workload.mix=M1,M3 --set workload.sharing=none,full",
	"bars":      quickRun + "--set workload.ncq=8",
	"timeline":  quickRun + "--set workload.ncq=16 --set buffer.manager=clock --set load_control.rule=none,feedback --timeline 2m",
	"report":    quickRun + "--set workload.ncq=1,4 --out first; report first",
	"reproduce": "reproduce --set statistics.warm_up=10 --set statistics.batches=5 --set statistics.batch_queries=6 --set statistics.max_queries=30",
	"replay":    "trace gen zipf --set references=20000 --out zipf.txt; replay zipf.txt --policy all",
	"analyze":   "trace gen V --out v.dbsim; trace gen zipf --set references=20000 --out zipf.txt; analyze v.dbsim zipf.txt",
}

func TestIntegrationPages(t *testing.T) {
	for name, commands := range pages {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for command := range strings.SplitSeq(commands+" --out out", ";") {
				var stderr strings.Builder
				if code := cli.Run(t.Context(), strings.Fields(command), nil, io.Discard, &stderr); code != 0 {
					t.Fatalf("dbsim %s: exit code %d\n%s", command, code, &stderr)
				}
			}
			var points int
			tab := browsertest.Check(t, filepath.Join("out", "report.html"))
			if tab.Eval(`document.querySelectorAll(".panels svg title").length`, &points); points == 0 {
				t.Error("the page has no plotted point")
			}
		})
	}
}
