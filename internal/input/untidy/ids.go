package untidy

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// A number keeps its value as a page, so that runs of neighbours can be seen. Other ids
// need values too, and every uint64 is taken. So a narrow band is set aside, and the rare
// number that falls within it is given a value as if it were text. Negative numbers count
// down from the middle of the band, in order. Text counts up from it, spaced widely so
// that ids met one after another do not pass for a scan.
const (
	BandMiddle = 0xe5a0 << 48
	bandReach  = 1 << 47
	IDSpacing  = 1 << 12
)

// The spellings of a column of ids.
const (
	decimalIDs = "decimal"
	hexIDs     = "hex"
	textIDs    = "text"
)

// idReader gives the ids of one column values that are equal only if the ids are.
type idReader struct {
	spelling string
	given    map[string]uint64
	names    []string // those in given, by value
	literal  bool     // any text is an id, even one that looks lost or rounded
	spaced   bool     // ids hold spaces, so a phrase among them is no stray line
}

func newIDReader(spelling string) *idReader {
	return &idReader{spelling: spelling, given: map[string]uint64{}, literal: spelling == textIDs}
}

var (
	bareHex = regexp.MustCompile(`^(?:[0-9a-f]+|[0-9A-F]+)$`)
	// grouped leaves out the point, since 1.234 may as well be a fraction.
	grouped  = regexp.MustCompile(`^\d{1,3}(?:[,'’_ \x{a0}\x{202f}]\d{3})+$`)
	floating = regexp.MustCompile(`^(\d+)(?:[.,](\d*))?(?:[eE]\+?(\d{1,3}))?$`)
	// Scientific is a number that a spreadsheet has cut short.
	Scientific = regexp.MustCompile(`^-?\d+(?:[.,]\d+[eE]\+?|[eE]\+)\d+$`)
	// uncut is a row that was not cut into its cells.
	uncut   = regexp.MustCompile(`[,;|\t\n]|^[\d\s]*$`)
	missing = []string{"", "na", "n/a", "nan", "null", "none", "nil", "<na>", `\n`, "-", "?"}
)

// pageIDs chooses how to read a column of pages. A word or two among numbers are
// mistakes to be refused; only a fair share of them makes the column hex or text.
func (in *Input) pageIDs(sample []string) (*idReader, error) {
	if in.Settings["page_ids"] != "" {
		in.ids = newIDReader(in.Settings["page_ids"])
		return in.ids, nil
	}
	if example, rounded := lostDigits(sample); rounded {
		return nil, in.Errorf("every page id ends in zeros after 15 digits, as %s does, so a spreadsheet has rounded them and merged pages; "+
			"export the column as text, or set %s to decimal if they are right", example, Option("page_ids"))
	}
	ids := newIDReader(decimalIDs)
	words := slices.DeleteFunc(slices.Clone(sample), func(cell string) bool {
		_, _, isNumber := ids.number([]byte(cell))
		return isNumber || uncut.MatchString(cell) || Scientific.MatchString(cell) || isMissing([]byte(cell))
	})
	fewest := min(2, len(sample))
	if delimited.MixesBases(sample) {
		fewest = 1
	}
	switch all := strings.Join(sample, ""); {
	case len(words) < fewest || len(words)*20 < len(sample):
	case bareHex.MatchString(all) && strings.ContainsAny(all, "0123456789"):
		ids.spelling = hexIDs
		in.Notef("page ids such as %.40q are read as hexadecimal", words[0])
	default:
		ids.spelling, ids.spaced = textIDs, strings.Contains(all, " ")
		in.Notef("page ids such as %.40q are read as text, which has no order, so no scan can be seen in them", words[0])
	}
	in.ids = ids
	return ids, nil
}

// lostDigits looks for the work of a spreadsheet, which keeps 15 digits of a number.
func lostDigits(sample []string) (example string, rounded bool) {
	const kept = 15
	precise := map[string]bool{}
	for _, cell := range sample {
		if len(cell) <= kept {
			continue
		}
		if strings.Trim(cell[kept:], "0") != "" {
			return "", false
		}
		if _, ok := ParseDigits([]byte(cell)); ok && len(cell) > kept+1 && cell[0] != '0' && cell[kept-2:kept] != "00" {
			example, precise[cell] = cell, true
		}
	}
	return example, len(precise) >= 3
}

func (r *idReader) read(cell []byte) (uint64, error) {
	if n, ok := ParseDigits(cell); ok && n < BandMiddle-bandReach && r.spelling == decimalIDs {
		return n, nil
	}
	if value, ok := r.given[string(cell)]; ok {
		return value, nil
	}
	if r.spelling == textIDs {
		return r.readText(cell)
	}
	value, canonical, ok := r.number(cell)
	switch {
	case !ok:
		return 0, r.refuse(cell)
	case canonical != "":
		return r.give(canonical), nil
	}
	return value, nil
}

