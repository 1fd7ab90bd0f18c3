package untidy

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// Op is a read or a write, numbered as in trace.Op.
type Op uint8

// The operations.
const (
	Read Op = iota
	Write
)

// SCSIOps are the opcodes of READ and WRITE, in their four sizes.
var SCSIOps = map[byte]Op{0x08: Read, 0x28: Read, 0xa8: Read, 0x88: Read, 0x0a: Write, 0x2a: Write, 0xaa: Write, 0x8a: Write}

// rwbs is how Linux's block layer spells a read or a write with its flags, as in RA or FWFS.
var rwbs = regexp.MustCompile(`^F?([RW])[FASMU]*$`)

// A word such as pread64 or WriteFile says what it does. One that names a thread or a process does not.
var (
	compoundOp = regexp.MustCompile(`^[a-z_.: -]*(read|write)[a-z_.: -]*(?:64|v2)?$`)
	falseOp    = regexp.MustCompile(`thread|spread|read(?:y|me|er)|writer|read.*write|write.*read`)
)

var errTooManyOps = fmt.Errorf("there are more than the limit of %d different operations; choose their column with %s", mostOps, Option("op_column"))

// mostOps is the limit on the different values in a column of operations.
const mostOps = 1000

// opSpellings holds the words for reads and writes in engines' and caches' logs, and SCSI opcodes.
var opSpellings = func() map[string]Op {
	words := spellings(
		"r rd read get gets get_lease select fetch load lookup scan hit miss rs ra rm",
		"w wr write put set set_lease add update insert delete replace store modify dirty ws wm cas append prepend incr decr")
	for opcode, op := range SCSIOps {
		words[fmt.Sprintf("%02x", opcode)], words[fmt.Sprintf("%#02x", opcode)] = op, op
	}
	return words
}()

// The words of a column that answers a question.
const yesWords, noWords = "1 true t yes y", "0 false f no n"

func spellings(reads, writes string) map[string]Op {
	words := map[string]Op{}
	for op, list := range []string{Read: reads, Write: writes} {
		for _, word := range strings.Fields(list) {
			words[word] = Op(op)
		}
	}
	return words
}

// opWord drops the case, and the fraction that a data frame gives to 0 and 1.
func opWord(cell string) string { return strings.TrimSuffix(strings.ToLower(cell), ".0") }

// opWordsOf lists the different words among cells.
func opWordsOf(cells []string) []string {
	return Distinct(mapped(Distinct(cells), opWord))
}

// vocabulary returns the words that a column with this name and these first cells may use. Whether 1 means
// a read or a write differs from one tool to the next, so only the name can tell. An s is a store only
// beside an l, since it also stands for a scan or a select.
func vocabulary(name string, sample []string) map[string]Op {
	words := maps.Clone(opSpellings)
	switch name = normalName(name); {
	case strings.Contains(name, "read") && strings.Contains(name, "write"):
	case strings.Contains(name, "write") || strings.Contains(name, "dirty"):
		maps.Copy(words, spellings(noWords, yesWords))
	case strings.Contains(name, "read"):
		maps.Copy(words, spellings(yesWords, noWords))
	}
	if used := opWordsOf(sample); slices.Contains(used, "l") && slices.Contains(used, "s") {
		maps.Copy(words, spellings("l", "s"))
	}
	return words
}

func opOf(words map[string]Op, cell string) (Op, bool) {
	word := opWord(cell)
	if op, known := words[word]; known {
		return op, true
	}
	if flagged := rwbs.FindStringSubmatch(cell); flagged != nil {
		word = opWord(flagged[1])
	} else if part := compoundOp.FindStringSubmatch(word); part != nil && !falseOp.MatchString(word) {
		word = part[1]
	}
	op, known := words[word]
	return op, known
}

