package hardware

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
)

// Disk describes a set of equal drives over which pages are striped. An
// operation takes a seek, a rotational delay, a latency and a transfer; a drive
// leaves at zero what it lacks. The zero Disk is one Fujitsu Eagle.
type Disk struct {
	Count    int // drives; default 1
	Channels int // the queue depth: operations that one drive serves at once; default 1

	// The head goes to a random cylinder for every operation. The time to get
	// there follows a curve through these three figures; without MaxSeek it grows
	// with the square root of the distance.
	MinSeek, MeanSeek, MaxSeek time.Duration
	Cylinders                  int // default 4096; more would hardly change the seek times
	RPM                        float64
	// Before a write the head must settle more exactly. Either of these that is 0 is as for a read.
	MinWriteSeek, MeanWriteSeek time.Duration

	ReadLatency, WriteLatency time.Duration
	// TransferRate is in megabytes (10^6 bytes) a second, for all channels of a
	// drive together. At 0, transfers take no time.
	TransferRate float64
	PageSize     int // bytes; default 4096
	// IOPS caps the operations that a drive starts in a second, as a cloud volume does. 0 is no cap.
	IOPS float64

	// Exponential replaces each service time with an exponential one of the same
	// mean, as queueing theory assumes.
	Exponential bool
}

// Limits on a Disk.
const (
	MaxDisks     = 1024
	MaxChannels  = 4096
	MaxCylinders = 1_000_000
)

// WithDefaults gives the zero Disk, and the zero fields of any other, their defaults.
func (d Disk) WithDefaults() Disk {
	if d == (Disk{}) {
		d = eagle
	}
	d.Count, d.Channels = cmp.Or(d.Count, 1), cmp.Or(d.Channels, 1)
	d.Cylinders, d.PageSize = cmp.Or(d.Cylinders, 4096), cmp.Or(d.PageSize, 4096)
	return d
}

// Check reports what is wrong with the disk, if anything.
func (d Disk) Check() error {
	d = d.WithDefaults()
	switch {
	case d.Count < 1 || d.Count > MaxDisks:
		return fmt.Errorf("the number of disks must be from 1 to %d", MaxDisks)
	case d.Channels < 1 || d.Channels > MaxChannels:
		return fmt.Errorf("the number of channels (the queue depth) must be from 1 to %d", MaxChannels)
	case d.Cylinders < 4 || d.Cylinders > MaxCylinders:
		return fmt.Errorf("the number of cylinders must be from 4 to %d", MaxCylinders)
	case min(d.MinSeek, d.MeanSeek, d.MaxSeek, d.MinWriteSeek, d.MeanWriteSeek, d.ReadLatency, d.WriteLatency) < 0 || d.PageSize < 0:
		return errors.New("a disk's times and page size cannot be negative")
	case d.RPM != 0 && !(d.RPM >= 1), d.TransferRate != 0 && !(d.TransferRate >= 1e-3):
		return errors.New("a disk needs 1 rpm or more and 0.001 MB/s or more; 0 leaves either out")
	case d.IOPS != 0 && !(d.IOPS >= 1):
		return errors.New("a disk needs 1 operation a second (IOPS) or more; 0 is no cap")
	case min(d.MeanService(false), d.MeanService(true)) == 0:
		return errors.New("the disk takes no time at all; give it a seek time, a latency or a transfer rate")
	}
	if _, err := d.seekCurve(); err != nil {
		return err
	}
	if _, err := d.writing().seekCurve(); err != nil {
		return fmt.Errorf("for writes, %w", err)
	}
	return nil
}

// writing returns the disk with the seek times of a write. The full stroke grows by as much as the mean does.
func (d Disk) writing() *Disk {
	mean := cmp.Or(d.MeanWriteSeek, d.MeanSeek)
	if d.MaxSeek > 0 {
		d.MaxSeek += mean - d.MeanSeek
	}
	d.MinSeek = cmp.Or(d.MinWriteSeek, d.MinSeek)
	d.MeanSeek = mean
	return &d
}

// MeanService returns the mean time to read or write one page on an idle drive.
func (d Disk) MeanService(write bool) time.Duration {
	d = d.WithDefaults()
	if write {
		d = *d.writing()
	}
	// One time in Cylinders, the head is already in place.
	seek := d.MeanSeek - d.MeanSeek/time.Duration(d.Cylinders)
	return seek + d.revolution()/2 + d.latency(write) + d.transfer()
}

func (d *Disk) latency(write bool) time.Duration {
	if write {
		return d.WriteLatency
	}
	return d.ReadLatency
}

func (d *Disk) revolution() time.Duration {
	if d.RPM == 0 {
		return 0
	}
	return time.Duration(float64(time.Minute) / d.RPM)
}

func (d *Disk) transfer() time.Duration {
	if d.TransferRate == 0 {
		return 0
	}
	return time.Duration(float64(d.PageSize) / d.TransferRate * float64(time.Microsecond))
}

// seekCurve returns the seek time by distance. It is min + a*sqrt(x) + b*x for a
// share x of the full stroke: the arm accelerates, then coasts. The mean is over
// all pairs of different cylinders, as drive makers define it.
func (d *Disk) seekCurve() ([]time.Duration, error) {
	if d.MinSeek+d.MeanSeek+d.MaxSeek == 0 {
		return nil, nil
	}
	n := d.Cylinders
	share := func(distance int) float64 { return float64(distance-1) / float64(n-2) }
	// The conversions around products keep a compiler from fusing them, which would change the last bit.
	var meanRoot, meanShare float64
	for distance := 1; distance < n; distance++ {
		weight := 2 * float64(n-distance) / (float64(n) * float64(n-1))
		meanRoot += float64(weight * math.Sqrt(share(distance)))
		meanShare += float64(weight * share(distance))
	}
	mean := float64(d.MeanSeek - d.MinSeek)
	span := float64(d.MaxSeek - d.MinSeek)
	a := mean / meanRoot
	b := 0.0
	if d.MaxSeek > 0 {
		a = (mean - float64(span*meanShare)) / (meanRoot - meanShare)
		b = span - a
	}
	if a < 0 || a/2+b < 0 {
		return nil, fmt.Errorf("no rising seek curve has a minimum of %v, a mean of %v and a maximum of %v; "+
			"put the mean 35%% to 70%% of the way from minimum to maximum, or set the maximum to 0 to have it derived", d.MinSeek, d.MeanSeek, d.MaxSeek)
	}
	curve := make([]time.Duration, n)
	for distance := 1; distance < n; distance++ {
		x := share(distance)
		curve[distance] = d.MinSeek + time.Duration(float64(a*math.Sqrt(x))+float64(b*x))
	}
	return curve, nil
}
