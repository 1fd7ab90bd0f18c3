package trace

import "bytes"

// nativeFormat is dbsim's own: a line for each event, with everything that
// [Event] and [File] hold. docs/traces.md specifies it.
var nativeFormat = format{
	name:       "dbsim",
	extensions: []string{".dbsim", ".dbtrace"},
	matches:    isNative,
	open:       openNative,
	write:      writeNative,
	keeps:      allFields,
}

const nativeMagic = "dbsim-trace"

// The words for each [Op], [FileKind] and [LockMode], and the field that each Op needs.
var (
	opWords = []string{
		Read: "r", Write: "w", Open: "open", Close: "close", Begin: "begin", End: "end", Lock: "lock", Flush: "flush", Pause: "pause",
		Delay: "delay", LockTable: "lock-table", Unlock: "unlock", ReadAhead: "read-ahead",
		Parallel: "parallel", Spill: "spill",
	}
	opNeeds = []Fields{
		Write: HasWrites, Open: HasHints, Close: HasHints, Begin: HasQueries, End: HasQueries, Lock: HasServer, Flush: HasServer, Pause: HasServer,
		Delay: HasServer, LockTable: HasServer, Unlock: HasServer, ReadAhead: HasServer,
		Parallel: HasServer, Spill: HasServer,
	}
	modeWords = []string{Exclusive: "exclusive", Update: "update", Share: "share", KeyShare: "key-share"}
	// tableModeWords are those from AccessShare on.
	tableModeWords = []string{"access-share", "row-share", "row-exclusive", "share-update-exclusive", "share", "share-row-exclusive", "exclusive", "access-exclusive"}
	kindWords      = []string{Table: "table", Index: "index", Result: "result", Temporary: "temporary", Scratch: "scratch", Resource: "resource"}
)

// hasPage says whether a page follows the file on an event's line.
func (op Op) hasPage() bool { return op.IsReference() || op == Lock }

// String returns the kind as trace files spell it.
func (k FileKind) String() string {
	if int(k) >= len(kindWords) {
		return "unknown"
	}
	return kindWords[k]
}

func isNative(in *input, _ bool) bool {
	preview, err := in.lines.Preview()
	if err != nil {
		return false
	}
	line, _ := nextStatement(preview)
	return bytes.HasPrefix(bytes.ToLower(line), []byte(nativeMagic))
}

// cutWord splits off the first word of a trimmed line. Spaces within quotes
// belong to the word, and a # that starts the next word ends the line.
func cutWord(line []byte) (word, rest []byte) {
	quoted := false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case !quoted && (c == ' ' || c == '\t'):
			if rest = bytes.TrimSpace(line[i:]); len(rest) > 0 && rest[0] == '#' {
				rest = nil
			}
			return line[:i], rest
		}
	}
	return line, nil
}
