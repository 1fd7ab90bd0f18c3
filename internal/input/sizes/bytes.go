package sizes

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Bytes is an amount of memory.
type Bytes int64

var (
	bytesForm = regexp.MustCompile(`(?i)^(\d+(?:_\d+)*(?:\.\d+)?) ?(?:([kmgt])i?)?b$`)
	units     = []string{"B", "KiB", "MiB", "GiB", "TiB"}
)

// HasUnit reports whether the text is meant as bytes, and not as a count.
func HasUnit(text string) bool {
	text = strings.TrimSpace(text)
	return text != "" && strings.ContainsAny(text[:1], "0123456789.-") && strings.ContainsAny(text[len(text)-1:], "bBkKmMgGtT")
}

// ParseBytes reads "64MB" or "1.5 GiB". Both spellings count in powers of 1,024, as PostgreSQL's settings do.
func ParseBytes(text string) (Bytes, error) {
	parts := bytesForm.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil || len(text) > 60 {
		return 0, fmt.Errorf("%.60q is not a size; write a number and its unit (B, KB, MB, GB, TB), such as 64MB", text)
	}
	amount, _ := new(big.Rat).SetString(strings.ReplaceAll(parts[1], "_", ""))
	if parts[2] != "" {
		amount.Mul(amount, big.NewRat(1024<<(10*strings.Index("kmgt", strings.ToLower(parts[2]))), 1))
	}
	whole := new(big.Int).Quo(amount.Num(), amount.Denom())
	if whole.BitLen() > 50 {
		return 0, fmt.Errorf("%s is too large; it must be below 1024TB", text)
	}
	return Bytes(whole.Int64()), nil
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
func InFrames(list string, pageSize int) (string, error) {
	items := strings.Split(list, ",")
	for i, item := range items {
		if !HasUnit(item) {
			continue
		}
		size, err := ParseBytes(item)
		if err != nil {
			return "", err
		}
		frames, err := size.Frames(pageSize)
		if err != nil {
			return "", err
		}
		items[i] = strconv.Itoa(frames)
	}
	return strings.Join(items, ","), nil
}
