package untidy

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// column is a name, and the values in the first rows.
type column struct {
	position int
	name     string        // "" without a header
	word     string        // the name as normalName spells it, less its unit of time
	unit     time.Duration // in the name
	ref      string        // how a setting names the column
	label    string        // how a message does
	isTaken  bool

	cells   []string
	values  int      // how many differ
	numbers []uint64 // nil unless nearly all cells are whole numbers
}

func (k *column) String() string { return k.label }

func (k *column) isNamed(patterns ...*regexp.Regexp) bool { return matchesAny(k.word, patterns...) }

func (k *column) measure(cells []string, parse quantityParser) {
	k.cells = cells
	k.values = len(Distinct(cells))
	k.numbers = quantities(cells, parse)
}

// columns gives the columns of a table their roles, and records each choice in the input's settings. It keeps the first error.
type columns struct {
	in    *Input
	table *delimited.Table
	all   []*column
	used  []*column            // those that have a name or a value
	roles map[string][]*column // by the name of their setting
	// isPageChosen says that the user has settled what a page is.
	isPageChosen bool
	assumed      Answer // the choices in which one answer led the others
	err          error
}

var plainName = regexp.MustCompile(`^\pL[\pL\pN_]{0,39}$`)

func newColumns(in *Input, table *delimited.Table) *columns {
	c := &columns{in: in, table: table, roles: map[string][]*column{}}
	for position := range table.Width {
		k := &column{position: position, ref: strconv.Itoa(position + 1)}
		k.measure(table.Column(position), parseQuantity)
		if table.Header == nil {
			k.label = fmt.Sprintf("%s (starts with %.40q)", k.ref, k.cells[0])
		} else {
			k.name = table.Header[position]
			k.word, k.unit = cutUnit(k.name)
			k.label = fmt.Sprintf("%s %.40q", k.ref, k.name)
		}
		isUnique := delimited.Count(table.Header, func(other string) bool { return other == k.name }) == 1
		if isUnique && plainName.MatchString(k.name) && k.word != none && k.word != "auto" {
			k.ref = k.name
		}
		c.all = append(c.all, k)
	}
	c.used = filter(c.all, func(k *column) bool { return k.name != "" || !k.isEmpty() })
	for _, role := range columnSettings {
		c.set(role, in.Settings[role])
	}
	c.isPageChosen = c.of("page_column") != nil || in.Settings["page_ids"] != ""
	return c
}

// set takes names and values of settings in turn.
func (c *columns) set(settings ...string) {
	for pair := range slices.Chunk(settings, 2) {
		name, value := pair[0], pair[1]
		c.in.Settings[name] = value
		if !slices.Contains(columnSettings, name) {
			continue
		}
		choices := []string{value}
		if name == "file_column" || name == "ignore_columns" {
			choices = strings.Split(value, ",")
		}
		c.roles[name] = nil
		for _, choice := range choices {
			if k := c.find(name, choice); k != nil {
				k.isTaken = true
				c.roles[name] = append(c.roles[name], k)
			}
		}
	}
}

// of returns the column that has a role, or nil.
func (c *columns) of(role string) *column {
	if len(c.roles[role]) == 0 {
		return nil
	}
	return c.roles[role][0]
}

// isOpen reports whether a setting has neither a value nor "none".
func (c *columns) isOpen(setting string) bool { return c.in.Settings[setting] == "" }

// find goes by a column's name before its position.
func (c *columns) find(setting, choice string) *column {
	choice = strings.TrimSpace(choice)
	if choice == "" || strings.EqualFold(choice, none) {
		return nil
	}
	for _, spell := range []func(string) string{strings.TrimSpace, normalName} {
		found := filter(c.all, func(k *column) bool { return k.name != "" && spell(k.name) == spell(choice) })
		if len(found) > 1 {
			c.fail("several columns are named %.60q; give a position for %s: %s", choice, Option(setting), describe(found))
		}
		if len(found) > 0 {
			return found[0]
		}
	}
	position, err := strconv.Atoi(choice)
	switch {
	case err == nil && position >= 1 && position <= len(c.all):
		return c.all[position-1]
	case err == nil || c.table.Header == nil:
		c.fail("has no column %.60q for %s; give a position: %s", choice, Option(setting), describe(c.used))
	default:
		c.fail("has no column %.60q for %s; %s", choice, Option(setting), suggest.Mend(choice, c.table.Header))
	}
	return nil
}

func (c *columns) fail(format string, args ...any) {
	if c.err == nil {
		c.err = usererr.At(c.in.Name, c.table.HeaderLine, format, args...)
	}
}

func (c *columns) free() []*column { return filter(c.used, func(k *column) bool { return !k.isTaken }) }

// firstFree returns the free columns of the first test that finds any.
func (c *columns) firstFree(tests ...func(*column) bool) []*column {
	for _, test := range tests {
		if found := filter(c.free(), test); len(found) > 0 {
			return found
		}
	}
	return nil
}

// refs spells columns for a setting.
func refs(list ...*column) string {
	return strings.Join(mapped(list, func(k *column) string { return k.ref }), ",")
}

func describe(list []*column) string { return abridged(mapped(list, (*column).String)) }

// abridged lists as many items as a message has room for.
func abridged(items []string) string {
	const most = 20
	if len(items) > most {
		return strings.Join(items[:most], ", ") + ", and more"
	}
	return strings.Join(items, ", ")
}
