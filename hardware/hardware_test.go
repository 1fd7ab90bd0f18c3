package hardware

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"
)

func drive(t *testing.T, d Disk) *Drive {
	t.Helper()
	drives, err := NewDrives(d, 64, 1, "disk")
	if err != nil {
		t.Fatal(err)
	}
	return drives[0]
}

// rate keeps so many requests outstanding, and returns how many finish in a second.
func rate(d *Drive, depth int, request Request) float64 {
	type running struct {
		end time.Duration
		id  int32
	}
	const operations = 100_000
	var now time.Duration
	var under []running
	for request.ID = 0; int(request.ID) < depth; request.ID++ {
		d.Submit(request)
	}
	for range operations {
		for d.CanStart() {
			r, service := d.Start(now)
			under = append(under, running{now + service, r.ID})
		}
		slices.SortFunc(under, func(a, b running) int { return int(a.end - b.end) })
		now, request.ID, under = under[0].end, under[0].id, under[1:]
		d.Finish()
		d.Submit(request)
	}
	return operations / now.Seconds()
}

func TestPresetsGiveTheirRatedFigures(t *testing.T) {
	disks := map[string]Disk{}
	for _, preset := range Disks() {
		disks[preset.Name] = preset.Model
	}
	read, write := Request{Pages: 1}, Request{Pages: 1, Write: true}
	for _, c := range []struct {
		disk            string
		depth           int
		request         Request
		want, tolerance float64
	}{
		{"fujitsu-eagle", 1, read, 1 / 0.0276, 0.01},
		{"hdd", 4, read, 1 / (0.0074 + 0.00416), 0.01}, {"hdd", 4, write, 1 / (0.0082 + 0.00416), 0.01},
		{"sata-ssd", 1, read, 13_000, 0.001}, {"sata-ssd", 1, write, 36_000, 0.001}, {"sata-ssd", 32, read, 98_000, 0.08},
		{"sata-ssd", 32, Request{Pages: 32}, 560e6 / (32 * 4096), 0.001}, // all channels share the link
		{"nvme", 1, read, 17_000, 0.001}, {"nvme", 1, write, 54_000, 0.001}, {"nvme", 32, read, 500_000, 0.02},
	} {
		if got := rate(drive(t, disks[c.disk]), c.depth, c.request); math.Abs(got-c.want) > c.tolerance*c.want {
			t.Errorf("%+v: %.0f operations a second", c, got)
		}
	}
}

func TestSeekCurveMeetsItsThreeFigures(t *testing.T) {
	curve, err := eagle.seekCurve()
	if err != nil {
		t.Fatal(err)
	}
	var sum time.Duration
	for from := range curve {
		for to := range curve {
			sum += curve[max(from-to, to-from)]
		}
	}
	got := []time.Duration{curve[0], curve[1], (sum / (842 * 841)).Round(time.Microsecond), curve[841].Round(time.Microsecond)}
	if !slices.Equal(got, []time.Duration{0, 5 * time.Millisecond, 18 * time.Millisecond, 35 * time.Millisecond}) || !slices.IsSorted(curve) {
		t.Error(got)
	}
	odd := eagle
	if odd.MeanSeek = 6 * time.Millisecond; odd.Check() == nil {
		t.Error("a curve that falls is accepted")
	}
}

func TestDelayedWritesWaitForAnIdleDrive(t *testing.T) {
	d := drive(t, Disk{})
	d.Delay(1)
	d.Delay(2)
	d.Submit(Request{ID: 3})
	d.Submit(Request{ID: 4})
	d.Withdraw(1)
	var order []int32
	for d.CanStart() {
		r, _ := d.Start(0)
		if order = append(order, r.ID); d.CanStart() {
			t.Error("one channel serves two requests")
		}
		d.Finish()
	}
	if !slices.Equal(order, []int32{3, 4, 2}) {
		t.Error(order)
	}
}

func ExampleDisk_MeanService() {
	for _, disk := range Disks() {
		fmt.Println(disk.Name, disk.Model.MeanService(false).Round(10*time.Microsecond))
	}
	// Output:
	// fujitsu-eagle 27.76ms
	// hdd 11.58ms
	// sata-ssd 80µs
	// nvme 60µs
	// cloud-ssd 1.03ms
}
