//go:build integration

package browsertest_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/dev/browsertest"
)

func TestIntegrationEachFaultIsFound(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	const head = `<!DOCTYPE html><meta name="viewport" content="width=device-width">`
	for name, page := range map[string]struct{ html, fault string }{
		"sound":          {head + `<p>Fine.</p><script>console.log("fine")</script>`, ""},
		"logged error":   {head + `<script>console.error("wrong")</script>`, "console error"},
		"exception":      {head + `<script>missing()</script>`, "console error"},
		"broken drawing": {head + `<svg><path d="M NaN"/></svg>`, "console error"},
		"remote image":   {head + `<img src="` + server.URL + `/a.png">`, "request for " + server.URL},
		"second file":    {head + `<link rel="stylesheet" href="other.css">`, "request for file:"},
		"too wide":       {head + `<details><div style="width: 400px">Wide.</div></details>`, "scrolls sideways"},
		"no viewport":    {`<!DOCTYPE html><p>Tiny on a phone.</p>`, "scrolls sideways"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "a page.html")
			if err := os.WriteFile(path, []byte(page.html), 0o666); err != nil {
				t.Fatal(err)
			}
			faults := strings.Join(browsertest.Open(t, path).Faults(), "\n")
			if !strings.Contains(faults, page.fault) || page.fault == "" && faults != "" {
				t.Errorf("found %q, want %q", faults, page.fault)
			}
		})
	}
}
