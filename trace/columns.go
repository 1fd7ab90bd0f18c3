package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// absent is the position of a column that a table lacks.
const absent = -1

// The names that columns go by, as normalName spells them. Those of pages and
// files also stand with one of idSuffixes.
var (
	pageNames = strings.Fields("page pg block blk relblock lbn lba")
	// keyNames serve when no column has one of pageNames.
	keyNames = strings.Fields("key obj object item sector address addr")
	// fileNames are all taken, since a page may need its database, relation and fork to be told from another.
	fileNames = strings.Fields(`file filepath relation rel relfilenode relfile table tbl index segment fork relfork
		database db reldatabase schema tablespace reltablespace spc space device dev disk volume asu inode`)
	// objectNames may be the page where nothing else is. Beside a page they name its file, as in SQL Server and Oracle.
	objectNames = strings.Fields("obj object dataobj dataobject path")
	// loneNames head a column of text ids, where nothing but the name tells a header from an id.
	loneNames  = strings.Fields("id url uri path filename hash reference references request requests")
	idSuffixes = []string{"", "id", "no", "nr", "num", "number", "name", "oid", "index", "idx"}

	opNames = strings.Fields("op operation opcode optype rw readwrite iotype accesstype write iswrite isread dirty isdirty")
	// vagueOpNames serve only if the cells are reads and writes.
	vagueOpNames = strings.Fields("type mode access action kind cmd command event")
	timeNames    = strings.Fields("time timestamp ts t clock clocktime datetime elapsed")
	txnNames     = strings.Fields("transaction transactionid txn txnid tx txid xid xact trx trxid")
	cpuNames     = strings.Fields("cpu cputime")
)

// normalName drops case, spaces and punctuation: "Page ID" is pageid.
func normalName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func oneOf(names []string) func(string) bool {
	return func(name string) bool {
		name, _ = cutUnit(name)
		return slices.Contains(names, normalName(name))
	}
}

func idOf(names []string) func(string) bool {
	return func(name string) bool {
		name = normalName(name)
		return slices.ContainsFunc(idSuffixes, func(suffix string) bool {
			stem, ok := strings.CutSuffix(name, suffix)
			return ok && slices.Contains(names, stem)
		})
	}
}

// namesColumn reports whether a cell shows its row to be the header.
func (o Options) namesColumn(cell string) bool {
	name := normalName(cell)
	isChosen := func(chosen string) bool { return normalName(chosen) == name && name != none }
	return name != "" && (slices.Contains(loneNames, name) || idOf(pageNames)(cell) || idOf(keyNames)(cell) || slices.ContainsFunc(o.columns(), isChosen))
}

// columns hands out the columns of a table, each for one purpose. It keeps the first error.
type columns struct {
	in    *input
	table *delimited.Table
	free  []int
	err   error
}

func (c *columns) name(column int) string {
	if c.table.Header == nil {
		return ""
	}
	return c.table.Header[column]
}

func (c *columns) fail(format string, args ...any) {
	if c.err == nil {
		c.err = usererr.At(c.in.name, c.table.HeaderLine, format, args...)
	}
}

func (c *columns) take(column int) int {
	c.free = slices.DeleteFunc(c.free, func(other int) bool { return other == column })
	return column
}

// chosen returns the column that a setting names, by its name before its position.
func (c *columns) chosen(setting, choice string) int {
	if choice = strings.TrimSpace(choice); choice == "" || strings.EqualFold(choice, none) {
		return absent
	}
	for _, spell := range []func(string) string{strings.TrimSpace, normalName} {
		found := slices.DeleteFunc(c.table.Used(), func(column int) bool {
			return c.name(column) == "" || spell(c.name(column)) != spell(choice)
		})
		if len(found) > 0 {
			return c.only(setting, found)
		}
	}
	position, err := strconv.Atoi(choice)
	switch {
	case err == nil && position >= 1 && position <= c.table.Width:
		return c.take(position - 1)
	case err == nil || c.table.Header == nil:
		c.fail("has no column %.60q for %s; give a position: %s", choice, option(setting), describeColumns(c.table, c.table.Used()))
	default:
		c.fail("has no column %.60q for %s; %s", choice, option(setting), suggest.Mend(choice, c.table.Header))
	}
	return absent
}

// named returns the free columns whose names pass the test.
func (c *columns) named(test func(name string) bool) []int {
	return slices.DeleteFunc(slices.Clone(c.free), func(column int) bool { return !test(c.name(column)) })
}

// only takes the one column that was found, and refuses to choose among several.
func (c *columns) only(setting string, found []int) int {
	if len(found) == 0 {
		return absent
	}
	if len(found) > 1 {
		c.fail("several columns could be the %s: %s; choose one with %s",
			strings.TrimSuffix(setting, "_column"), describeColumns(c.table, found), option(setting))
	}
	return c.take(found[0])
}

// describeColumns lists columns by position and name, or by their first cells if they have no names.
func describeColumns(table *delimited.Table, columns []int) string {
	const most = 20
	var list []string
	for _, column := range columns[:min(len(columns), most)] {
		if table.Header != nil {
			list = append(list, fmt.Sprintf("%d %.40q", column+1, table.Header[column]))
		} else {
			list = append(list, fmt.Sprintf("%d (starts with %.40q)", column+1, table.Sample[0][column]))
		}
	}
	if len(columns) > most {
		list = append(list, "and more")
	}
	return strings.Join(list, ", ")
}

func errNoPageColumn(in *input, table *delimited.Table) error {
	mend := "choose it with " + option("page_column")
	if len(table.Sample) == 1 && table.Header == nil {
		mend += ", or put each reference on a line of its own"
	}
	if slices.ContainsFunc(table.Header, func(name string) bool { return strings.Contains(normalName(name), "offset") }) {
		mend += ", or choose ranges of bytes with " + option("offset_column") + " and " + option("length_column")
	}
	return usererr.At(in.name, table.HeaderLine, "there is no telling which column is the page: %s; %s", describeColumns(table, table.Used()), mend)
}