// readText lets only a number in its plainest spelling keep its value, so that 7 and 007 differ.
func (r *idReader) readText(cell []byte) (uint64, error) {
	if n, ok := ParseDigits(cell); ok && n < BandMiddle-bandReach && (cell[0] != '0' || len(cell) == 1) {
		return n, nil
	}
	isStray := func(c rune) bool { return unicode.IsControl(c) || (c == ' ' && !r.spaced) }
	if !r.literal && (isMissing(cell) || Scientific.Match(cell) || bytes.ContainsFunc(cell, isStray)) {
		return 0, r.refuse(cell)
	}
	return r.give(string(cell)), nil
}

func (r *idReader) give(id string) uint64 {
	value, ok := r.given[id]
	if !ok {
		value = BandMiddle + uint64(len(r.given))*IDSpacing
		r.given[id], r.names = value, append(r.names, id)
	}
	return value
}

// PageID returns the id that a page has in the file, if that is not its number.
func (in *Input) PageID(value uint64) (id string, ok bool) {
	r := in.ids
	if r == nil {
		return "", false
	}
	if below := BandMiddle - value; below > 0 && below <= bandReach {
		return "-" + strconv.FormatUint(below, 10), true
	}
	if index := (value - BandMiddle) / IDSpacing; index < uint64(len(r.names)) {
		if id = r.names[index]; r.spelling != textIDs {
			id = strings.TrimPrefix(id, "+")
		}
		return delimited.Text([]byte(id)), true
	}
	return "", false
}

// number reads a whole number. For one that cannot keep its value, it returns
// instead a spelling that is the same however the number was written.
func (r *idReader) number(cell []byte) (value uint64, canonical string, ok bool) {
	digits, negative := bytes.CutPrefix(cell, []byte("-"))
	if !negative {
		digits = bytes.TrimPrefix(digits, []byte("+"))
	}
	base, alphabet, prefix := 10, "0123456789", ""
	if hasPrefix := len(digits) > 2 && digits[0] == '0' && digits[1]|0x20 == 'x'; hasPrefix || r.spelling == hexIDs {
		if base, alphabet, prefix = 16, hexDigits, "0x"; hasPrefix {
			digits = digits[2:]
		}
	} else if len(bytes.Trim(digits, alphabet)) > 0 {
		digits = plainDigits(digits)
	}
	if len(digits) == 0 || len(bytes.Trim(digits, alphabet)) > 0 {
		return 0, "", false
	}
	if negative {
		prefix = "-" + prefix
	}
	n, err := strconv.ParseUint(string(digits), base, 64)
	switch {
	case err != nil:
		return 0, prefix + strings.ToLower(strings.TrimLeft(string(digits), "0")), true
	case negative && n > 0 && n <= bandReach:
		return BandMiddle - n, "", true
	case negative && n > 0:
		return 0, "-" + strconv.FormatUint(n, 10), true
	case n-(BandMiddle-bandReach) < 2*bandReach:
		return 0, "+" + strconv.FormatUint(n, 10), true
	}
	return n, "", true
}

// plainDigits respells 1,234 and 1234.0 and 1.234000e+03 as 1234. It returns
// nil for a fraction, and where digits may have been rounded away.
func plainDigits(text []byte) []byte {
	const exactInFloat = 15
	if grouped.Match(text) {
		return bytes.Map(func(r rune) rune {
			if r < '0' || r > '9' {
				return -1
			}
			return r
		}, text)
	}
	parts := floating.FindSubmatch(text)
	if parts == nil {
		return nil
	}
	whole, fraction := parts[1], parts[2]
	exponent, _ := ParseDigits(parts[3])
	shift := int(exponent)
	mayBeThousands := len(fraction) == 3 && parts[3] == nil
	if mayBeThousands || shift > len(fraction) || len(whole)+shift > exactInFloat || len(bytes.Trim(fraction[shift:], "0")) > 0 {
		return nil
	}
	return slices.Concat(whole, fraction[:shift])
}

func isMissing(cell []byte) bool {
	return len(cell) < len("#VALUE!!") && (delimited.IsFailedFormula(cell) || slices.Contains(missing, strings.ToLower(string(cell))))
}

func (r *idReader) refuse(cell []byte) error {
	switch {
	case isMissing(cell):
		return fmt.Errorf("the page id is missing (%q); fill it in or remove the line", cell)
	case Scientific.Match(cell):
		return fmt.Errorf("the page id %.60q is in scientific notation, which drops digits and merges pages; export the column again as text", cell)
	}
	return fmt.Errorf("%.60q is not a page id like the %s ones around it; correct or remove the line, or set %s to text",
		cell, r.spelling, Option("page_ids"))
}
