package untidy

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
func (o Settings) isGlued(cells []string) bool {
	const few = 8
	words, ids := unglueAll(cells)
	kinds := opWordsOf(words)
	if o["page_ids"] == textIDs || o["op_column"] != "" || len(words) < min(2, len(cells)) || len(kinds) > few {
		return false
	}
	if slices.ContainsFunc(o.writeValues(), func(word string) bool { return slices.Contains(kinds, word) }) {
		return true
	}
	reads, writes := countOps(words)
	if !nearlyAll(ids, func(id string) bool { _, err := parseHexQuantity([]byte(id)); return err == nil || isDigits(id) }) {
		return reads > 0 && writes > 0 && reads+writes == len(cells) && nearlyAll(cells, func(cell string) bool { return strings.Contains(cell, ":") })
	}
	sharesIDs := len(Distinct(ids)) < len(Distinct(cells))
	return saysReadOrWrite(kinds) || reads > 0 && writes > 0 || reads+writes > 0 && sharesIDs
}

// readGlued takes the operations off the addresses, if they have any, and leaves the ids for a later step.
// An id without a word is a read, as some strings mark only their writes.
func (c *columns) readGlued(s *Rows) {
	k := c.address()
	column, cells := k.position, k.cells
	if k != c.of("op_column") && !c.in.Settings.isGlued(cells) {
		return
	}
	words, ids := unglueAll(cells)
	k.measure(ids, parseQuantity)
	ops := c.in.newOpReader("", words)
	if c.isOpen("op_column") {
		ops.otherwise = AnswerOf("the letters are part of the ids", "page_ids", textIDs)
		c.in.Notef("a cell such as %.40q is taken for an operation and a page; if it is all one id, set %s to text", cells[0], Option("page_ids"))
	}
	s.add(hasWrites, func(row [][]byte) (err error) {
		var word []byte
		word, row[column] = unglue(row[column])
		s.Op = Read
		if len(word) > 0 {
			s.Op, err = ops.read(word)
		}
		return err
	})
}
