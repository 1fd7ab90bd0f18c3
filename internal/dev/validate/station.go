//go:build integration && linux

package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

// station is a server of its own for one size of shared_buffers. It stays up, so that the points can take turns with warm pools.
type station struct {
	t      scratchdb.T
	load   load
	server *scratchdb.Server
	frames int
	port   int // on the loopback address, for go-tpc, which cannot use a socket
}

// demand is what the clients do. A rate of 0 saturates the server.
type demand struct {
	clients int
	rate    float64
}

// sample is one turn's measurement.
type sample struct{ throughput, p99 float64 }

const socketPort = 5432

// listen returns the settings by which the load's client reaches the server.
func (s *station) listen() []string {
	if !s.load.isTPCC() {
		return nil
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(s.t, err)
	s.port = listener.Addr().(*net.TCPAddr).Port
	check(s.t, listener.Close())
	// The server names its socket after its port, and all else expects the usual one.
	socket := func(port int) string { return filepath.Join(s.server.Folder, fmt.Sprint(".s.PGSQL.", port)) }
	check(s.t, os.Symlink(socket(s.port), socket(socketPort)))
	return []string{"--listen_addresses=127.0.0.1", fmt.Sprint("--port=", s.port)}
}

// goTPC returns a copy that the server's user may run. go install leaves it in a home folder, which may be closed to others.
func (s *station) goTPC() string {
	path := filepath.Join(s.server.Folder, "go-tpc")
	if _, err := os.Stat(path); err != nil {
		program, err := os.ReadFile(lookPath(s.t, "go-tpc"))
		check(s.t, err)
		check(s.t, os.WriteFile(path, program, 0o755))
	}
	return path
}

func (s *station) tpccArguments(args ...string) []string {
	return append([]string{
		"tpcc", "--warehouses=2", "--driver=postgres", "--host=127.0.0.1", fmt.Sprint("--port=", s.port), "--user=tester", "--db=postgres", "--conn-params=sslmode=disable",
	}, args...)
}

// client runs the load on a core of its own, until it is stopped.
func (s *station) client(d demand, more ...string) *exec.Cmd {
	command := []string{s.server.Command("pgbench").Path, "--no-vacuum", "--protocol=" + cmp.Or(s.load.protocol, "prepared"), "--file=script.sql", fmt.Sprint("--client=", d.clients), "--time=3600"}
	if d.rate > 0 {
		command = append(command, fmt.Sprint("--rate=", d.rate))
	}
	if s.load.isTPCC() {
		command = append([]string{s.goTPC()}, s.tpccArguments("run", fmt.Sprint("--interval=", settling), fmt.Sprint("--threads=", d.clients), "--time=1h")...)
	}
	check(s.t, os.WriteFile(filepath.Join(s.server.Folder, "script.sql"), []byte(s.load.script+"\n"), 0o644))
	return s.server.Command(lookPath(s.t, "taskset"), slices.Concat([]string{"--cpu-list", clientCore}, command, more)...)
}

// connect starts a client and waits for its backends, which take long to map the pool.
func (s *station) connect(client *exec.Cmd, clients int) (stop func()) {
	backends := func() []string {
		list, err := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", s.server.PID))
		check(s.t, err)
		return strings.Fields(string(list))
	}
	before := backends()
	check(s.t, client.Start())
	stop = func() {
		_ = client.Process.Kill() // it may have ended
		_ = client.Wait()         // it was killed
	}
	s.t.Cleanup(stop)
	for begun := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		if len(slices.DeleteFunc(backends(), func(pid string) bool { return slices.Contains(before, pid) })) >= clients {
			return stop
		}
		if time.Since(begun) > 30*time.Second {
			s.t.Fatalf("%q does not connect", client.Args)
		}
	}
}

// keepBusy runs a load until the function that it returns is called.
func (s *station) keepBusy(d demand) (stop func()) { return s.connect(s.client(d), d.clients) }

// settling is the start of a turn, which is dropped.
const settling = time.Second / 2

