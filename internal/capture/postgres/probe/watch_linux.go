package probe

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/cilium/ebpf"
	"github.com/cilium/ebpf/asm"
	"github.com/cilium/ebpf/btf"
	"github.com/cilium/ebpf/features"
	"github.com/cilium/ebpf/link"
	"github.com/cilium/ebpf/ringbuf"
	"golang.org/x/sys/unix"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// mostProcesses is how many are remembered. One that is forgotten seems to have lost events.
const mostProcesses = 1 << 16

// Now is the time on the clock of [Record.Time].
func Now() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // Linux always has this clock
	return time.Duration(now.Nano())
}

// Watch is the probes on one server.
type Watch struct {
	server   *Server
	control  *ebpf.Map
	reader   *ringbuf.Reader
	programs []loaded
	// These run at context switches: the first beside the probes, and the second in a baseline.
	onSleep, onSwitch *ebpf.Program
	links             []io.Closer
	owned             []io.Closer
	raw               ringbuf.Record
	// These come before and after the events of the probes.
	opening, closing []Event
}

type loaded struct {
	*ebpf.Program
	name   string
	kind   Kind
	offset uint64
}

// Prepare loads the programs, and touches nothing of the server yet. Events wait in a buffer
// of so many bytes, a power of two, and are lost while it is full.
func (s *Server) Prepare(bufferSize int) (*Watch, error) {
	w := &Watch{server: s}
	if err := w.load(s, bufferSize); err != nil {
		w.Close()
		return nil, explain(err)
	}
	return w, nil
}

func explain(err error) error {
	var rejected *ebpf.VerifierError
	switch {
	case errors.As(err, &rejected) && len(rejected.Log) > 0: // comes as a lack of permission too
		return err
	case errors.Is(err, fs.ErrPermission):
		return errPrivilege
	case errors.Is(err, ebpf.ErrNotSupported):
		return usererr.Errorf("the kernel lacks what the probes need (%w); use Linux 5.11 or later with BPF, uprobes and BTF", err)
	}
	return err
}

func (w *Watch) load(s *Server, bufferSize int) error {
	e, err := w.newEnvironment(s, bufferSize)
	if err != nil {
		return err
	}
	for _, p := range probesFor(s.binary, s.version) {
		sites, err := e.sitesOf(p)
		if err != nil {
			return err
		}
		for _, site := range sites {
			if err := w.loadProgram(e, p, site); err != nil {
				return err
			}
		}
	}
	w.onSleep, err = w.compile(e, probe{"sleeps", Sleep, (*assembler).sleep}, site{}, ebpf.PerfEvent)
	if err != nil {
		return err
	}
	w.onSwitch, err = w.compile(e, probe{"context switches", Switch, (*assembler).everySleep}, site{}, ebpf.PerfEvent)
	return err
}

func (w *Watch) newEnvironment(s *Server, bufferSize int) (*environment, error) {
	var maps []*ebpf.Map
	for _, spec := range []ebpf.MapSpec{
		{Type: ebpf.Array, KeySize: 4, ValueSize: uint32(unsafe.Sizeof(control{})), MaxEntries: 1},
		{Type: ebpf.LRUHash, KeySize: 4, ValueSize: uint32(unsafe.Sizeof(processState{})), MaxEntries: mostProcesses},
		{Type: ebpf.RingBuf, MaxEntries: uint32(bufferSize)},
	} {
		m, err := ebpf.NewMap(&spec)
		if err != nil {
			return nil, err
		}
		maps, w.owned = append(maps, m), append(w.owned, m)
	}
	if err := features.HaveProgramHelper(ebpf.Kprobe, asm.FnGetCurrentTaskBtf); err != nil {
		return nil, err
	}
	task, err := kernelTask()
	if err != nil {
		return nil, err
	}
	if w.reader, err = ringbuf.NewReader(maps[2]); err != nil {
		return nil, err
	}
	w.control, w.owned = maps[0], append(w.owned, w.reader)
	return &environment{
		Server: s, control: maps[0].FD(), states: maps[1].FD(), events: maps[2].FD(),
		cpuAt: placeIn(task, "se", "sum_exec_runtime"), sleepsAt: placeIn(task, "nvcsw"), queuedAt: placeIn(task, "sched_info", "run_delay"),
	}, nil
}

func kernelTask() (task *btf.Struct, err error) {
	types, err := btf.LoadKernelSpec()
	if err == nil {
		err = types.TypeByName("task_struct", &task)
	}
	return task, err
}

// placeIn returns the offset of a member's member, or 0 if there is none.
func placeIn(outer btf.Type, path ...string) (at int16) {
	for _, name := range path {
		structure, ok := btf.As[*btf.Struct](outer)
		if !ok {
			return 0
		}
		i := slices.IndexFunc(structure.Members, func(m btf.Member) bool { return m.Name == name })
		if i < 0 {
			return 0
		}
		outer, at = structure.Members[i].Type, at+int16(structure.Members[i].Offset.Bytes())
	}
	return at
}

func (w *Watch) loadProgram(e *environment, p probe, s site) error {
	offset, err := e.binary.offset(s.address)
	if err != nil {
		return err
	}
	program, err := w.compile(e, p, s, ebpf.Kprobe)
	if err != nil {
		return err
	}
	w.programs = append(w.programs, loaded{program, p.name, p.kind, offset})
	return nil
}

