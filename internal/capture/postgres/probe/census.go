package probe

import (
	"bytes"
	"errors"
	"fmt"
	"os"
)

// identityVariables hold the fields of a [Process], in their order.
func (s *Server) identityVariables() [3]string {
	if s.version < 17 {
		return [...]string{backendType, "MyBackendId", "ParallelLeaderBackendId"}
	}
	return [...]string{backendType, "MyProcNumber", "ParallelLeaderProcNumber"}
}

// census takes a snapshot: it reads the state of each process from outside, as an event of a kind. The probes alone would miss what
// a process did before its first event and after its last. Those that end meanwhile are left out.
func (s *Server) census(kind Kind) ([]Event, error) {
	pids, err := children(s.postmaster)
	var events []Event
	for _, pid := range pids {
		e := Event{Record: Record{Kind: kind, PID: uint32(pid)}}
		if s.inspect(pid, &e) == nil {
			events = append(events, e)
		}
	}
	return events, err
}

func (s *Server) inspect(pid int, e *Event) error {
	m, err := s.openMemory(pid)
	if err != nil {
		return err
	}
	defer m.Close() //nolint:errcheck // only read
	status, _ := readProcess(pid)
	e.Sleeps = status.sleeps
	clocks, _ := os.ReadFile(procPath(pid, "schedstat"))
	e.Time = Now()
	_, err = fmt.Sscan(string(clocks), &e.CPU, &e.Queued)
	var waitAt, textAt uint64
	var log [3]int64     // the start of WalUsage, which ends with the bytes
	var buffers struct { // the start of BufferUsage
		Shared    Counters
		_         [5]int64
		Temporary TemporaryCounters
	}
	identity := s.identityVariables()
	err = errors.Join(err,
		m.read(identity[0], &e.Process.Type), m.read(identity[1], &e.Process.Number), m.read(identity[2], &e.Process.Leader),
		m.read(bufferUsage, &buffers), m.read(logUsage, &log), m.read(transactionOwner, &e.InTransaction),
		m.read(waitEvent, &waitAt), m.read("debug_query_string", &textAt))
	if err != nil {
		return err
	}
	e.LogBytes = log[2]
	e.Counters = buffers.Shared
	e.Temporary = buffers.Temporary
	if m.readAt(waitAt, &e.Wait) == nil && e.Wait != 0 {
		e.Wait |= Unnamed
	}
	if textAt != 0 && e.Kind == Opening {
		e.Text, e.IsCut = m.text(textAt)
	}
	return nil
}

// text returns nothing if the process moves on meanwhile. What it has freed could start anywhere, even inside a value.
func (m memory) text(address uint64) (text []byte, isCut bool) {
	read := func() []byte {
		raw := make([]byte, longestText-1)
		n, _ := m.ReadAt(raw, int64(address)) // it may end where the memory does
		raw, _, _ = bytes.Cut(raw[:n], []byte{0})
		return bytes.Clone(raw)
	}
	text = read()
	var later uint64
	if m.read("debug_query_string", &later) != nil || later != address || !bytes.Equal(text, read()) {
		return nil, false
	}
	return text, len(text) == longestText-1
}
