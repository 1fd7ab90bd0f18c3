//go:build integration && linux

package disktiming

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"
)

func fio(t *testing.T, folder string, args ...string) float64 {
	t.Helper()
	out, err := exec.Command("fio", append([]string{
		"--name=t", "--directory=" + folder, "--filename=t", "--size=64m", "--direct=1", "--bs=8k", "--time_based", "--runtime=500ms",
		"--ioengine=psync", "--overwrite=1", "--group_reporting", "--thread", "--output-format=json",
	}, args...)...).Output()
	var report struct {
		Jobs []struct{ Read, Write struct{ IOPS float64 } }
	}
	if err != nil || json.Unmarshal(out, &report) != nil {
		t.Fatalf("this test needs fio: %v\n%s", err, out)
	}
	return report.Jobs[0].Read.IOPS + report.Jobs[0].Write.IOPS
}

// A shared machine's drive changes from one second to the next, so the two take turns, and the best of each counts.
func TestIntegrationAgainstFio(t *testing.T) {
	folder := t.TempDir()
	jobs := [][]string{
		{"--rw=randread"}, {"--rw=randread", "--numjobs=32"}, {"--rw=read", "--bs=1m", "--ioengine=libaio", "--iodepth=4"},
		{"--rw=write", "--fdatasync=1"}, {"--rw=randwrite"},
	}
	ours, theirs := make([]float64, len(jobs)), make([]float64, len(jobs))
	for range 3 {
		r, err := Measure(t.Context(), Request{Folder: folder, FileSize: 64 << 20, PageSize: 8192, Each: 500 * time.Millisecond, Progress: func(int, int) {}})
		if err != nil {
			t.Fatal(err)
		}
		for i, rate := range []float64{r.Reads, r.DeepReads, r.Blocks, r.Flushes, r.Writes} {
			ours[i], theirs[i] = max(ours[i], rate), max(theirs[i], fio(t, folder, jobs[i]...))
		}
	}
	for i, job := range jobs {
		t.Logf("%v: %.0f a second, and fio %.0f", job, ours[i], theirs[i])
		if ours[i] > 3*theirs[i] || theirs[i] > 3*ours[i] {
			t.Errorf("%v: they differ more than threefold", job)
		}
	}
	if left, _ := os.ReadDir(folder); slices.ContainsFunc(left, func(e os.DirEntry) bool { return e.Name() != "t" }) {
		t.Errorf("left behind: %v", left)
	}
}
