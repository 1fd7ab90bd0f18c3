//go:build integration

// Package browsertest checks pages in headless Chromium, which must be on PATH.
//
// With DBSIM_SCREENSHOTS set to a folder, [Check] also leaves pictures of each
// page there: at desktop width, at phone width and in grey.
package browsertest

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/output/atomicfile"
)

// The widths that a page is tried at, in CSS pixels.
const (
	Desktop = 1280
	Phone   = 360
)

// Check fails the test if the page in a file has any of the faults that [Tab.Faults]
// finds. It returns the page for further checks.
func Check(t testing.TB, path string) *Tab {
	t.Helper()
	tab := Open(t, path)
	if dir := os.Getenv("DBSIM_SCREENSHOTS"); dir != "" {
		tab.photograph(filepath.Join(dir, strings.ReplaceAll(t.Name(), "/", "-")))
	}
	for _, fault := range tab.Faults() {
		t.Errorf("%s: %s", path, fault)
	}
	return tab
}

// Tab is a page in a browser of its own.
type Tab struct {
	browser *devtools
	address string
	loaded  bool
	faults  []string
}

// Open loads the page in a file at desktop width.
func Open(t testing.TB, path string) *Tab {
	t.Helper()
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	tab := &Tab{address: (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()}
	tab.browser = startChromium(t)
	tab.browser.onEvent = tab.observe
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		tab.browser.call(domain+".enable", nil, nil)
	}
	tab.Resize(Desktop)
	var navigation struct{ ErrorText string }
	tab.loaded = false // the empty tab has loaded too
	tab.browser.call("Page.navigate", object{"url": tab.address}, &navigation)
	if navigation.ErrorText != "" {
		t.Fatalf("%s: %s", path, navigation.ErrorText)
	}
	for !tab.loaded {
		tab.browser.receive()
	}
	return tab
}

func (tab *Tab) observe(event message) {
	var details struct {
		Type    string
		Request struct{ URL string }
		Entry   struct{ Level, Text string }
	}
	tab.browser.must(json.Unmarshal(event.Params, &details))
	report := func(format string, args ...any) { tab.faults = append(tab.faults, fmt.Sprintf(format, args...)) }
	switch address := details.Request.URL; event.Method {
	case "Page.loadEventFired":
		tab.loaded = true
	case "Network.requestWillBeSent":
		if address != tab.address && !strings.HasPrefix(address, "data:") {
			report("request for %s", address)
		}
	case "Network.webSocketCreated":
		report("request for a socket: %s", event.Params)
	case "Log.entryAdded":
		if details.Entry.Level == "error" {
			report("console error: %s", details.Entry.Text)
		}
	case "Runtime.consoleAPICalled":
		if details.Type == "error" || details.Type == "assert" {
			report("console error: %s", event.Params)
		}
	case "Runtime.exceptionThrown":
		report("console error: %s", event.Params)
	}
}

// Faults unfolds the page, tries it at both widths, and returns every console
// error, every request for anything else, and any sideways scrolling.
func (tab *Tab) Faults() []string {
	tab.Eval(`document.querySelectorAll("details").forEach(fold => fold.open = true)`, nil)
	for _, width := range []int{Desktop, Phone} {
		tab.Resize(width)
		var needed int
		if tab.Eval(`document.documentElement.scrollWidth`, &needed); needed > width {
			tab.faults = append(tab.faults, fmt.Sprintf("scrolls sideways: %d pixels wide on a screen of %d", needed, width))
		}
	}
	return tab.faults
}

// Resize shows the page on a screen of a width.
func (tab *Tab) Resize(width int) {
	tab.browser.call("Emulation.setDeviceMetricsOverride",
		object{"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width == Phone}, nil)
	tab.settle()
}

func (tab *Tab) settle() {
	tab.Eval(`new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))`, nil)
}

// Eval decodes the value of a JavaScript expression into value, unless that is nil.
func (tab *Tab) Eval(expression string, value any) {
	tab.browser.t.Helper()
	var reply struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails json.RawMessage
	}
	tab.browser.call("Runtime.evaluate", object{"expression": expression, "returnByValue": true, "awaitPromise": true}, &reply)
	if reply.ExceptionDetails != nil {
		tab.browser.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	if value != nil {
		tab.browser.must(json.Unmarshal(reply.Result.Value, value))
	}
}

// Hover moves the mouse to the middle of the first element that a selector matches.
func (tab *Tab) Hover(selector string) {
	tab.browser.t.Helper()
	element := fmt.Sprintf("document.querySelector(%q)", selector)
	tab.Eval(element+`.scrollIntoView({block: "center"})`, nil)
	tab.settle()
	var box struct{ X, Y, Width, Height float64 }
	tab.Eval(element+".getBoundingClientRect().toJSON()", &box)
	tab.browser.call("Input.dispatchMouseEvent", object{"type": "mouseMoved", "x": box.X + box.Width/2, "y": box.Y + box.Height/2}, nil)
	tab.settle()
}

// photograph saves the whole page a screenful at a time, as prefix-desktop-01.png and so on.
func (tab *Tab) photograph(prefix string) {
	const screenful, mostScreenfuls = 1400, 20
	for _, view := range []struct {
		name, vision string
		width        int
	}{{"grey", "achromatopsia", Desktop}, {"phone", "none", Phone}, {"desktop", "none", Desktop}} {
		tab.browser.call("Emulation.setEmulatedVisionDeficiency", object{"type": view.vision}, nil)
		tab.Resize(view.width)
		var height int
		tab.Eval(`document.documentElement.scrollHeight`, &height)
		for n := 0; n*screenful < height && n < mostScreenfuls; n++ {
			var picture struct{ Data []byte }
			clip := object{"x": 0, "y": n * screenful, "width": view.width, "height": min(screenful, height-n*screenful), "scale": 1}
			tab.browser.call("Page.captureScreenshot", object{"captureBeyondViewport": true, "clip": clip}, &picture)
			tab.browser.must(atomicfile.WriteBytes(fmt.Sprintf("%s-%s-%02d.png", prefix, view.name, n+1), picture.Data))
		}
	}
}
