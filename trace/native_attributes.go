package trace

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/dbsim/dbsim/internal/input/suggest"
)

// attribute is a key=value that an event's line may carry.
type attribute struct {
	key   string
	ops   []Op // nil for any
	needs Fields
	set   func(e *Event, value []byte) error
}

// attributes are searched in order, so the most frequent come first.
var attributes = []attribute{
	{key: "cpu", needs: HasCPU, set: func(e *Event, v []byte) error { return setSpan(&e.CPU, v) }},
	{key: "instance", set: func(e *Event, v []byte) error { return setCount(&e.Instance, v, 0, math.MaxUint16) }},
	{key: "time", needs: HasTime, set: func(e *Event, v []byte) (err error) { e.Time, err = parseDuration(v); return err }},
	{key: "txn", needs: HasTxns, set: func(e *Event, v []byte) error { return setCount(&e.Txn, v, 0, math.MaxUint64) }},
	{key: "height", set: func(e *Event, v []byte) error { return setCount(&e.Height, v, 0, math.MaxUint8) }},
	{key: "fresh", ops: []Op{Write}, set: func(e *Event, v []byte) error { return setMark(&e.Fresh, v) }},
	{key: "ring", ops: []Op{Read, Write}, needs: HasServer, set: func(e *Event, v []byte) error { return setMark(&e.Ring, v) }},
	{key: "unlogged", ops: []Op{Write}, needs: HasServer, set: func(e *Event, v []byte) error { return setMark(&e.Unlogged, v) }},
	{key: "length", ops: []Op{Pause, Delay}, set: setPauseLength},
	{key: "row", ops: []Op{Lock, Unlock}, set: func(e *Event, v []byte) error { return setCount(&e.Row, v, 1, math.MaxUint32) }},
	{key: "mode", ops: []Op{Lock, LockTable}, set: setMode},
	{key: "reads", ops: []Op{ReadAhead}, set: func(e *Event, v []byte) error { return setCount(&e.Row, v, 1, MaxReadAhead) }},
	{key: "pages", ops: []Op{ReadAhead}, set: func(e *Event, v []byte) error { return setCount(&e.Page, v, 1, MaxReadAhead) }},
	{key: "processes", ops: []Op{Parallel}, set: func(e *Event, v []byte) error { return setCount(&e.Row, v, 1, MaxParallel) }},
	{key: "read", ops: []Op{Spill}, set: func(e *Event, v []byte) error { return setCount(&e.Row, v, 0, MaxSpill) }},
	{key: "written", ops: []Op{Spill}, set: func(e *Event, v []byte) error { return setCount(&e.Page, v, 0, MaxSpill) }},
	{key: "pattern", ops: []Op{Open}, set: func(e *Event, v []byte) error { return setWord(&e.Hint.Pattern, v, Patterns()) }},
	{key: "size", ops: []Op{Open}, set: func(e *Event, v []byte) error { return setCount(&e.Hint.Size, v, 1, math.MaxInt32) }},
	{key: "policy", ops: []Op{Open}, set: func(e *Event, v []byte) error { return setWord(&e.Hint.Policy, v, Policies()) }},
	{key: "indexed", ops: []Op{Open}, needs: HasServer, set: func(e *Event, v []byte) error { return setMark(&e.Hint.Indexed, v) }},
	{key: "name", ops: []Op{Begin}, set: func(e *Event, v []byte) error { return setName(&e.Query.Name, v) }},
	{key: "hot_set", ops: []Op{Begin}, set: func(e *Event, v []byte) error { return setCount(&e.Query.HotSet, v, 0, math.MaxInt32) }},
	{key: "window", ops: []Op{Begin}, set: func(e *Event, v []byte) error { return setSpan(&e.Query.Window, v) }},
}

// eachAttribute hands each key=value of a line to set, with the key in lower case.
func eachAttribute(line []byte, set func(key, value []byte) error) error {
	seen := make([][]byte, 0, 8)
	for len(line) > 0 {
		var word []byte
		word, line = cutWord(line)
		key, value, _ := bytes.Cut(word, []byte("="))
		if len(key) > 0 && key[0] < 'a' {
			key = bytes.ToLower(key)
		}
		if slices.ContainsFunc(seen, func(other []byte) bool { return bytes.Equal(key, other) }) {
			return fmt.Errorf("%s is given twice; remove one", key)
		}
		seen = append(seen, key)
		if err := set(key, value); err != nil {
			return fmt.Errorf("%.60q: %w", key, err)
		}
	}
	return nil
}

func setEventAttribute(e *Event, fields Fields, key, value []byte) error {
	for i := range attributes {
		switch a := &attributes[i]; {
		case a.key != string(key):
		case a.ops != nil && !slices.Contains(a.ops, e.Op):
			return fmt.Errorf("belongs on %q lines only; remove it", opWords[a.ops[0]])
		case !fields.Has(a.needs):
			return errUndeclared(a.needs)
		default:
			return a.set(e, value)
		}
	}
	var keys []string
	for _, a := range attributes {
		keys = append(keys, a.key)
	}
	return errUnknownAttribute(key, keys)
}

func setFileAttribute(file *File, key, value []byte) error {
	switch string(key) {
	case "name":
		return setName(&file.Name, value)
	case "pages":
		return setCount(&file.Pages, value, 0, math.MaxUint64)
	case "kind":
		return setIndex(&file.Kind, value, kindWords)
	}
	return errUnknownAttribute(key, []string{"name", "kind", "pages"})
}

func errUnknownAttribute(key []byte, known []string) error {
	return fmt.Errorf("no such attribute; %s", suggest.Mend(string(key), known))
}

func setPauseLength(e *Event, value []byte) error {
	length, err := parseSpan(value)
	e.Page = uint64(length)
	return err
}

func setMode(e *Event, value []byte) error {
	if e.Op == Lock {
		return setIndex(&e.Mode, value, modeWords)
	}
	err := setIndex(&e.Mode, value, tableModeWords)
	e.Mode += AccessShare
	return err
}

func setIndex[T ~uint8](target *T, value []byte, words []string) error {
	i, err := wordIndex(string(value), words)
	*target = T(i)
	return err
}

func setMark(target *bool, value []byte) error {
	if *target = true; len(value) > 0 {
		return errors.New("takes no value; write the word alone, or leave it out")
	}
	return nil
}

func setCount[T int | uint8 | uint16 | uint32 | uint64](target *T, value []byte, least, most uint64) error {
	n, err := parseCount(value, least, most)
	*target = T(n)
	return err
}

func setSpan(target *time.Duration, value []byte) (err error) {
	*target, err = parseSpan(value)
	return err
}

func setWord[T ~string](target *T, value []byte, known []T) error {
	i, err := wordIndex(string(value), known)
	*target = known[i]
	return err
}

func setName(target *string, value []byte) (err error) {
	if *target = string(value); bytes.ContainsRune(value, '"') {
		if *target, err = strconv.Unquote(*target); err != nil {
			return errors.New(`is badly quoted; put it in double quotes, with \" and \\ for a quote and a backslash`)
		}
	}
	return err
}
