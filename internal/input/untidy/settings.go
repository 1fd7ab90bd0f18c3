package untidy

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// Settings are those that the user gave or a known layout adds, by name and in their canonical spelling.
type Settings map[string]string

const none = "none"

var (
	columnSettings = strings.Fields("ignore_columns page_column offset_column length_column file_column op_column time_column transaction_column cpu_column repeat_column")
	// tableSettings apply to every format that is read as a table.
	tableSettings = []string{"delimiter", "header", "where", "skip_bad_rows"}
)

// TimeUnits are the units of time, as settings and cells spell them.
var TimeUnits = map[string]time.Duration{"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "100ns": 100, "ns": time.Nanosecond}

var (
	delimiters = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' ', ",": ',', ";": ';', "|": '|'}
	headers    = map[string]delimited.Presence{"yes": delimited.Present, "true": delimited.Present, "no": delimited.Absent, "false": delimited.Absent}
)

// with adds names and values in turn.
func (o Settings) with(pairs []string) Settings {
	for pair := range slices.Chunk(pairs, 2) {
		o[pair[0]] = pair[1]
	}
	return o
}

// parser reads numbers in the base that a setting gives.
func (o Settings) parser(base string) quantityParser {
	if o[base] == hexIDs {
		return parseHexQuantity
	}
	return parseQuantity
}

func (o Settings) bytes(name string) uint64 {
	n, _ := strconv.ParseUint(strings.TrimSuffix(o[name], "B"), 10, 64) // 0 if it is not set
	return n
}

func (o Settings) columns() (chosen []string) {
	for _, name := range columnSettings {
		chosen = append(chosen, strings.FieldsFunc(o[name], func(r rune) bool { return r == ',' })...)
	}
	return chosen
}

func (o Settings) choosesColumns() bool { return len(o.columns()) > 0 }

// speaksOfRanges reports whether the settings make sense only for offsets.
func (o Settings) speaksOfRanges() bool {
	return o["offset_unit"]+o["length_unit"]+o["offset_base"]+o["range_end"] != ""
}

// Option spells a setting's name for an error's advice, which serves the command line and files alike.
func Option(name string) string { return fmt.Sprintf("%s (%s in an experiment)", flagOf(name), name) }

func flagOf(name string) string { return "--" + strings.ReplaceAll(name, "_", "-") }
