//go:build integration

package browsertest

import (
	"bufio"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"testing"
	"time"
)

// patience is how long Chromium may be silent before the test fails.
const patience = 2 * time.Minute

// devtools is a Chromium process, spoken to over its debugging pipe: JSON
// messages that end in a zero byte, read from descriptor 3 and written to 4.
type devtools struct {
	t        testing.TB
	commands *os.File
	replies  *os.File
	reader   *bufio.Reader
	lastID   int
	session  string
	onEvent  func(message)
}

type message struct {
	ID     int
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  json.RawMessage
}

// object is a command's parameters.
type object = map[string]any

func (d *devtools) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatalf("chromium: %v", err)
	}
}

// startChromium starts a browser with one empty tab. It ends with the test.
func startChromium(t testing.TB) *devtools {
	t.Helper()
	d := &devtools{t: t, onEvent: func(message) {}}
	flags := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + t.TempDir(), "--disable-gpu", "--disable-quic",
		"--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND", // a request is reported, and goes nowhere
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // as root it will not start otherwise
	}
	theirIn, commands, err := os.Pipe()
	d.must(err)
	replies, theirOut, err := os.Pipe()
	d.must(err)
	d.commands, d.replies, d.reader = commands, replies, bufio.NewReader(replies)

	browser := exec.Command("chromium", flags...)
	browser.ExtraFiles = []*os.File{theirIn, theirOut}
	d.must(browser.Start())
	d.must(errors.Join(theirIn.Close(), theirOut.Close()))
	t.Cleanup(func() {
		_ = commands.Close() // which tells it to quit
		stuck := time.AfterFunc(patience, func() { _ = browser.Process.Kill() })
		_ = browser.Wait() // how it ended says nothing about the page
		stuck.Stop()
		_ = replies.Close()
	})

	var tab struct{ TargetID, SessionID string }
	d.call("Target.createTarget", object{"url": "about:blank"}, &tab)
	d.call("Target.attachToTarget", object{"targetId": tab.TargetID, "flatten": true}, &tab)
	d.session = tab.SessionID
	return d
}

// call runs a command and decodes its result into result, unless that is nil.
func (d *devtools) call(method string, params object, result any) {
	d.t.Helper()
	d.lastID++
	request, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Method  string `json:"method"`
		Params  object `json:"params,omitempty"`
		Session string `json:"sessionId,omitempty"`
	}{d.lastID, method, params, d.session})
	d.must(err)
	_, err = d.commands.Write(append(request, 0))
	d.must(err)
	reply := d.receive()
	for reply.ID != d.lastID {
		reply = d.receive()
	}
	if reply.Error != nil {
		d.t.Fatalf("chromium: %s: %s", method, reply.Error)
	}
	if result != nil {
		d.must(json.Unmarshal(reply.Result, result))
	}
}

// receive reads one message, and passes it on if it is an event.
func (d *devtools) receive() message {
	d.t.Helper()
	d.must(d.replies.SetReadDeadline(time.Now().Add(patience)))
	text, err := d.reader.ReadBytes(0)
	d.must(err)
	var received message
	d.must(json.Unmarshal(text[:len(text)-1], &received))
	if received.Method != "" {
		d.onEvent(received)
	}
	return received
}
