package untidy

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// Fio is the log that fio's write_iolog leaves. A line is a file and an action, and for a transfer
// its offset and length in bytes. From version 3 on it starts with the time in microseconds.
var Fio = Format{
	Name:       "fio",
	Aliases:    []string{"iolog"},
	Extensions: []string{".iolog"},
	Takes:      []string{"page_size", "where", "skip_bad_rows"},
	Matches:    func(in *Input, _ bool) bool { return fioVersion(in.firstLine()) != "" },
	Open:       openFio,
}

var fioHeading = regexp.MustCompile(`(?i)^fio\s+version\s+(\d+)\s+iolog$`)

func fioVersion(line []byte) string {
	if parts := fioHeading.FindSubmatch(line); parts != nil {
		return string(parts[1])
	}
	return ""
}

// The fields of a row.
const fioTime, fioFile, fioOp, fioOffset, fioLength = 0, 1, 2, 3, 4

// fioRows gives a row for each read and write.
type fioRows struct {
	*delimited.Lines
	version string
	row     [5][]byte
	// fio appends to a log that exists, and each run's time starts from 0.
	runStart, now uint64
	runs, trims   int
}

func openFio(in *Input) (*Rows, error) {
	rows := &fioRows{Lines: in.Lines, version: fioVersion(in.firstLine())}
	if rows.version != "2" && rows.version != "3" {
		return nil, in.Errorf(`does not start with "fio version 2 iolog" or "fio version 3 iolog", which are the versions that dbsim reads`)
	}
	settings := "file_column file op_column op offset_column offset offset_unit 1 length_column length"
	if rows.version == "3" {
		settings += " time_column time time_unit us"
	}
	in.Tallies = append(in.Tallies, func() string { return leftOut(rows.trims, "trims") }, func() string {
		if rows.runs > 1 {
			return fmt.Sprintf("it holds the logs of %d runs or jobs, which are read one after another", rows.runs)
		}
		return ""
	})
	return in.openRecords(rows, "time file op offset length", settings)
}

func (r *fioRows) Next() ([][]byte, error) {
	for {
		line, err := r.NextText()
		if err != nil {
			return nil, err
		}
		// A file's name may hold spaces, so the line is taken apart from its end.
		rest, action := cutLastWord(line)
		_, hasRange := ParseDigits(action)
		if hasRange {
			r.row[fioLength] = action
			rest, r.row[fioOffset] = cutLastWord(rest)
			rest, action = cutLastWord(rest)
		}
		switch string(action) {
		case "read", "write":
			if r.row[fioOp] = action; hasRange && r.cutTime(rest) {
				return r.row[:], nil
			}
		case "add", "open", "close", "sync", "datasync", "sync_file_range", "syncfs", "wait":
			continue
		case "trim":
			r.trims++
			continue
		}
		if fioVersion(line) != r.version {
			return nil, r.BadRowf("%.60q is not a line of version %s of fio's log; correct or remove it", line, r.version)
		}
		r.runs, r.runStart = r.runs+1, r.now
	}
}

// cutTime splits what stands before the action into the time and the file.
func (r *fioRows) cutTime(start []byte) bool {
	if r.version == "3" {
		var stamp []byte
		stamp, start = cutFirstWord(start)
		micros, ok := ParseDigits(stamp)
		if !ok {
			return false
		}
		r.now = r.runStart + micros
		r.row[fioTime] = strconv.AppendUint(r.row[fioTime][:0], r.now, 10)
	}
	r.row[fioFile] = start
	return len(start) > 0
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// cutFirstWord and cutLastWord split a trimmed line, and leave the rest trimmed.
func cutFirstWord(line []byte) (word, rest []byte) {
	end := 0
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[:end], bytes.TrimSpace(line[end:])
}

func cutLastWord(line []byte) (rest, word []byte) {
	start := len(line)
	for start > 0 && !isBlank(line[start-1]) {
		start--
	}
	return bytes.TrimSpace(line[:start]), line[start:]
}
