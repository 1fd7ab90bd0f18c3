package probe

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/capture/machine"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Variables of the server.
const (
	startTime        = "PgStartTime"
	backendType      = "MyBackendType"
	bufferUsage      = "pgBufferUsage"
	logUsage         = "pgWalUsage"
	waitEvent        = "my_wait_event_info" // points to it
	transactionOwner = "TopTransactionResourceOwner"
)

// Identity is what a server says of itself in a session that is still open.
type Identity struct {
	Version    int // the major one
	PageSize   int
	BackendPID int
	Started    time.Time
}

// Server is a PostgreSQL on this machine.
type Server struct {
	version, pageSize int
	// started is in microseconds since 2000. Each of the server's processes has it, and no other server's.
	started    int64
	postmaster int
	binary     *binaryFile
	base       uint64 // where the program is loaded, in all of them alike
}

// Supported refuses a machine on which there can be no probes.
func Supported() error {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		return usererr.Errorf("a running server can be recorded only on Linux for x86-64, on the server's own machine; " +
			"on another processor, use the script of \"dbsim trace capture postgres-script\"")
	}
	return nil
}

var errPrivilege = usererr.Errorf("watching the server's processes needs root, or the capabilities CAP_SYS_ADMIN and CAP_SYS_PTRACE; run the command with sudo")

// Find looks for the session's process. In a container it has another number than the one it tells.
func Find(id Identity) (*Server, error) {
	if id.Version < OldestVersion || id.Version > NewestVersion {
		return nil, usererr.Errorf("the server has version %d, and dbsim can watch %d to %d; "+
			"for 10 to 13, use the script of \"dbsim trace capture postgres-script\"", id.Version, OldestVersion, NewestVersion)
	}
	all, err := processes()
	if err != nil {
		return nil, err
	}
	cause := usererr.Errorf("the server's process %d is not on this machine, or is hidden from dbsim; "+
		"run dbsim as root on the server's own machine, outside any container, and connect without a pooler. "+
		"A managed service such as RDS or Cloud SQL cannot be recorded: restore a copy on a machine of your own, and record that under the same load", id.BackendPID)
	for _, p := range all {
		if p.ownPID != id.BackendPID {
			continue
		}
		s := &Server{version: id.Version, pageSize: id.PageSize, postmaster: p.parent}
		s.started = id.Started.Sub(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)).Microseconds()
		switch isIt, err := s.recognise(p.pid); {
		case errors.Is(err, fs.ErrPermission):
			cause = errPrivilege
		case usererr.Is(err):
			cause = err
		case isIt:
			return s, nil
		}
	}
	return nil, cause
}

func (s *Server) recognise(pid int) (bool, error) {
	name, err := os.Readlink(procPath(pid, "exe"))
	if err != nil {
		return false, err
	}
	if s.binary, err = readBinary(procPath(pid, "exe"), name, s.version); err != nil {
		return false, err
	}
	if _, isPostgres := s.binary.symbols["PostgresMain"]; !isPostgres {
		return false, nil
	}
	if s.base, err = s.loadAddress(pid, name); err != nil {
		return false, err
	}
	var started int64
	if err := peek(s, pid, startTime, &started); err != nil {
		return false, err
	}
	return started == s.started, nil
}

func (s *Server) loadAddress(pid int, program string) (uint64, error) {
	maps, err := os.ReadFile(procPath(pid, "maps"))
	if err != nil {
		return 0, err
	}
	for line := range strings.SplitSeq(string(maps), "\n") {
		if from, _, _ := strings.Cut(line, "-"); strings.HasSuffix(line, " "+program) {
			address, err := strconv.ParseUint(from, 16, 64)
			first := s.binary.segments[0]
			return address - (first.Vaddr - first.Off), err
		}
	}
	return 0, fmt.Errorf("process %d has not mapped %s", pid, program)
}

func (s *Server) address(variable string) (uint64, error) {
	symbol, found := s.binary.symbols[variable]
	if !found {
		return 0, s.binary.errNoSymbol(variable)
	}
	return s.base + symbol.Value, nil
}

// memory is that of one process, which does not notice being read.
type memory struct {
	*os.File
	server *Server
}

func (s *Server) openMemory(pid int) (memory, error) {
	file, err := os.Open(procPath(pid, "mem"))
	return memory{file, s}, err
}

// read fills a value of a fixed size from one of the server's variables.
func (m memory) read(variable string, value any) error {
	address, err := m.server.address(variable)
	if err != nil {
		return err
	}
	return m.readAt(address, value)
}

func (m memory) readAt(address uint64, value any) error {
	return binary.Read(io.NewSectionReader(m, int64(address), int64(binary.Size(value))), binary.LittleEndian, value)
}

// peek reads one variable of one process.
func peek[T int32 | int64 | Counters](s *Server, pid int, variable string, value *T) error {
	m, err := s.openMemory(pid)
	if err != nil {
		return err
	}
	defer m.Close() //nolint:errcheck // only read
	return m.read(variable, value)
}

// Version is the major one.
func (s *Server) Version() int { return s.version }

// References returns the page references that each client backend has made so far, by process id. It needs no probe.
func (s *Server) References() (map[int]int64, error) {
	all, err := children(s.postmaster)
	references := map[int]int64{}
	for _, pid := range all {
		var p Process
		var c Counters
		if peek(s, pid, backendType, &p.Type) == nil && p.Role(s.version) == Client && peek(s, pid, bufferUsage, &c) == nil {
			references[pid] = c.Hits + c.Reads
		}
	}
	return references, err
}

// PostmasterCPU is the CPU time of the postmaster and of all its children that have exited, to a hundredth of a second.
func (s *Server) PostmasterCPU() (total time.Duration) {
	const firstTime, times, tick = 11, 4, 10 * time.Millisecond // utime, stime, cutime and cstime, counted from after the name
	stat, _ := os.ReadFile(procPath(s.postmaster, "stat"))      // a server that has gone counts as 0
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if len(fields) < firstTime+times {
		return 0
	}
	for _, field := range fields[firstTime : firstTime+times] {
		ticks, _ := strconv.Atoi(field)
		total += time.Duration(ticks) * tick
	}
	return total
}

// FileIO is the kernel's count of bytes read from the drive, dirtied in the page cache, and deleted before they were written.
type FileIO struct{ Read, Written, Cancelled int64 }

// AddGrowth adds what came between two readings.
func (f *FileIO) AddGrowth(before, after FileIO) {
	f.Read += max(after.Read-before.Read, 0)
	f.Written += max(after.Written-before.Written, 0)
	f.Cancelled += max(after.Cancelled-before.Cancelled, 0)
}

// FileIO is that of all the server's processes. The postmaster's counts include those of its children that have exited.
func (s *Server) FileIO() (total FileIO) {
	pids, _ := children(s.postmaster) // a server that has gone counts as 0
	counts := map[string]*int64{"read_bytes": &total.Read, "write_bytes": &total.Written, "cancelled_write_bytes": &total.Cancelled}
	for _, pid := range append(pids, s.postmaster) {
		text, _ := os.ReadFile(procPath(pid, "io"))
		for line := range strings.Lines(string(text)) {
			name, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
			if count := counts[name]; count != nil {
				n, _ := strconv.ParseInt(value, 10, 64)
				*count += n
			}
		}
	}
	return total
}

// IdleTime is as [machine.IdleTime], for the cores that the server may run on.
func (s *Server) IdleTime() (idle time.Duration, isKnown bool) { return machine.IdleTime(s.postmaster) }

// Cores is the number of cores that the server can use.
func (s *Server) Cores() int { return machine.Cores(s.postmaster) }
