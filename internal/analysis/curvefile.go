package analysis

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

// readCurve reads the columns frames and miss_ratio of a table, and also returns the largest size.
func readCurve(path string) (*locality.Curve, int, error) {
	if path == "-" {
		return nil, 0, usererr.Errorf("curves cannot come from standard input; name their files")
	}
	file, err := textfile.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close() //nolint:errcheck // only read
	return parseCurve(file, path)
}

var curveColumns = []string{"frames", "miss_ratio"}

func columnName(cell string) string {
	return strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(strings.TrimSpace(cell)))
}

func parseCurve(r io.Reader, name string) (*locality.Curve, int, error) {
	table, err := delimited.NewTable(delimited.NewLines(r, name), delimited.Hints{
		IsName: func(cell string) bool { return slices.Contains(curveColumns, columnName(cell)) },
	})
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, 0, err
	}
	var points map[int]float64
	if err == nil {
		if points, err = readPoints(table); err != nil {
			return nil, 0, err
		}
	}
	if len(points) == 0 {
		return nil, 0, usererr.At(name, 0, "has no rows under the columns frames and miss_ratio; write a curve with `dbsim analyze mrc TRACE --format csv`")
	}
	frames := slices.Sorted(maps.Keys(points))
	ratios := make([]float64, len(frames))
	for i, size := range frames {
		if ratios[i] = points[size]; i > 0 && ratios[i] > ratios[i-1] {
			return nil, 0, usererr.At(name, 0, "the miss ratio is higher with %d frames than with %d, which under LRU it cannot be", size, frames[i-1])
		}
	}
	curve, err := locality.NewCurve(frames, ratios)
	return curve, frames[len(frames)-1], err
}

// readPoints returns miss ratios by frames, or nil if the table lacks those columns.
func readPoints(table *delimited.Table) (map[int]float64, error) {
	var at [2]int
	for i, column := range curveColumns {
		if at[i] = slices.IndexFunc(table.Header, func(cell string) bool { return columnName(cell) == column }); at[i] < 0 {
			return nil, nil
		}
	}
	points := map[int]float64{}
	for {
		row, err := table.Next()
		if errors.Is(err, io.EOF) {
			return points, nil
		}
		if err != nil {
			return nil, err
		}
		size, err := param.Spec{Kind: param.Count, Min: 1, Max: 2e9}.Parse(strings.TrimSuffix(delimited.Text(row[at[0]]), ".0"))
		if err != nil {
			return nil, table.Errorf("frames: %w", err)
		}
		// No ratio is large enough for a comma to mark thousands.
		share, err := param.Spec{Kind: param.Fraction}.Parse(strings.Replace(delimited.Text(row[at[1]]), ",", ".", 1))
		if err != nil {
			return nil, table.Errorf("miss_ratio: %w", err)
		}
		if earlier, twice := points[size.Int()]; twice && earlier != share.Float() {
			return nil, table.Errorf("a second miss ratio for %d frames; keep one curve in a file", size.Int())
		}
		if points[size.Int()] = share.Float(); len(points) > sizes.Most {
			return nil, table.Errorf("too many sizes; the limit is %d", sizes.Most)
		}
	}
}
