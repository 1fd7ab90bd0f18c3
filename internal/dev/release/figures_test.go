package release

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// These tests hold the manual's figures to the files that they come from. Those of the validation are held in its own package.

// committedRows returns each row's cells by the names of their columns.
func committedRows(t *testing.T, name string) (rows []map[string]string) {
	t.Helper()
	text, _ := os.ReadFile(filepath.Join(root, "results", "thesis", name))
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(records) < 3 {
		t.Fatalf("%s has %d rows: %v", name, len(records), err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func expectInPage(t *testing.T, page, want string) {
	t.Helper()
	if !strings.Contains(strings.ReplaceAll(readPage(t, page), "**", ""), want) {
		t.Errorf("%s does not say %q", page, want)
	}
}

func TestTheManualHasTheThreeCountsOfTheScorecard(t *testing.T) {
	claims := map[string]int{}
	met := map[string]int{}
	for _, row := range committedRows(t, "scorecard.csv") {
		claims[row["kind"]]++
		if row["verdict"] == "reproduced" {
			met[row["kind"]]++
		}
	}
	count := func(kind string) string { return fmt.Sprintf("%d of %d", met[kind], claims[kind]) }
	want := fmt.Sprintf("%s predictions are reproduced, %s claims used in calibration are met, and %s checks of the inputs pass",
		count("prediction"), count("used in calibration"), count("input or method"))
	expectInPage(t, "README.md", want)
	expectInPage(t, "docs/thesis.md", want)
}

func TestTheManualHasTheErrorsOfTheCurves(t *testing.T) {
	for _, row := range committedRows(t, "errors.csv") {
		if row["use"] == "all" || row["manager"] != "all" || row["figure"] != "all" && row["figure"] != "4.5" {
			continue
		}
		cells := ""
		for _, column := range []string{"median", "p90", "worst"} {
			share, _ := strconv.ParseFloat(row[column], 64)
			cells += fmt.Sprintf("| %.1f%% ", 100*share)
		}
		expectInPage(t, "docs/thesis.md", "| "+row["points"]+" "+cells)
		if row["figure"] == "all" {
			expectInPage(t, "README.md", row["use"]+" on "+cells)
		}
	}
}

func TestTheManualHasHOTsGapsToQLS(t *testing.T) {
	for _, row := range committedRows(t, "findings.csv") {
		if row["claim"] == "8" {
			words := strings.Fields(row["test"])
			mix := words[len(words)-1]
			expectInPage(t, "docs/thesis.md", fmt.Sprintf("| %s | %s | %s |", mix, strings.Fields(row["measured"])[0], row["published"]))
		}
	}
}

func TestTheManualHasTheDiskOperationsOfTable42(t *testing.T) {
	for _, row := range committedRows(t, "table-4.2.csv") {
		cells := ""
		for _, column := range []string{"published_operations", "traced_operations", "simulated_operations"} {
			operations, _ := strconv.ParseFloat(row[column], 64)
			cells += fmt.Sprintf("| %.0f ", operations)
		}
		expectInPage(t, "docs/model.md", cells+"|\n")
	}
}

func TestTheReadmeHasTheSpeedOfReplay(t *testing.T) {
	_, section, _ := strings.Cut(readPage(t, "docs/performance.md"), "\n## Replay\n")
	_, table, _ := strings.Cut(section, "\n|")
	table, _, _ = strings.Cut("|"+table, "\n\n")
	rows := strings.Split(table, "\n")
	column := slices.Index(strings.Split(rows[0], "|"), " Ratio ")
	if column < 0 || len(rows) < 3 {
		t.Fatalf("the first table under Replay has no ratios:\n%s", table)
	}
	var ratios []float64
	for _, row := range rows[2:] {
		ratio, err := strconv.ParseFloat(strings.TrimSpace(strings.Split(row, "|")[column]), 64)
		check(t, err)
		ratios = append(ratios, ratio)
	}
	expectInPage(t, "README.md", fmt.Sprintf("%.2g to %.2g times as fast", slices.Min(ratios), slices.Max(ratios)))
}
