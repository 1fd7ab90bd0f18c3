package hardware

import "time"

// Preset is a named piece of hardware. docs/hardware.md gives the source of each.
type Preset[T CPU | Disk] struct {
	Name, Summary string
	Model         T
}

var eagle = Disk{
	MinSeek: 5 * time.Millisecond, MeanSeek: 18 * time.Millisecond, MaxSeek: 35 * time.Millisecond,
	Cylinders: 842, RPM: 3961, TransferRate: 1.859,
}

// CPUs lists the named CPUs, the default first.
func CPUs() []Preset[CPU] {
	return []Preset[CPU]{
		{"vax-11/750", "the machine that the thesis queries are timed for", CPU{}.WithDefaults()},
		{"as-traced", "the machine that your trace's CPU times are for, with Linux's time slice", CPU{Quantum: 3 * time.Millisecond}.WithDefaults()},
	}
}

// Disks lists the named disks, the default first.
func Disks() []Preset[Disk] {
	hardDisk := Disk{
		MinSeek: 230 * time.Microsecond, MeanSeek: 7400 * time.Microsecond, RPM: 7200, TransferRate: 255,
		MinWriteSeek: 320 * time.Microsecond, MeanWriteSeek: 8200 * time.Microsecond,
	}
	cloud := Disk{Channels: 64, ReadLatency: time.Millisecond, WriteLatency: time.Millisecond, TransferRate: 131.072, IOPS: 3000}
	return []Preset[Disk]{
		{"fujitsu-eagle", "Fujitsu M2351A, the disk of the thesis", eagle.WithDefaults()},
		{"hdd", "7,200 rpm hard disk (Ultrastar DC HC310)", hardDisk.WithDefaults()},
		{"sata-ssd", "SATA flash drive (Samsung 870 EVO)", flash(13_000, 36_000, 98_000, 560)},
		{"nvme", "NVMe flash drive (Samsung 980, 1 TB)", flash(17_000, 54_000, 500_000, 3500)},
		{"cloud-ssd", "cloud block volume, capped at 3,000 IOPS (Amazon EBS gp3)", cloud.WithDefaults()},
	}
}

// flash derives a drive from its rated 4 KiB IOPS: reads and writes at queue depth 1, and
// reads at depth 32. The ratio of the two read rates is how many operations it serves at once.
func flash(reads, writes, peakReads int, megabytesPerSecond float64) Disk {
	d := Disk{Channels: peakReads / reads, TransferRate: megabytesPerSecond}.WithDefaults()
	d.ReadLatency = time.Second/time.Duration(reads) - d.transfer()
	d.WriteLatency = time.Second/time.Duration(writes) - d.transfer()
	return d
}
