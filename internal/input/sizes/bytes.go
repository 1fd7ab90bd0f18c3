package sizes

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/param"
)

// Bytes is an amount of memory.
type Bytes int64

var (
	amount = param.Spec{Kind: param.Count, Bytes: true}
	units  = []string{"B", "KiB", "MiB", "GiB", "TiB"}
)

// HasUnit reports whether a size, or the start of a range, is meant as bytes and not as a count.
func HasUnit(text string) bool {
	text, _, _ = strings.Cut(text, "..")
	text = strings.TrimSpace(text)
	return text != "" && strings.ContainsAny(text[:1], "0123456789.-") && strings.ContainsAny(text[len(text)-1:], "bBkKmMgGtT")
}

// ParseBytes reads "64MB" or "1.5 GiB". Both spellings count in powers of 1,024, as PostgreSQL's settings do.
func ParseBytes(text string) (Bytes, error) {
	// Where a count would do as well, 64M might be 64 million.
	value, err := amount.Parse(text)
	switch {
	case !strings.HasSuffix(strings.ToUpper(strings.TrimSpace(text)), "B") || err != nil:
		return 0, fmt.Errorf("%.60q is not a size; write a number and its unit (B, KB, MB, GB, TB), such as 64MB", text)
	case value.Float() >= 1<<50:
		return 0, fmt.Errorf("%.60s is too large; it must be below 1024TB", text)
	}
	return Bytes(value.Float()), nil
}

// ParseBytesOrRange reads a size, or a range of at most so many, such as "16MB..1GB step x2".
func ParseBytesOrRange(text string, most int) ([]Bytes, error) {
	r, isRange := CutRange(text)
	if !isRange {
		size, err := ParseBytes(text)
		return []Bytes{size}, err
	}
	if r.Step == "" {
		return nil, errors.New("a range of sizes needs a step; write one such as 16MB..1GB step x2, or 1GB..8GB step 1GB")
	}
	for _, part := range []*string{&r.First, &r.Last, &r.Step} {
		if _, err := ParseBytes(*part); err != nil && (part != &r.Step || !r.Multiplies) {
			return nil, fmt.Errorf("in the range, %w", err)
		}
	}
	values, err := r.Values(amount, most)
	all := make([]Bytes, len(values))
	for i, value := range values {
		all[i] = Bytes(value.Float())
	}
	return all, err
}

// Frames is the number of whole pages that fit. An amount above 0 must hold one at least.
func (b Bytes) Frames(pageSize int) (int, error) {
	if b > 0 && b < Bytes(pageSize) {
		return 0, fmt.Errorf("%v is less than one page of %v", b, Bytes(pageSize))
	}
	return int(b / Bytes(pageSize)), nil
}

// String is exact, so [ParseBytes] reads it back.
func (b Bytes) String() string {
	unit := 0
	for ; b != 0 && b%1024 == 0 && unit < len(units)-1; unit++ {
		b /= 1024
	}
	return strconv.FormatInt(int64(b), 10) + units[unit]
}

// HasBytes reports whether a list for [Parse] has a size in bytes.
func HasBytes(list string) bool { return slices.ContainsFunc(strings.Split(list, ","), HasUnit) }

// InFrames returns a list for [Parse], in which each size in bytes has become a count.
// A range without a step stands for every number of frames from its start to its end.
func InFrames(list string, pageSize int) (string, error) {
	items := strings.Split(list, ",")
	for i, item := range items {
		if !HasUnit(item) {
			continue
		}
		parts, separator := []string{item}, ","
		if r, isRange := CutRange(item); isRange && r.Step == "" {
			parts, separator = []string{r.First, r.Last}, ".."
		}
		var counts []string
		for _, part := range parts {
			all, err := ParseBytesOrRange(part, Most)
			if err != nil {
				return "", err
			}
			for _, size := range all {
				frames, err := size.Frames(pageSize)
				if err != nil {
					return "", err
				}
				counts = append(counts, strconv.Itoa(frames))
			}
		}
		items[i] = strings.Join(counts, separator)
	}
	return strings.Join(items, ","), nil
}
