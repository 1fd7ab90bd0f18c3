package untidy

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var (
	conjunction   = regexp.MustCompile(`(?i)\s+and\s+`)
	conditionForm = regexp.MustCompile(`^([^=!<>]+)(==?|!=|<=?|>=?)([^=<>]*)$`)
)

// condition is one test of the option Where.
type condition struct {
	column   *column
	relation string
	values   [][]byte
	bounds   []decimal // the values that are numbers
}

// filter returns the test that the option Where stands for, or nil, and leaves in the sample the rows that pass it.
func (c *columns) filter() func(row [][]byte) bool {
	where := strings.TrimSpace(c.in.Settings["where"])
	if where == "" {
		return nil
	}
	var conditions []condition
	for _, text := range conjunction.Split(where, -1) {
		conditions = append(conditions, c.condition(text))
	}
	if c.err != nil {
		return nil
	}
	c.in.Notef("only the rows with %s are read", Printable(where))
	keep := func(row [][]byte) bool {
		return !slices.ContainsFunc(conditions, func(test condition) bool { return !test.holds(row[test.column.position]) })
	}
	kept := filter(c.table.Sample, func(cells []string) bool {
		return keep(mapped(cells, func(cell string) []byte { return []byte(cell) }))
	})
	if len(kept) > 0 { // else the other rows must show the layout
		c.table.Sample = kept
		for _, k := range c.all {
			k.measure(c.table.Column(k.position), parseQuantity)
		}
	}
	return keep
}

func (c *columns) condition(text string) condition {
	parts := conditionForm.FindStringSubmatch(text)
	if parts == nil {
		c.fail("%.60q is not a condition for %s; write one such as op=get,set or lun!=3 or 'size>0 and time<3600'", text, Option("where"))
		return condition{}
	}
	test := condition{column: c.find("where", parts[1]), relation: parts[2]}
	c.roles["where"] = append(c.roles["where"], test.column)
	for value := range strings.SplitSeq(parts[3], ",") {
		cell := []byte(strings.Trim(value, ` "'`))
		test.values = append(test.values, cell)
		if bound, ok := parseDecimal(cell); ok {
			test.bounds = append(test.bounds, bound)
		}
	}
	switch {
	case test.column == nil:
		c.fail("%.60q names no column for %s", text, Option("where"))
	case test.isOrder() && (len(test.values) != 1 || len(test.bounds) != 1):
		c.fail("%.60q needs one number after the %s, for %s", text, test.relation, Option("where"))
	}
	return test
}

func (c condition) isOrder() bool { return c.relation[0] == '<' || c.relation[0] == '>' }

// holds compares numbers by their value, and text in any case. Text is neither above nor below a number.
func (c condition) holds(cell []byte) bool {
	var number decimal
	isNumber := false
	if len(c.bounds) > 0 {
		number, isNumber = parseDecimal(cell)
	}
	if !c.isOrder() {
		isListed := isNumber && slices.Contains(c.bounds, number) ||
			slices.ContainsFunc(c.values, func(value []byte) bool { return bytes.EqualFold(value, cell) })
		return isListed != (c.relation == "!=")
	}
	order := cmp.Or(cmp.Compare(number.whole, c.bounds[0].whole), cmp.Compare(number.fraction, c.bounds[0].fraction))
	return isNumber && strings.IndexByte(c.relation, "<=>"[order+1]) >= 0
}

// narrowed returns the option Where with one more condition.
func (o Settings) narrowed(condition string) string {
	if o["where"] == "" {
		return condition
	}
	return o["where"] + " and " + condition
}
