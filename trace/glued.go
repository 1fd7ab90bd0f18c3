package trace

import (
	"bytes"
	"slices"
	"strings"
)

// An operation may be joined to its page's id, before it (R1, w:17, read(3)) or after it (1R, 17:w).

const glue = ":_=-/( "

func isLetter(c byte) bool { return (c|0x20)-'a' <= 'z'-'a' }

// unglue splits a cell into a word and an id. The word is empty if there is none.
func unglue(cell []byte) (word, id []byte) {
	start, end := 0, len(cell)
	for start < end && isLetter(cell[start]) {
		start++
	}
	if start > 1 && isHexAfterLetter(cell, start) {
		start = 1
	}
	if start > 0 && start < end {
		return cell[:start], bytes.TrimSuffix(bytes.TrimLeft(cell[start:], glue), []byte(")"))
	}
	for end > start && isLetter(cell[end-1]) {
		end--
	}
	if bytes.HasPrefix(cell, []byte("0x")) { // the letters may start with digits
		end = len(cell) - len(bytes.TrimLeft(cell[2:], hexDigits))
		end = len(cell) - len(bytes.TrimLeft(cell[end:], glue))
	}
	return cell[end:], bytes.TrimRight(cell[:end], glue)
}

// isHexAfterLetter tells Rbfff1000, whose first letters are no word, from read1.
func isHexAfterLetter(cell []byte, letters int) bool {
	const shortest = 7
	if len(cell) < shortest || cell[0]|0x20 != 'r' && cell[0]|0x20 != 'w' || len(bytes.Trim(cell[1:], hexDigits)) > 0 {
		return false
	}
	_, isWord := opSpellings[opWord(string(cell[:letters]))]
	return !isWord
}

// unglueAll leaves out the empty words.
func unglueAll(cells []string) (words, ids []string) {
	for _, cell := range cells {
		word, id := unglue([]byte(cell))
		if ids = append(ids, string(id)); len(word) > 0 {
			words = append(words, string(word))
		}
	}
	return words, ids
}

// isGlued reports whether the first cells of a column show it to hold operations with their ids.
func (o Options) isGlued(cells []string) bool {
	const few = 8
	words, ids := unglueAll(cells)
	kinds := opWordsOf(words)
	if o.PageIDs == textIDs || o.OpColumn != "" || len(words) < min(2, len(cells)) || len(kinds) > few {
		return false
	}
	if slices.ContainsFunc(o.writeValues(), func(word string) bool { return slices.Contains(kinds, word) }) {
		return true
	}
	reads, writes := countOps(words)
	if !nearlyAll(ids, func(id string) bool { _, err := parseHexQuantity([]byte(id)); return err == nil || isDigits(id) }) {
		return reads > 0 && writes > 0 && reads+writes == len(cells) && nearlyAll(cells, func(cell string) bool { return strings.Contains(cell, ":") })
	}
	sharesIDs := len(distinct(ids)) < len(distinct(cells))
	return saysReadOrWrite(kinds) || reads > 0 && writes > 0 || reads+writes > 0 && sharesIDs
}

// readGlued takes an id without a word for a read, as some strings mark only their writes.
func (c *columns) readGlued(s *rowSource, column int) error {
	cells := c.table.Column(column)
	words, sample := unglueAll(cells)
	ids, err := c.in.pageIDs(sample)
	if err != nil {
		return err
	}
	ops := c.in.newOpReader("", words)
	if c.in.options.OpColumn == "" {
		ops.otherwise = answerOf("the letters are part of the ids", "page_ids", textIDs)
		c.in.notef("a cell such as %.40q is taken for an operation and a page; if it is all one id, set %s to text", cells[0], option("page_ids"))
	}
	s.add(HasWrites, func(row [][]byte) (err error) {
		word, id := unglue(row[column])
		if s.event.Page, err = ids.read(id); err != nil {
			return err
		}
		if s.event.Op = Read; len(word) > 0 {
			s.event.Op, err = ops.read(word)
		}
		return err
	})
	return nil
}
