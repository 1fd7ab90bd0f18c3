package trace

import (
	"maps"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/untidy"
	"github.com/dbsim/dbsim/param"
)

// Options say how to read a trace file. The zero value detects everything.
type Options struct {
	Format string // as --trace-format spells it

	// Each column is a name from the header, a position counted from 1, or
	// "none". FileColumn may list several, separated by commas.
	PageColumn, FileColumn, OpColumn, TimeColumn, TxnColumn, CPUColumn string
	// OffsetColumn and LengthColumn hold a range of bytes, in place of a page.
	OffsetColumn, LengthColumn string
	OffsetUnit, LengthUnit     int    // the bytes that each counts
	OffsetBase, LengthBase     string // decimal or hex
	RangeEnd                   string // exclusive or inclusive, if LengthColumn holds where a range ends

	RepeatColumn  string // how often a row happened
	IgnoreColumns string // those that do not matter, separated by commas
	WriteValues   string // the operations that are writes, separated by commas; all others are reads
	Where         string // the rows to read, as in "op=get,set and size>0"
	SkipBadRows   bool   // leave out the rows that cannot be read, and count them in a note

	Delimiter string // comma, semicolon, tab, pipe or space
	Header    string // yes or no
	PageIDs   string // decimal, hex or text

	TimeUnit, CPUUnit time.Duration // of numbers that are written without one
	PageSize          int           // in bytes, for formats that record ranges of bytes
	// DefaultPageSize serves as PageSize where that is 0, and is no error for a trace without ranges.
	DefaultPageSize int

	KeyBytes   int    // of a packed key: 2, 4 or 8
	ByteOrder  string // of packed keys: big or little
	ZeroSize   string // count or skip the records of size 0 in oracleGeneral and lcs
	BlockEvent string // the event of blkparse by which requests are counted, such as Q
}

const auto = "auto"

// OptionSpecs describes the options as settings of an experiment file.
// On the command line their names have hyphens for underscores.
func OptionSpecs() []param.Spec {
	choice := func(name, help string, choices ...string) param.Spec {
		return param.Spec{Name: name, Help: help, Kind: param.Choice, Default: auto, Choices: append([]string{auto}, choices...)}
	}
	column := func(name, holds string) param.Spec {
		return param.Spec{Name: name + "_column", Help: "CSV `column` (name, position from 1, or none) of " + holds, Kind: param.Text}
	}
	bytes := func(name, help string) param.Spec {
		return param.Spec{Name: name, Help: help, Kind: param.Count, Bytes: true, Default: auto, Choices: []string{auto}, Min: 1, Max: 1 << 30}
	}
	text := func(name, help string) param.Spec { return param.Spec{Name: name, Help: help, Kind: param.Text} }
	return []param.Spec{
		choice("trace_format", "`format` of the trace: "+strings.Join(namesOfFormats(func(format) bool { return true }), ", "), formatNames()...),
		column("page", "the page"),
		column("file", "the file or relation; several may be joined by commas"),
		column("op", "the operation, read or write"),
		column("time", "the clock time"),
		column("transaction", "the transaction"),
		column("cpu", "the CPU time used before the reference"),
		column("offset", "an offset, in place of the page"),
		column("length", "the length of the range from that offset"),
		column("repeat", "the number of times that the row happened"),
		text("ignore_columns", "CSV `columns` that do not matter, joined by commas"),
		text("write_values", "`values` of the operation that are writes, joined by commas; all others are reads"),
		text("where", "`conditions` on the rows to read, as in op=get,set and size>0"),
		{Name: "skip_bad_rows", Help: "leave out the rows of a text trace that cannot be read, and say how many", Kind: param.Switch, Default: "false"},
		bytes("offset_unit", "`bytes` that an offset counts, such as 512 for sectors"),
		bytes("length_unit", "`bytes` that a length counts"),
		choice("offset_base", "`base` of offsets: decimal or hex", "decimal", "hex"),
		choice("length_base", "`base` of lengths: decimal or hex", "decimal", "hex"),
		choice("range_end", "`kind` of end, if the length column holds where a range ends: exclusive or inclusive", "exclusive", "inclusive"),
		choice("delimiter", "`separator` of CSV cells: comma, semicolon, tab, pipe or space", "comma", "semicolon", "tab", "pipe", "space", ",", ";", "|"),
		choice("header", "`whether` a text trace has a header row: yes or no", "yes", "no", "true", "false"),
		choice("page_ids", "`spelling` of page ids: decimal, hex or text", "decimal", "hex", "text"),
		choice("time_unit", "`unit` of the time column: s, ms, us, 100ns or ns", "s", "ms", "us", "100ns", "ns"),
		choice("cpu_unit", "`unit` of the CPU column: s, ms, us or ns", "s", "ms", "us", "ns"),
		bytes("page_size", "`bytes` in a page, for traces of byte ranges; auto is 4096"),
		choice("key_bytes", "`bytes` in a key of a binary file that is nothing but keys: 2, 4 or 8", "2", "4", "8"),
		choice("byte_order", "`order` of the bytes in such a key: big or little", bigEndian, littleEndian),
		choice("zero_size", "`whether` to count or skip records of size 0 in oracleGeneral and lcs; auto counts them", "count", skip),
		choice("block_event", "`event` of blkparse by which requests are counted: Q, G, I, D or C", untidy.BlockEvents...),
	}
}

