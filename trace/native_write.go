package trace

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

func writeNative(w io.Writer, source Source) error {
	fields := source.Fields()
	version := Version(source)
	text := fmt.Appendf(nil, "%s %d\n%s\n", nativeMagic, version, strings.TrimSpace("fields "+fields.String()))
	declared := 0
	// A stream may come upon its files as it goes, so each is declared before the batch that uses it.
	write := func(batch []Event) error {
		for files := source.Files(); declared < len(files); declared++ {
			if files[declared].Kind.version() > version {
				return errOldVersion
			}
			text = appendFile(text, declared, files[declared])
		}
		for i := range batch {
			if err := checkWritable(&batch[i], fields, version); err != nil {
				return err
			}
			text = appendEvent(text, &batch[i], fields)
		}
		_, err := w.Write(text)
		text = text[:0]
		return err
	}
	if err := EachBatch(source, write); err != nil {
		return err
	}
	return write(nil)
}

var errOldVersion = errors.New("trace: a source gave what only version 3 or later holds, without saying so; see trace.Version")

func checkWritable(e *Event, fields Fields, version int) error {
	switch {
	case int(e.Op) >= len(opWords) || !fields.Has(opNeeds[e.Op]):
		return fmt.Errorf("trace: a source with fields %q gave an event with operation %d", fields, e.Op)
	case e.Op.Version() > version:
		return errOldVersion
	case e.Mode > AccessExclusive || (e.Mode >= AccessShare) != (e.Op == LockTable):
		return fmt.Errorf("trace: a source gave an event with lock mode %d", e.Mode)
	case e.Op == ReadAhead && max(uint64(e.Row), e.Page) > MaxReadAhead:
		return fmt.Errorf("trace: a source gave a read-ahead beyond the limit of %d", MaxReadAhead)
	case e.Op == Parallel && e.Row > MaxParallel, e.Op == Spill && max(uint64(e.Row), e.Page) > MaxSpill:
		return fmt.Errorf("trace: a source gave a %s event beyond its limit", opWords[e.Op])
	}
	return nil
}

func appendFile(text []byte, id int, file File) []byte {
	text = fmt.Appendf(text, "file %d name=%q kind=%s", id, file.Name, file.Kind)
	return append(appendCount(text, " pages=", file.Pages), '\n')
}

func appendEvent(text []byte, e *Event, fields Fields) []byte {
	text = append(text, opWords[e.Op]...)
	if e.Op.HasFile() {
		text = strconv.AppendUint(append(text, ' '), uint64(e.File), 10)
	}
	if e.Op.hasPage() {
		text = strconv.AppendUint(append(text, ' '), e.Page, 10)
	}
	text = appendCount(text, " instance=", uint64(e.Instance))
	text = appendCount(text, " height=", uint64(e.Height))
	if e.Fresh {
		text = append(text, " fresh"...)
	}
	if e.Op == Open && e.Hint != nil {
		text = fmt.Appendf(text, " pattern=%s size=%d policy=%s", e.Hint.Pattern, e.Hint.Size, e.Hint.Policy)
	}
	if e.Op == Begin && e.Query != nil {
		text = fmt.Appendf(text, " name=%q", e.Query.Name)
		text = appendCount(text, " hot_set=", uint64(e.Query.HotSet))
		text = appendDuration(text, " window=", e.Query.Window)
	}
	if fields.Has(HasServer) {
		text = appendServerAttributes(text, e)
	}
	if fields.Has(HasCPU) {
		text = appendDuration(text, " cpu=", e.CPU)
	}
	if fields.Has(HasTime) {
		text = appendDuration(text, " time=", e.Time)
	}
	if fields.Has(HasTxns) {
		text = appendCount(text, " txn=", e.Txn)
	}
	return append(text, '\n')
}

func appendServerAttributes(text []byte, e *Event) []byte {
	if e.Ring {
		text = append(text, " ring"...)
	}
	switch {
	case e.Op == Write && e.Unlogged:
		text = append(text, " unlogged"...)
	case e.Op == Open && e.Hint != nil && e.Hint.Indexed:
		text = append(text, " indexed"...)
	case e.Op == Pause, e.Op == Delay:
		text = appendDuration(text, " length=", e.PauseLength())
	case e.Op == Lock:
		text = appendCount(text, " row=", uint64(e.Row))
		text = append(append(text, " mode="...), modeWords[e.Mode]...)
	case e.Op == LockTable:
		text = append(append(text, " mode="...), tableModeWords[e.Mode-AccessShare]...)
	case e.Op == Unlock:
		text = appendCount(text, " row=", uint64(e.Row))
	case e.Op == ReadAhead:
		text = appendCount(text, " reads=", uint64(e.Row))
		text = appendCount(text, " pages=", e.Page)
	case e.Op == Parallel:
		text = appendCount(text, " processes=", uint64(e.Row))
	case e.Op == Spill:
		text = appendCount(text, " read=", uint64(e.Row))
		text = appendCount(text, " written=", e.Page)
	}
	return text
}

// appendCount leaves out a zero, which is every attribute's default.
func appendCount(text []byte, key string, n uint64) []byte {
	if n == 0 {
		return text
	}
	return strconv.AppendUint(append(text, key...), n, 10)
}

// appendDuration writes a whole number of the largest unit that loses nothing.
func appendDuration(text []byte, key string, d time.Duration) []byte {
	if d == 0 {
		return text
	}
	units := []string{"ns", "us", "ms", "s"}
	for len(units) > 1 && d%1000 == 0 {
		d, units = d/1000, units[1:]
	}
	return append(strconv.AppendInt(append(text, key...), int64(d), 10), units[0]...)
}
