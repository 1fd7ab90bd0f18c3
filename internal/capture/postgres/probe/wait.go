package probe

import (
	_ "embed"
	"strconv"
	"strings"
)

// Wait is why a process slept: the server's wait_event_info, with a mark. It is 0 if no sleep was seen.
type Wait uint32

// Unnamed is a sleep for which the server had set no wait event. It is also the mark on all others.
const Unnamed Wait = 1 << 30

// IsForClient reports whether the process waits for its client's next message. Client:ClientRead is the same in all versions.
func (w Wait) IsForClient() bool {
	const clientRead = 6 << 24
	return w == clientRead|Unnamed
}

//go:embed waitevents.txt
var waitEvents string

var waitClasses = map[Wait]string{
	1: "LWLock", 3: "Lock", 4: "BufferPin", 5: "Activity", 6: "Client", 7: "Extension", 8: "IPC", 9: "Timeout", 10: "IO",
}

// Name is as in pg_stat_activity, such as "Timeout:PgSleep". It is the class alone for an event that is not listed, or empty.
func (w Wait) Name(version int) string {
	const classShift, eventMask = 24, 0xffff
	class := waitClasses[(w&^Unnamed)>>classShift]
	prefix := strconv.Itoa(version) + " " + class + " "
	for line := range strings.Lines(waitEvents) {
		if list, isIt := strings.CutPrefix(line, prefix); isIt {
			if events, at := strings.Fields(list), int(w&eventMask); at < len(events) && events[at] != "-" {
				return class + ":" + events[at]
			}
		}
	}
	return class
}
