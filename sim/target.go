package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/core/paired"
	"github.com/dbsim/dbsim/internal/input/suggest"
)

// target is the figure on which a run reaches its precision: see Statistics.PrecisionOf.
type target struct {
	metric paired.Metric
	name   string // of a class, or empty for all queries
	class  int    // its position, or -1
}

func (c Config) target() (target, error) {
	column := cmp.Or(c.Statistics.PrecisionOf, string(paired.Throughput))
	metric, name, ofClass := strings.Cut(column, ".")
	t := target{metric: paired.Metric(metric), name: name, class: indexOfClass(c.Classes, name)}
	if slices.Contains(paired.OfClasses, t.metric) && ofClass == (t.class >= 0) {
		return t, nil
	}
	var columns []string
	for _, class := range append([]Class{{}}, c.Classes...) {
		for _, metric := range paired.OfClasses {
			columns = append(columns, string(metric.Of(class.Name)))
		}
	}
	return t, fmt.Errorf("a run can reach its precision on the throughput or a response time, of all queries or of a class, but not on %.60q; %s",
		column, suggest.Mend(column, columns))
}

func (t target) column() paired.Metric { return t.metric.Of(t.name) }

func (t target) statsIn(b statsByClass) *queryStats {
	if t.class < 0 {
		return b.all
	}
	return b.classes[t.class]
}
