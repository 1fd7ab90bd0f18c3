package trace

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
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

	Delimiter string // comma, semicolon, tab, pipe or space
	Header    string // yes or no
	PageIDs   string // decimal, hex or text

	TimeUnit, CPUUnit time.Duration // of numbers that are written without one
	PageSize          int           // in bytes, for formats that record ranges of bytes
}

const (
	auto = "auto"
	none = "none"
)

// OptionSpecs describes the options as settings of an experiment file.
// On the command line their names have hyphens for underscores.
func OptionSpecs() []param.Spec {
	choice := func(name, help string, choices ...string) param.Spec {
		return param.Spec{Name: name, Help: help, Kind: param.Choice, Default: auto, Choices: append([]string{auto}, choices...)}
	}
	column := func(name, holds string) param.Spec {
		return param.Spec{Name: name + "_column", Help: "CSV `column` (name, position from 1, or none) of " + holds, Kind: param.Text}
	}
	units := []string{"s", "ms", "us", "ns"}
	return []param.Spec{
		choice("trace_format", "`format` of the trace: "+listFormats(func(format) bool { return true }), formatNames()...),
		column("page", "the page"),
		column("file", "the file or relation; several may be joined by commas"),
		column("op", "the operation, read or write"),
		column("time", "the clock time"),
		column("transaction", "the transaction"),
		column("cpu", "the CPU time used before the reference"),
		column("offset", "a byte offset, in place of the page"),
		column("length", "the number of bytes from that offset"),
		choice("delimiter", "`separator` of CSV cells: comma, semicolon, tab, pipe or space", "comma", "semicolon", "tab", "pipe", "space", ",", ";", "|"),
		choice("header", "`whether` a text trace has a header row: yes or no", "yes", "no", "true", "false"),
		choice("page_ids", "`spelling` of page ids: decimal, hex or text", "decimal", "hex", "text"),
		choice("time_unit", "`unit` of the time column: s, ms, us or ns", units...),
		choice("cpu_unit", "`unit` of the CPU column: s, ms, us or ns", units...),
		{
			Name: "page_size", Help: "`bytes` in a page, for traces of byte ranges; auto is 4096",
			Kind: param.Count, Bytes: true, Default: auto, Choices: []string{auto}, Min: 1, Max: 1 << 30,
		},
	}
}

// NewOptions gathers the values of [OptionSpecs]. Missing ones are detected, and others are ignored.
func NewOptions(values param.Values) Options {
	text := func(name string) string {
		if value := values[name].String(); value != auto {
			return value
		}
		return ""
	}
	unit := func(name string) time.Duration { return timeUnits[text(name)] }
	return Options{
		Format:     text("trace_format"),
		PageColumn: text("page_column"), FileColumn: text("file_column"), OpColumn: text("op_column"),
		TimeColumn: text("time_column"), TxnColumn: text("transaction_column"), CPUColumn: text("cpu_column"),
		OffsetColumn: text("offset_column"), LengthColumn: text("length_column"),
		Delimiter: text("delimiter"), Header: text("header"), PageIDs: text("page_ids"),
		TimeUnit: unit("time_unit"), CPUUnit: unit("cpu_unit"), PageSize: values["page_size"].Int(),
	}
}

// given returns the options that are set, under the names and in the spelling of their settings.
func (o Options) given() map[string]string {
	given := map[string]string{
		"page_column": o.PageColumn, "file_column": o.FileColumn, "op_column": o.OpColumn,
		"time_column": o.TimeColumn, "transaction_column": o.TxnColumn, "cpu_column": o.CPUColumn,
		"offset_column": o.OffsetColumn, "length_column": o.LengthColumn,
		"delimiter": o.Delimiter, "header": o.Header, "page_ids": o.PageIDs,
		"time_unit": strings.TrimPrefix(spellUnit(o.TimeUnit), "1"), "cpu_unit": strings.TrimPrefix(spellUnit(o.CPUUnit), "1"),
	}
	if o.PageSize != 0 {
		given["page_size"] = fmt.Sprint(o.PageSize, "B")
	}
	maps.DeleteFunc(given, func(_, value string) bool { return value == "" })
	return given
}

func spellUnit(unit time.Duration) string { return string(appendDuration(nil, "", unit)) }

// checked returns the options in their canonical spelling. A program may have filled them in by hand.
func (o Options) checked() (Options, error) {
	given := o.given()
	if o.Format != "" {
		given["trace_format"] = o.Format
	}
	values, err := param.Resolve(OptionSpecs(), given)
	return NewOptions(values), err
}

func (o Options) columns() []string {
	others := []string{o.PageColumn, o.OpColumn, o.TimeColumn, o.TxnColumn, o.CPUColumn, o.OffsetColumn, o.LengthColumn}
	return slices.DeleteFunc(append(strings.Split(o.FileColumn, ","), others...), func(name string) bool { return name == "" })
}

func (o Options) choosesColumns() bool { return len(o.columns()) > 0 }

var (
	timeUnits = map[string]time.Duration{
		"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "ns": time.Nanosecond,
	}
	delimiters = map[string]byte{
		"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' ', ",": ',', ";": ';', "|": '|',
	}
	headers = map[string]delimited.Presence{"yes": delimited.Present, "true": delimited.Present, "no": delimited.Absent, "false": delimited.Absent}
)

// option spells a setting's name for an error's mend, which serves the command line and files alike.
func option(name string) string {
	flag := "--" + strings.ReplaceAll(name, "_", "-")
	return fmt.Sprintf("%s (%s in an experiment)", flag, name)
}
