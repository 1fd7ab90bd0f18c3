package sim

import (
	"testing"
)

// writingThrough has each of its 1,000 changes a second reach a page cache that holds all 500 pages.
func writingThrough(t *testing.T) Config {
	config := updating(t, 500)
	config.Frames, config.OSCache = 1, OSCache{Pages: 500}
	return config
}

func TestWriteBackAgainstClosedForms(t *testing.T) {
	config := writingThrough(t)
	near(t, "writes without write-back", mustRun(t, config).WritesPerQuery, 0, 0)

	config.OSCache.DirtyExpire = 400 * ms
	near(t, "writes after expiry", mustRun(t, config).WritesPerQuery, distinctOf(500, 400)/400, 0.025)

	// A change needs a write unless its page is among the dirty ones.
	config.OSCache.DirtyExpire, config.OSCache.DirtyBackground = 0, 0.3
	near(t, "writes above the threshold", mustRun(t, config).WritesPerQuery, 1-0.3, 0.02)
}

func TestARunShorterThanTheExpiryIsMarked(t *testing.T) {
	config := writingThrough(t)
	config.OSCache.DirtyExpire = 30_000 * ms
	caveats := mustRun(t, config).Caveats
	expect(t, "caveats", len(caveats), 1)
	expect(t, "kind", caveats[0].Kind, PartialWriteBack)
	near(t, "queries", float64(caveats[0].Queries), 30_000, 0.001)
}

func TestACheckpointSyncs(t *testing.T) {
	config := writingThrough(t)
	config.Writes = Writes{WAL: WAL{ChangeBytes: 1}, Checkpoints: Checkpoints{Interval: 400 * ms, Sync: true}}
	near(t, "writes", mustRun(t, config).WritesPerQuery, distinctOf(500, 400)/400, 0.025)

	// On a slow drive every page is dirty again by the end of the fsync, and the next checkpoint waits for that.
	config.Disk, config.Statistics.WarmUp = steadyDisk(8*ms), 4000
	near(t, "cycle", mustRun(t, config).CheckpointCycle, 500*0.008, 0.15)
}

func TestACheckpointsPagesArePassedOn(t *testing.T) {
	config := updating(t, 500)
	config.OSCache.Pages, config.Writes.Checkpoints = 500, Checkpoints{Interval: 400 * ms}
	near(t, "writes that stay in the cache", mustRun(t, config).WritesPerQuery, 0, 0)
	config.Writes.Checkpoints.FlushAfter = true
	near(t, "writes", mustRun(t, config).WritesPerQuery, distinctOf(500, 400)/400, 0.025)
}

// checkWriteBack wants each dirty page of the cache in the list that its mark names, and no other.
func checkWriteBack(w *writeBack, fail func(string, ...any)) {
	waiting, due := 0, 0
	for _, page := range w.cache.pages {
		switch {
		case page.due && !page.dirty:
			fail("a clean page is due")
		case page.due:
			due++
		case page.dirty:
			waiting++
		}
	}
	if waiting != w.waiting.Len() || due != w.due.Len() || waiting > w.dirtyLimit {
		fail("%d dirty pages wait and %d are due, but the lists have %d and %d", waiting, due, w.waiting.Len(), w.due.Len())
	}
	if late := w.clock.now - w.since - w.expiry; waiting > 0 && w.expiry > 0 && late > 0 {
		fail("a page has expired %v ago", late)
	}
}