func (s *station) turn(ctx context.Context, d demand, length time.Duration) sample {
	check(s.t, ctx.Err())
	if s.load.isTPCC() {
		return s.tpccTurn(d, length)
	}
	// The log is in memory, so that writing it leaves the drive alone.
	folder, err := os.MkdirTemp("/dev/shm", "dbsim-validate-")
	check(s.t, err)
	defer os.RemoveAll(folder) //nolint:errcheck // scratch
	check(s.t, os.Chown(folder, int(s.server.Unprivileged.Uid), int(s.server.Unprivileged.Gid)))
	client := s.client(d, "--log", "--log-prefix="+filepath.Join(folder, "log"))
	s.connect(client, d.clients)
	time.Sleep(settling + length)
	check(s.t, client.Process.Signal(syscall.SIGALRM)) // as when its time is up
	check(s.t, client.Wait())
	log, err := os.ReadFile(filepath.Join(folder, fmt.Sprint("log.", client.Process.Pid)))
	check(s.t, err)
	return s.fromLog(string(log))
}

// fromLog reads pgbench's line for each transaction. At a fixed rate its latency counts from when it was due.
func (s *station) fromLog(log string) sample {
	var latencies []float64
	var start, end float64
	for line := range strings.Lines(log) {
		var n [6]float64 // client, number, latency in µs, script, and the end in s and µs
		for i, field := range strings.Fields(line)[:len(n)] {
			value, err := strconv.ParseFloat(field, 64)
			check(s.t, err)
			n[i] = value
		}
		end = n[4] + n[5]/1e6
		if start == 0 {
			start = end + settling.Seconds()
		}
		if end > start {
			latencies = append(latencies, n[2]/1000)
		}
	}
	if len(latencies) == 0 {
		s.t.Fatalf("no transaction of %s ended in its turn", s.load.name)
	}
	slices.Sort(latencies)
	return sample{float64(len(latencies)) / (end - start), latencies[len(latencies)*99/100]}
}

var tpccReport = regexp.MustCompile(`^\[Current\] [A-Z_]+ - Takes\(s\): [\d.]+, Count: (\d+)`)

// tpccTurn counts the transactions of all five types. A report has a line for each, which come together.
func (s *station) tpccTurn(d demand, length time.Duration) sample {
	client := s.client(d)
	printed, err := client.StdoutPipe()
	check(s.t, err)
	defer s.connect(client, d.clients)()
	settled := time.Now().Add(settling)
	var first time.Time
	transactions := 0
	for lines := bufio.NewScanner(printed); lines.Scan(); {
		found, now := tpccReport.FindStringSubmatch(lines.Text()), time.Now()
		switch {
		case found == nil || now.Before(settled):
		case first.IsZero():
			first = now
			// The client is stopped between the last report that counts and the next.
			defer time.AfterFunc(length+settling/2, func() { _ = client.Process.Kill() }).Stop()
		case now.Sub(first) > settling/2:
			n, _ := strconv.Atoi(found[1]) // it is all digits
			transactions += n
		}
	}
	if transactions == 0 {
		s.t.Fatalf("go-tpc reported no transactions")
	}
	return sample{throughput: float64(transactions) / length.Seconds()}
}

// fill bypasses the emulated drive, and loads the stations together until each has read its pool twice over, so that the pages that came first by chance have left it.
func fill(ctx context.Context, limit time.Duration, stations ...*station) {
	const reads = "SELECT sum(blks_read) FROM pg_stat_database"
	var wanted []int
	for _, s := range stations {
		wanted = append(wanted, s.server.Number(reads)+2*s.frames)
	}
	var stops []func()
	for _, s := range stations {
		bypassDrive(s.t, s.server.Folder, true)
		stops = append(stops, s.keepBusy(demand{clients: manyClients}))
	}
	end := time.Now().Add(limit)
	for i, s := range stations {
		for time.Now().Before(end) && ctx.Err() == nil && s.server.Number(reads) < wanted[i] {
			time.Sleep(time.Second / 2)
		}
		stops[i]()
		bypassDrive(s.t, s.server.Folder, false)
	}
}
