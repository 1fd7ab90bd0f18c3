package untidy

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/compressed"
	"github.com/dbsim/dbsim/internal/input/delimited"
)

// List is a reference string as textbooks print it: ids one after another, on lines of any length.
var List = Format{
	Name:    "list",
	Takes:   []string{"page_ids", "write_values", "delimiter", "header", "skip_bad_rows"},
	Matches: isList,
	Open:    openList,
}

var asList = AnswerOf("every cell is a reference, line by line", "trace_format", "list")

// listSample is how many ids are looked at to tell their kind.
const listSample = 1000

const listSeparators = " \t,;|[]{}\""

var (
	// listLabel is as in "Reference string: 7, 0, 1" or "pages = [7, 0, 1]".
	listLabel = regexp.MustCompile(`^\s*\pL[\pL _-]{2,}[:=]\s`)
	// notAList is groups of numbers, or numbers with a separator of thousands.
	notAList = regexp.MustCompile(`[\[{].*[\[{]|\d,\d{3}\b[,;]? +\d|\d[,;]? +\d{1,3},\d{3}\b`)
	dashed   = regexp.MustCompile(`^\d+(?:-\d+){3,}$`)
	arrows   = strings.NewReplacer("->", " ", "→", " ", "\u00a0", " ")
)

// listRows gives each id as a row of one cell. An operation that stands before it is joined to it.
type listRows struct {
	*delimited.Lines
	titles int // lines yet to skip
	paired bool
	words  []string
	cell   []byte
	row    [1][]byte
}

func listWordsOf(piece []byte, first bool) []string {
	if label := listLabel.Find(piece); first && label != nil && !holdsOps([]string{string(bytes.Trim(label, ":= \t"))}) {
		piece = piece[len(label):]
	}
	words := strings.FieldsFunc(arrows.Replace(string(piece)), func(r rune) bool { return strings.ContainsRune(listSeparators, r) })
	if len(words) == 1 && dashed.MatchString(words[0]) {
		return strings.Split(words[0], "-")
	}
	for i, word := range words {
		words[i] = strings.TrimSuffix(strings.Trim(word, "'"), ".")
	}
	return slices.DeleteFunc(words, func(word string) bool { return word == "" || word == "*" })
}

func (r *listRows) word() (string, error) {
	for len(r.words) == 0 {
		piece, first, err := r.NextPiece(listSeparators)
		if err != nil {
			return "", err
		}
		if r.titles > 0 {
			r.titles--
		} else {
			r.words = listWordsOf(piece, first)
		}
	}
	word := r.words[0]
	r.words = r.words[1:]
	return word, nil
}

func (r *listRows) Next() ([][]byte, error) {
	word, err := r.word()
	if err != nil {
		return nil, err
	}
	if r.cell = append(r.cell[:0], word...); r.paired {
		id, err := r.word()
		if errors.Is(err, io.EOF) {
			err = r.Errorf("the operation %.60q has no page after it; correct or remove it", word)
		}
		if err != nil {
			return nil, err
		}
		r.cell = append(append(r.cell, ':'), id...)
	}
	r.row[0] = r.cell
	return r.row[:], nil
}

// listStart is the first lines of a list.
type listStart struct {
	titles, lines []string // a long line counts as several
	words         []string // of the lines
	breaks        int      // between the lines
	isCutShort    bool     // the file may go on
}

// previewList takes the first lines for titles if they have words of a kind that the last has not.
func (in *Input) previewList() (start listStart, err error) {
	const mostLines = 21
	preview, err := in.Lines.Preview()
	if err != nil {
		return start, err
	}
	var words [][]string
	var firsts []bool
	for len(words) < mostLines {
		piece, first, err := preview.NextPiece(listSeparators)
		if err != nil {
			break // a true error comes again when reading gets there
		}
		start.lines, words, firsts = append(start.lines, string(piece)), append(words, listWordsOf(piece, first)), append(firsts, first)
	}
	start.isCutShort = len(words) == mostLines || len(in.Lines.Buffered()) > delimited.LongestLine
	isProse := func(words []string) bool {
		return len(words) == 0 || slices.ContainsFunc(words, func(word string) bool {
			return len(word) > 1 && !strings.ContainsAny(word, "0123456789") && !holdsOps([]string{word})
		})
	}
	for len(words) > 1 && isProse(words[0]) && !isProse(words[len(words)-1]) {
		start.titles, start.lines, words, firsts = append(start.titles, start.lines[0]), start.lines[1:], words[1:], firsts[1:]
	}
	start.words, start.breaks = slices.Concat(words...), delimited.Count(firsts, func(first bool) bool { return first })-1
	return start, nil
}

// isPaired reports whether operations and numbers take turns.
func (s listStart) isPaired() bool {
	var turns [2][]string
	for i, word := range s.words[:min(len(s.words), listSample)] {
		turns[i%2] = append(turns[i%2], word)
	}
	return holdsOps(turns[0]) && len(turns[1]) > 0 && nearlyAll(turns[1], isDigits)
}

// isList wants a single line, which as a table would be one reference, and words that are all of a kind.
func isList(in *Input, _ bool) bool {
	const fewest = 3
	start, err := in.previewList()
	if err != nil || start.breaks != 0 || len(start.words) < fewest || in.Settings.choosesColumns() || headers[in.Settings["header"]] == delimited.Present {
		return false
	}
	isHeader := func(title string) bool {
		names := listWordsOf([]byte(title), true)
		return len(names) == len(start.words) || len(names) > len(start.words) && slices.ContainsFunc(names, in.Settings.namesColumn)
	}
	if start.isCutShort || slices.ContainsFunc(start.titles, isHeader) || notAList.MatchString(start.lines[0]) {
		return false
	}
	words := start.words[:min(len(start.words), listSample)]
	switch numbers := delimited.Count(words, func(word string) bool { return isQuantity(strings.TrimPrefix(word, "-")) }); {
	case numbers == len(words) && numbers < handful && ARC.Matches(in, strings.HasSuffix(strings.ToLower(compressed.TrimExtension(in.Name)), ".lis")):
		return false
	case numbers*10 >= len(words)*9, start.isPaired(), in.Settings.isGlued(words):
		return true
	default:
		isShort := func(word string) bool { return len(word) == 1 || len(word) <= 4 && isDigits(word[1:]) }
		return numbers == 0 && (len(Distinct(words)) < len(words) || nearlyAll(words, isShort))
	}
}

func openList(in *Input) (*Rows, error) {
	start, err := in.previewList()
	if err != nil {
		return nil, err
	}
	for _, title := range start.titles {
		in.Notef("%.40q is taken for a title and skipped", title)
	}
	preview, err := in.Lines.Preview()
	if err != nil {
		return nil, err
	}
	rows := listRows{Lines: preview, titles: len(start.titles), paired: start.isPaired()}
	table := &delimited.Table{Width: 1}
	for ahead := rows; len(table.Sample) < listSample; {
		row, err := ahead.Next()
		if err != nil {
			break
		}
		table.Sample = append(table.Sample, []string{string(row[0])})
	}
	if len(table.Sample) == 0 {
		return nil, in.ErrNoReferences()
	}
	rows.Lines = in.Lines
	if in.Settings["trace_format"] == "" {
		in.Notef("its one line is taken for a string of references; if it is a row of a table, set %s", Option("page_column"))
	}
	return newColumns(in, table).open(&rows)
}