func (w *Watch) compile(e *environment, p probe, s site, hook ebpf.ProgramType) (*ebpf.Program, error) {
	code, err := assemble(e, p, s)
	if err != nil {
		return nil, err
	}
	// The kernel lends its reading helpers only to programs under a licence that goes with its own.
	spec := ebpf.ProgramSpec{Name: "dbsim", Type: hook, Instructions: code, License: "Dual MIT/GPL"}
	if hook == ebpf.Kprobe && hasMultiLinks() {
		spec.AttachType = ebpf.AttachTraceUprobeMulti
	}
	program, err := ebpf.NewProgram(&spec)
	if err != nil {
		return nil, fmt.Errorf("loading the probe on %s: %w", p.name, err)
	}
	w.owned = append(w.owned, program)
	return program, nil
}

// hasMultiLinks is true from Linux 6.6. Such links can all be closed within one RCU grace period. The older kind
// takes one each, which adds up to most of a second, and meanwhile the remaining probes still trap.
func hasMultiLinks() bool { return features.HaveBPFLinkUprobeMulti() == nil }

func (p loaded) attach(executable *link.Executable) (link.Link, error) {
	if hasMultiLinks() {
		return executable.UprobeMulti(nil, p.Program, &link.UprobeMultiOptions{Addresses: []uint64{p.offset}})
	}
	return executable.Uprobe(p.name, p.Program, &link.UprobeOptions{Address: p.offset})
}

// Start attaches the probes, and then turns them all on at once.
func (w *Watch) Start() error { return w.start(w.programs, w.onSleep) }

// StartBaseline is Start for only the [Switch] events and, if asked, [Exit]. They hardly slow the server, and only the latter needs a uprobe.
func (w *Watch) StartBaseline(withExits bool) error {
	onExit := slices.DeleteFunc(slices.Clone(w.programs), func(p loaded) bool { return p.kind != Exit || !withExits })
	return w.start(onExit, w.onSwitch)
}

func (w *Watch) start(programs []loaded, onSleep *ebpf.Program) (err error) {
	defer func() {
		if err != nil {
			w.detach()
		}
	}()
	// This path leads to the running program, even if its file has been replaced.
	executable, err := link.OpenExecutable(procPath(w.server.postmaster, "exe"))
	if err != nil {
		return explain(err)
	}
	for _, p := range programs {
		attached, err := p.attach(executable)
		if err != nil {
			return explain(fmt.Errorf("attaching the probe on %s: %w", p.name, err))
		}
		w.links = append(w.links, attached)
	}
	if err := w.watchSleeps(onSleep); err != nil {
		return explain(fmt.Errorf("watching the sleeps of the server's processes: %w", err))
	}
	if w.opening, err = w.server.census(Opening); err != nil {
		return err
	}
	return w.control.Put(uint32(0), control{Enabled: 1})
}

// Drain hands over the events that have come so far. Those of one process are in order.
func (w *Watch) Drain(take func(*Event) error) error {
	if err := handOver(&w.opening, take); err != nil {
		return err
	}
	if err := w.drainProbes(take); err != nil {
		return err
	}
	return handOver(&w.closing, take)
}

func handOver(census *[]Event, take func(*Event) error) error {
	events := *census
	*census = nil
	for i := range events {
		if err := take(&events[i]); err != nil {
			return err
		}
	}
	return nil
}

func (w *Watch) drainProbes(take func(*Event) error) error {
	var e Event
	fixed := unsafe.Slice((*byte)(unsafe.Pointer(&e.Record)), recordSize)
	w.reader.SetDeadline(time.Now())
	for waiting := w.reader.AvailableBytes(); waiting > 0; waiting -= len(w.raw.RawSample) {
		if err := w.reader.ReadInto(&w.raw); errors.Is(err, os.ErrDeadlineExceeded) {
			return nil
		} else if err != nil {
			return err
		}
		rest := w.raw.RawSample[copy(fixed, w.raw.RawSample):]
		if e.Kind == Statement && len(rest) == 0 {
			e.Kind = Idle
		}
		e.Text = rest
		if e.Kind == Statement {
			e.Text, _, _ = bytes.Cut(rest, []byte{0})
		}
		e.IsCut = len(e.Text) == longestText-1
		if err := take(&e); err != nil {
			return err
		}
	}
	return nil
}

// Stop turns the probes off at once, and detaches them. Their last events are still to be drained.
func (w *Watch) Stop() (lost int64, err error) {
	defer w.detach()
	var c control
	if err := w.control.Lookup(uint32(0), &c); err != nil {
		return 0, err
	}
	if err := w.control.Put(uint32(0), control{}); err != nil {
		return 0, err
	}
	w.closing, _ = w.server.census(Closing) // a server that has gone leaves a recording that is worth keeping
	return int64(c.Lost), nil
}

// detach closes the links together, since the kernel takes a while over each.
func (w *Watch) detach() {
	var all sync.WaitGroup
	for _, l := range w.links {
		all.Go(func() { _ = l.Close() }) // the descriptor is gone whatever it says
	}
	all.Wait()
	w.links = nil
}

// Close detaches and frees whatever is left.
func (w *Watch) Close() {
	w.detach()
	for _, c := range slices.Backward(w.owned) {
		_ = c.Close() // likewise
	}
	w.owned = nil
}
