package probe

import (
	"errors"
	"os"
	"unsafe"

	"github.com/cilium/ebpf"
	"golang.org/x/sys/unix"
)

// watchSleeps runs a program each time that one of the server's processes leaves a core. A perf event on each process,
// which new ones inherit from the postmaster, costs the rest of the machine nothing, as a tracepoint would.
func (w *Watch) watchSleeps(program *ebpf.Program) error {
	if err := w.watchSleepsOf(w.server.postmaster, program); err != nil {
		return err
	}
	pids, err := children(w.server.postmaster)
	if err != nil {
		return err
	}
	for _, pid := range pids {
		if err := w.watchSleepsOf(pid, program); err != nil && !errors.Is(err, unix.ESRCH) {
			return err
		}
	}
	return nil
}

func (w *Watch) watchSleepsOf(pid int, program *ebpf.Program) error {
	attributes := unix.PerfEventAttr{
		Type: unix.PERF_TYPE_SOFTWARE, Config: unix.PERF_COUNT_SW_CONTEXT_SWITCHES, Sample: 1, Size: uint32(unsafe.Sizeof(unix.PerfEventAttr{})),
	}
	if pid == w.server.postmaster {
		attributes.Bits = unix.PerfBitInherit
	}
	const anyCore, noGroup = -1, -1
	fd, err := unix.PerfEventOpen(&attributes, pid, anyCore, noGroup, unix.PERF_FLAG_FD_CLOEXEC)
	if err != nil {
		return err
	}
	w.links = append(w.links, os.NewFile(uintptr(fd), "perf event"))
	return unix.IoctlSetInt(fd, unix.PERF_EVENT_IOC_SET_BPF, program.FD())
}
