package analysis

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var writes = Measure{
	Name: "writes", Title: "Writes", Summary: "Write miss ratio and dirty share of an LRU write-back pool, with age limits",
	About: `The write miss ratio is the share of writes that reach the disk. A dirty page is
written when it is evicted, when it passes the age limit, or at the end; a
temporary page never ages, and is dropped unwritten when its use ends. The dirty
share is of the pool's frames, averaged over the trace (Hsu, Smith and Young).`,
	Example:  "trace.csv --frames 1%,10% --ages 30s,5m",
	Options:  []param.Spec{framesOption, agesOption},
	needs:    trace.HasWrites,
	headline: true,
	ofString: measureWrites,
}

// ageLimit is a limit as tables and legends show it.
type ageLimit time.Duration

func (a ageLimit) none() bool { return time.Duration(a) == locality.NoAgeLimit }

func (a ageLimit) String() string {
	if a.none() {
		return "no age limit"
	}
	return "age limit " + roughly(time.Duration(a))
}

func (a ageLimit) cell() table.Cell {
	if a.none() {
		return table.Cell{}
	}
	return table.Float(time.Duration(a).Seconds())
}

// ageLimits returns none, and then those asked for if the trace has times. If not, the table says so.
func ageLimits(s subject, o Options, t *table.Table) []ageLimit {
	limits := []ageLimit{ageLimit(locality.NoAgeLimit)}
	if !s.Fields().Has(trace.HasTime) {
		t.Notes = append(t.Notes, "Age limits are left out: the trace has no times.")
		return limits
	}
	for _, age := range slices.Backward(o.ages) {
		limits = append(limits, ageLimit(age))
	}
	return limits
}

var writeMissAxis = shareAxis("Write miss ratio")

func measureWrites(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "age_limit_s", "writes", "physical_writes", "write_miss_ratio", "dirty_share")
	if s.Writes() == 0 {
		r.say("The trace only reads.")
		return r, nil
	}
	sizes := o.poolSizes(s.Pages())
	missPanel, dirtyPanel := panel(framesAxis, writeMissAxis), panel(framesAxis, shareAxis("Dirty share of the pool"))
	var ageless []float64
	for _, limit := range ageLimits(s, o, t) {
		misses, dirt := chart.Series{Name: limit.String()}, chart.Series{Name: limit.String()}
		for _, frames := range sizes {
			pool := s.WriteBack(frames, time.Duration(limit))
			missRatio := ratio(pool.Physical, s.Writes())
			t.Add(table.Int(frames), limit.cell(), table.Int(s.Writes()), table.Int(pool.Physical), table.Float(missRatio), table.Float(pool.DirtyShare))
			plot(&misses, frames, missRatio)
			plot(&dirt, frames, pool.DirtyShare)
			if limit.none() {
				ageless = append(ageless, missRatio)
			}
			if quoted := frames == typical(sizes, s.Pages()); quoted && limit.none() {
				r.say("Writes are %s of the references. With %s, %s of them reach the disk, and %s of the pool is dirty.",
					percent(ratio(s.Writes(), s.Len())), counted(frames, "frame"), percent(missRatio), percent(pool.DirtyShare))
			} else if quoted {
				r.say("With an age limit of %s, %s do.", roughly(time.Duration(limit)), percent(missRatio))
			}
		}
		missPanel.Series, dirtyPanel.Series = append(missPanel.Series, misses), append(dirtyPanel.Series, dirt)
	}
	if law, ok := locality.FitPowerLaw(sizes, ageless); ok && law.Fit >= goodFit {
		r.say("The write miss ratio follows a power law with exponent %.2f; in production databases it was near -0.25.", law.C)
	}
	r.Findings, t.Notes = append(r.Findings, t.Notes...), nil
	r.draw("An LRU write-back pool", missPanel, dirtyPanel)
	return r, nil
}