// countOps counts the cells that are words for a read and for a write. Opcodes look like any number, so they are not.
func countOps(cells []string) (reads, writes int) {
	words := vocabulary("", cells)
	var counts [2]int
	for _, cell := range cells {
		if cell == "" || cell[0] <= '9' {
			continue
		}
		if op, known := opOf(words, cell); known {
			counts[op]++
		}
	}
	return counts[Read], counts[Write]
}

func holdsOps(cells []string) bool {
	reads, writes := countOps(cells)
	return 2*(reads+writes) > len(cells)
}

func holdsWrites(cells []string) bool {
	reads, writes := countOps(cells)
	return writes > 0 && 2*(reads+writes) > len(cells)
}

func isBinary(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return word != "0" && word != "1" })
}

// saysReadOrWrite reports whether the words can mean nothing else.
func saysReadOrWrite(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains([]string{"r", "w", "read", "write"}, word) })
}

// writeValues lists the words of the option WriteValues.
func (o Settings) writeValues() []string {
	words := mapped(strings.Split(o["write_values"], ","), func(value string) string { return opWord(strings.TrimSpace(value)) })
	return filter(words, func(word string) bool { return word != "" })
}

// opReader tells reads from writes.
type opReader struct {
	in     *Input
	sample []string
	words  map[string]Op
	seen   map[string]Op // spares later rows the change of case
	// column is how a setting names the column, or "" if the operations have none to themselves.
	column string
	// otherwise is the answer that these are no operations at all.
	otherwise Answer
}

func (in *Input) newOpReader(name string, sample []string) *opReader {
	r := &opReader{in: in, sample: sample, words: vocabulary(name, sample), seen: map[string]Op{}}
	isCompound := func(word string) bool { return compoundOp.MatchString(word) && word != "read" && word != "write" }
	if in.Settings["write_values"] != "" || slices.ContainsFunc(opWordsOf(sample), isCompound) {
		in.Tallies = append(in.Tallies, r.tally)
	}
	return r
}

func (r *opReader) read(cell []byte) (Op, error) {
	op, ok := r.seen[string(cell)]
	if ok {
		return op, nil
	}
	if listed := r.in.Settings.writeValues(); len(listed) > 0 {
		if slices.Contains(listed, opWord(string(cell))) {
			op = Write
		}
	} else if op, ok = opOf(r.words, string(cell)); !ok {
		return 0, r.ask(string(cell))
	}
	if len(r.seen) == mostOps {
		return 0, errTooManyOps
	}
	r.seen[string(cell)] = op
	return op, nil
}

func (r *opReader) ask(cell string) error {
	const mostOffered = 4
	var writes, unknown []string
	for _, word := range opWordsOf(slices.Concat([]string{cell}, r.sample, slices.Sorted(maps.Keys(r.seen)))) {
		if op, known := opOf(r.words, strings.ToUpper(word)); !known {
			unknown = append(unknown, word)
		} else if op == Write {
			writes = append(writes, word)
		}
	}
	text := fmt.Sprintf("the operation %.60q is neither a read nor a write; %s lists all the values that are writes", cell, Option("write_values"))
	if isBinary(unknown) {
		unknown = rarestFirst(unknown, r.sample)
		text += ", or the column's name may say it, as is_write does"
	}
	var answers []Answer
	for _, word := range unknown[:min(len(unknown), mostOffered)] {
		if word != "" {
			answers = append(answers, AnswerOf(fmt.Sprintf("%.20q is a write", word), "write_values", strings.Join(append(slices.Clone(writes), word), ",")))
		}
	}
	if hasKnown := len(unknown) < len(opWordsOf(r.sample)); (hasKnown || len(unknown) == 1) && len(unknown) <= mostOffered {
		answers = append(answers, AnswerOf(listWords(unknown)+" only read", "write_values", cmp.Or(strings.Join(writes, ","), none)))
		if r.column != "" {
			answers = append(answers, AnswerOf("such rows are left out", "where", r.in.Settings.narrowed(r.column+"!="+strings.Join(unknown, ","))))
		}
	}
	if r.otherwise.settings != nil {
		answers = append(answers, r.otherwise.plus(costIf(r.column != "", 2)))
	}
	return ask(text, answers...)
}

