package spec

import (
	"strings"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

// asPreset leaves a figure as hardware.cpu or hardware.disk has it.
const asPreset = "preset"

func hardwareKeys() []Key {
	count := func(name, help string, least, most float64, field func(*sim.Config) *int) Key {
		spec := param.Spec{Name: name, Help: help, Kind: param.Count, Min: least, Max: most}
		return override(spec, func(c *sim.Config, v param.Value) { *field(c) = v.Int() })
	}
	number := func(name, help string, least, most float64, field func(*sim.Config) *float64) Key {
		spec := param.Spec{Name: name, Help: help, Kind: param.Number, Min: least, Max: most}
		return override(spec, func(c *sim.Config, v param.Value) { *field(c) = v.Float() })
	}
	duration := func(name, help string, least time.Duration, field func(*sim.Config) *time.Duration) Key {
		spec := param.Spec{Name: name, Help: help, Kind: param.Duration, Min: float64(least), Max: float64(time.Hour)}
		return override(spec, func(c *sim.Config, v param.Value) { *field(c) = v.Duration() })
	}
	// A preset's write seeks belong to its read seeks, and go when one of those is changed.
	seek := func(name, help string, field func(*hardware.Disk) *time.Duration) Key {
		return duration(name, help, 0, func(c *sim.Config) *time.Duration {
			c.Disk.MinWriteSeek, c.Disk.MeanWriteSeek = 0, 0
			return field(&c.Disk)
		})
	}
	return []Key{
		presetKey("cpu", "named CPU, whose figures the next three keys override", hardware.CPUs(), func(c *sim.Config) *hardware.CPU { return &c.CPU }),
		count("cores", "number of cores", 1, hardware.MaxCores, func(c *sim.Config) *int { return &c.CPU.Cores }),
		number("cpu_speed", "speed relative to the machine that the queries' CPU times are for", 1e-3, 1e6, func(c *sim.Config) *float64 { return &c.CPU.Speed }),
		duration("quantum", "time slice of the round-robin scheduler", time.Microsecond, func(c *sim.Config) *time.Duration { return &c.CPU.Quantum }),

		presetKey("disk", "named drive, or a .yaml file from measure-disk, whose figures the keys below override", hardware.Disks(), func(c *sim.Config) *hardware.Disk { return &c.Disk }),
		count("disks", "number of drives, over which pages are striped", 1, hardware.MaxDisks, func(c *sim.Config) *int { return &c.Disk.Count }),
		count("channels", "queue depth: the operations that one drive serves at once", 1, hardware.MaxChannels, func(c *sim.Config) *int { return &c.Disk.Channels }),
		seek("min_seek", "seek time to the next cylinder", func(d *hardware.Disk) *time.Duration { return &d.MinSeek }),
		seek("mean_seek", "mean seek time", func(d *hardware.Disk) *time.Duration { return &d.MeanSeek }),
		seek("max_seek", "seek time of a full stroke; 0s has it derived", func(d *hardware.Disk) *time.Duration { return &d.MaxSeek }),
		duration("min_write_seek", "min_seek of a write; 0s is as for a read", 0, func(c *sim.Config) *time.Duration { return &c.Disk.MinWriteSeek }),
		duration("mean_write_seek", "mean_seek of a write; 0s is as for a read", 0, func(c *sim.Config) *time.Duration { return &c.Disk.MeanWriteSeek }),
		count("cylinders", "number of cylinders", 4, hardware.MaxCylinders, func(c *sim.Config) *int { return &c.Disk.Cylinders }),
		number("rpm", "revolutions a minute; 0 is no rotational delay", 0, 1e6, func(c *sim.Config) *float64 { return &c.Disk.RPM }),
		duration("read_latency", "fixed time of a read", 0, func(c *sim.Config) *time.Duration { return &c.Disk.ReadLatency }),
		duration("write_latency", "fixed time of a write", 0, func(c *sim.Config) *time.Duration { return &c.Disk.WriteLatency }),
		number("transfer_rate", "megabytes (10^6 bytes) a second for one drive; 0 is no transfer time", 0, 1e9, func(c *sim.Config) *float64 { return &c.Disk.TransferRate }),
		number("iops", "cap on the operations that one drive starts in a second; 0 is none", 0, 1e9, func(c *sim.Config) *float64 { return &c.Disk.IOPS }),
		pageSizeKey(),
		{
			Spec: param.Spec{Name: "hardware.exponential", Help: "draw each disk service time from an exponential distribution of the same mean", Kind: param.Switch, Default: "false"},
			set:  func(c *sim.Config, v param.Value) { c.Disk.Exponential = v.Bool() },
		},
	}
}

func pageSizeKey() Key {
	const sector = 512
	spec := param.Spec{Name: "page_size", Help: "bytes that the drive transfers for a page, such as 8192 or 8KB", Kind: param.Count, Bytes: true, Min: 1, Max: 1 << 30}
	key := override(spec, func(c *sim.Config, v param.Value) { c.Disk.PageSize = v.Int() })
	plain := key
	key.read = func(node *yamlnode.Node) ([]param.Value, error) {
		first, _, _ := strings.Cut(node.Text, "..")
		if bare, err := (param.Spec{Kind: param.Count, Min: 1, Max: sector - 1}).Parse(first); err == nil {
			return nil, node.Errorf("a page of %[1]v bytes is less than a sector; write %[1]vKB, or %[1]vB if that is meant", bare)
		}
		return readScalar(plain, node)
	}
	return key
}

func presetKey[T hardware.CPU | hardware.Disk](name, help string, presets []hardware.Preset[T], field func(*sim.Config) *T) Key {
	spec := param.Spec{Name: "hardware." + name, Help: help, Kind: param.Choice, Default: presets[0].Name}
	models := map[string]T{}
	for _, preset := range presets {
		spec.Choices = append(spec.Choices, preset.Name)
		models[preset.Name] = preset.Model
	}
	return Key{Spec: spec, set: func(c *sim.Config, v param.Value) { *field(c) = models[v.String()] }}
}

func override(spec param.Spec, set func(*sim.Config, param.Value)) Key {
	spec.Name, spec.Default, spec.Choices = "hardware."+spec.Name, asPreset, []string{asPreset}
	return Key{Spec: spec, set: func(c *sim.Config, v param.Value) {
		if v.String() != asPreset {
			set(c, v)
		}
	}}
}