// fields returns the options of each type by the names of their settings.
func (o *Options) fields() (texts map[string]*string, sizes map[string]*int, units map[string]*time.Duration) {
	texts = map[string]*string{
		"trace_format": &o.Format, "delimiter": &o.Delimiter, "header": &o.Header, "where": &o.Where,
		"page_column": &o.PageColumn, "page_ids": &o.PageIDs, "file_column": &o.FileColumn, "op_column": &o.OpColumn, "write_values": &o.WriteValues,
		"time_column": &o.TimeColumn, "transaction_column": &o.TxnColumn, "cpu_column": &o.CPUColumn,
		"offset_column": &o.OffsetColumn, "length_column": &o.LengthColumn, "offset_base": &o.OffsetBase, "length_base": &o.LengthBase,
		"range_end": &o.RangeEnd, "repeat_column": &o.RepeatColumn, "ignore_columns": &o.IgnoreColumns,
		"byte_order": &o.ByteOrder, "zero_size": &o.ZeroSize, "block_event": &o.BlockEvent,
	}
	sizes = map[string]*int{"page_size": &o.PageSize, "offset_unit": &o.OffsetUnit, "length_unit": &o.LengthUnit}
	units = map[string]*time.Duration{"time_unit": &o.TimeUnit, "cpu_unit": &o.CPUUnit}
	return texts, sizes, units
}

// NewOptions gathers the values of [OptionSpecs]. Missing ones are detected, and others are ignored.
func NewOptions(values param.Values) Options {
	o := Options{SkipBadRows: values["skip_bad_rows"].String() == "true"}
	o.KeyBytes, _ = strconv.Atoi(values["key_bytes"].String())
	texts, sizes, units := o.fields()
	for name, field := range texts {
		if value := values[name].String(); value != auto {
			*field = value
		}
	}
	for name, field := range sizes {
		*field = values[name].Int()
	}
	for name, field := range units {
		*field = untidy.TimeUnits[values[name].String()]
	}
	return o
}

// given returns the options that are set, under the names and in the spelling of their settings.
func (o Options) given() map[string]string {
	given := map[string]string{"skip_bad_rows": strconv.FormatBool(o.SkipBadRows), "key_bytes": strconv.Itoa(o.KeyBytes)}
	texts, sizes, units := o.fields()
	for name, field := range sizes {
		given[name] = strconv.Itoa(*field) + "B"
	}
	maps.DeleteFunc(given, func(_, value string) bool { return value == "false" || value == "0" || value == "0B" })
	for name, field := range texts {
		given[name] = *field
	}
	for name, field := range units {
		given[name] = spellUnit(*field)
	}
	maps.DeleteFunc(given, func(_, value string) bool { return value == "" })
	return given
}

func spellUnit(unit time.Duration) string {
	for name, known := range untidy.TimeUnits {
		if unit == known {
			return name
		}
	}
	return string(appendDuration(nil, "", unit))
}

// checked returns the options and the added settings in their canonical spelling. A program may have filled them in by hand.
func (o Options) checked(added map[string]string) (Options, error) {
	given := o.given()
	maps.Copy(given, added)
	values, err := param.Resolve(OptionSpecs(), given)
	options := NewOptions(values)
	options.DefaultPageSize = max(o.DefaultPageSize, 0)
	return options, err
}
