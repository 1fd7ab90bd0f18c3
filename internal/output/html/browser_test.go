//go:build integration

package html_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/dev/browsertest"
)

func saved(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := everyBlock(text).Save(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestIntegrationEveryBlockInABrowser(t *testing.T) {
	for name, text := range map[string]string{
		"plain":    "Some plain words",
		"markup":   `</title></svg><script>console.error("ran")</script>`,
		"unbroken": strings.Repeat("long_name/", 30),
	} {
		t.Run(name, func(t *testing.T) { browsertest.Check(t, saved(t, text)) })
	}
}

func TestIntegrationHovering(t *testing.T) {
	tab := browsertest.Open(t, saved(t, "mine"))
	var tip string
	tab.Hover(`.wide [data-series="qls"] circle`)
	if tab.Eval(`document.querySelector(".tip:not([hidden])").textContent`, &tip); tip != "qls at 1: 0.24" {
		t.Errorf("over a point the page shows %q", tip)
	}
	var dimmed []string
	tab.Hover(".legend svg")
	tab.Eval(`[...document.querySelectorAll(".wide .dimmed")].map(series => series.dataset.series)`, &dimmed)
	if strings.Join(dimmed, " ") != "mine" {
		t.Errorf("over the legend's qls the page dims %q", dimmed)
	}
	if faults := tab.Faults(); len(faults) > 0 {
		t.Error(faults)
	}
}

func TestIntegrationPlotsStayLegibleOnAPhone(t *testing.T) {
	tab := browsertest.Open(t, saved(t, "mine"))
	tab.Resize(browsertest.Phone)
	var scales []float64
	tab.Eval(`[...document.querySelectorAll(".panels svg")].filter(svg => svg.checkVisibility())
		.map(svg => svg.getBoundingClientRect().width / svg.viewBox.baseVal.width)`, &scales)
	if len(scales) != 4 || slices.Min(scales) < 0.9 {
		t.Errorf("panels are shown at scales %v, want four at 0.9 or more", scales)
	}
}
