package trace

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

func writeNative(w io.Writer, source Source) error {
	fields := source.Fields()
	text := fmt.Appendf(nil, "%s %s\n%s\n", nativeMagic, nativeVersion(fields), strings.TrimSpace("fields "+fields.String()))
	declared := 0
	// A stream may come upon its files as it goes, so each is declared before the batch that uses it.
	write := func(batch []Event) error {
		for files := source.Files(); declared < len(files); declared++ {
			text = appendFile(text, declared, files[declared])
		}
		for i := range batch {
			if op := batch[i].Op; int(op) >= len(opWords) || !fields.Has(opNeeds[op]) {
				return fmt.Errorf("trace: a source with fields %q gave an event with operation %d", fields, op)
			}
			if mode := batch[i].Mode; mode > KeyShare {
				return fmt.Errorf("trace: a source gave an event with lock mode %d", mode)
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

func appendFile(text []byte, id int, file File) []byte {
	text = fmt.Appendf(text, "file %d name=%q kind=%s", id, file.Name, file.Kind)
	return append(appendCount(text, " pages=", file.Pages), '\n')
}

func appendEvent(text []byte, e *Event, fields Fields) []byte {
	text = append(text, opWords[e.Op]...)
	if e.Op.hasFile() {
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
	case e.Op == Pause:
		text = appendDuration(text, " length=", e.PauseLength())
	case e.Op == Lock:
		text = appendCount(text, " row=", uint64(e.Row))
		text = append(append(text, " mode="...), modeWords[e.Mode]...)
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