// rarestFirst orders words by how likely they are to mark writes, which most traces have fewer of. In a tie 1 comes before 0.
func rarestFirst(words, cells []string) []string {
	count := func(word string) int {
		return delimited.Count(cells, func(cell string) bool { return opWord(cell) == word })
	}
	return slices.SortedFunc(slices.Values(words), func(a, b string) int { return cmp.Or(count(a)-count(b), strings.Compare(b, a)) })
}

// tally shows a list of writes that misses one, or has a slip of the pen.
func (r *opReader) tally() string {
	var words [2][]string
	for _, cell := range slices.Sorted(maps.Keys(r.seen)) {
		words[r.seen[cell]] = append(words[r.seen[cell]], cell)
	}
	return fmt.Sprintf("taken for writes: %s; for reads: %s", listWords(words[Write]), listWords(words[Read]))
}

func listWords(words []string) string {
	return cmp.Or(abridged(mapped(words, func(word string) string { return fmt.Sprintf("%.20q", word) })), "nothing")
}

func (c *columns) readOp(s *Rows, k *column) {
	ops := c.in.newOpReader(k.name, k.cells)
	ops.column = k.ref
	ops.otherwise = AnswerOf("the column holds no operations", "op_column", none)
	s.add(hasWrites, func(row [][]byte) (err error) {
		if s.Pages > 0 {
			s.Op, err = ops.read(row[k.position])
		}
		return err
	})
}

// findOp goes by the values where the name is vague or missing. The words for both a read and a write overrule any name but a page's.
func (c *columns) findOp() {
	isNamed := func(k *column) bool { return k.isNamed(opNames) && !k.isEmpty() }
	isVague := func(k *column) bool { return k.name == "" || k.isNamed(vagueOpNames, timeNames) }
	isUnknown := func(k *column) bool { return !k.isNamed(firstPageNames, keyNames, fileNames) && !k.isBystander() }
	c.findRole("op_column",
		func(k *column) bool {
			return isNamed(k) && (holdsOps(k.cells) || k.values <= 2 || !c.isOpen("write_values"))
		},
		func(k *column) bool { return isVague(k) && holdsOps(k.cells) },
		func(k *column) bool { return isVague(k) && c.holdsWriteValues(k) },
		func(k *column) bool { return isUnknown(k) && c.holdsWriteValues(k) },
		func(k *column) bool {
			return saysReadOrWrite(opWordsOf(k.cells)) && (isUnknown(k) || k.varies() && !c.in.Settings.namesColumn(k.name))
		},
		func(k *column) bool { return isNamed(k) && !k.isAligned() },
		func(k *column) bool {
			reads, writes := countOps(k.cells)
			return isUnknown(k) && reads > 0 && writes > 0 && reads+writes == len(k.cells)
		})
}

// holdsWriteValues reports whether the column may be the one that the option WriteValues speaks of.
func (c *columns) holdsWriteValues(k *column) bool {
	const few = 20
	listed, words := c.in.Settings.writeValues(), opWordsOf(k.cells)
	isListed := func(word string) bool { return slices.Contains(listed, word) }
	if k.numbers != nil { // any column of numbers may have a 1
		return isBinary(words) && (isListed("0") || isListed("1"))
	}
	return len(words) <= few && slices.ContainsFunc(words, isListed)
}

// hasSCSIOps knows the table that libCacheSim makes of the format vscsi.
func (c *columns) hasSCSIOps() bool {
	return c.of("op_column") != nil && nearlyAll(c.of("op_column").cells, func(cell string) bool {
		opcode, _ := parseHexQuantity([]byte(cell))
		_, known := SCSIOps[byte(opcode)]
		return known
	})
}
