package spec

import (
	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

// walKeys are the volume of the WAL, and the checkpoints that it brings on.
func walKeys() []Key {
	bytes := func(name, help string) param.Spec {
		return param.Spec{Name: name, Help: help, Kind: param.Number, Default: "0", Max: 1 << 30}
	}
	return []Key{{
		Spec: bytes("writes.wal_change_bytes", "mean bytes of WAL for each reference that changes a table or an index, full-page images aside"),
		set:  func(c *sim.Config, v param.Value) { c.Writes.WAL.ChangeBytes = v.Float() },
	}, {
		Spec: bytes("writes.wal_image_bytes", "mean bytes of the full-page image that a page's first change after a checkpoint logs; 0 is no images"),
		set:  func(c *sim.Config, v param.Value) { c.Writes.WAL.ImageBytes = v.Float() },
	},
		sizeKey("writes.log_bandwidth", "bytes that a flush of the WAL transfers in a second, such as 200MB; 0 is no limit", "0",
			func(c *sim.Config, bytes int64) { c.Writes.WAL.Bandwidth = float64(bytes) }),
		sizeKey("writes.max_wal_size", "PostgreSQL's max_wal_size, such as 1GiB, which brings checkpoints on early; it needs checkpoint_interval and one of the two counts of bytes, and 0 is no limit", "0",
			func(c *sim.Config, bytes int64) { c.Writes.Checkpoints.MaxWALBytes = bytes }),
		sizeKey("writes.wal_segment_size", "size of a WAL segment, the unit in which max_wal_size acts", sizes.Bytes(16<<20).String(),
			func(c *sim.Config, bytes int64) { c.Writes.Checkpoints.SegmentBytes = bytes }),
	}
}

// writeBackKeys say when the page cache writes its dirty pages. They do nothing without one.
func writeBackKeys() []Key {
	return []Key{{
		Spec: param.Spec{
			Name: "writes.os_dirty_expire", Help: "age of the page cache's oldest dirty page at which it writes them all; Linux has 30s, and 0s is never",
			Kind: param.Duration, Default: "0s", Max: longest,
		},
		set: func(c *sim.Config, v param.Value) { c.OSCache.DirtyExpire = v.Duration() },
	}, {
		Spec: param.Spec{
			Name: "writes.os_dirty_background", Help: "share of the page cache that may be dirty before it writes the oldest; Linux has 10%, and 0 is no limit",
			Kind: param.Fraction, Default: "0",
		},
		set: func(c *sim.Config, v param.Value) { c.OSCache.DirtyBackground = v.Float() },
	}, {
		Spec: param.Spec{
			Name: "writes.checkpoint_flush", Help: "the page cache passes a checkpoint's pages on at once, as under PostgreSQL's checkpoint_flush_after",
			Kind: param.Switch, Default: "false",
		},
		set: func(c *sim.Config, v param.Value) { c.Writes.Checkpoints.FlushAfter = v.Bool() },
	}, {
		Spec: param.Spec{Name: "writes.checkpoint_sync", Help: "a checkpoint ends with an fsync of all that is dirty in the page cache", Kind: param.Switch, Default: "false"},
		set:  func(c *sim.Config, v param.Value) { c.Writes.Checkpoints.Sync = v.Bool() },
	}}
}

// sizeKey takes a size with its unit, or 0.
func sizeKey(name, help, usual string, set func(c *sim.Config, bytes int64)) Key {
	return Key{
		Spec: param.Spec{Name: name, Help: help, Kind: param.Text, Default: usual},
		read: func(node *yamlnode.Node) ([]param.Value, error) {
			if node.Text != "0" && !sizes.HasUnit(node.Text) {
				return nil, node.Errorf("%q is not a size; give it with its unit, as in 512MiB", node.Text)
			}
			return readCacheSize(node)
		},
		set: func(c *sim.Config, v param.Value) {
			bytes, _ := sizes.ParseBytes(v.String()) // it fails only for 0
			set(c, int64(bytes))
		},
	}
}
