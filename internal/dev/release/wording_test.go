package release

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

func TestTheGlossaryHasEveryCode(t *testing.T) {
	codes := workload.ThesisNames()
	for _, pattern := range trace.Patterns() {
		codes = append(codes, string(pattern))
	}
	for _, policy := range trace.Policies() {
		codes = append(codes, string(policy))
	}
	for _, mix := range workload.Mixes() {
		codes = append(codes, mix.Name)
	}
	for _, code := range codes {
		expectInPage(t, "docs/glossary.md", fmt.Sprintf("`%s`", code))
	}
}

// A reader who searches for one of the field's terms must find it on the page that deals with it, and in the index.
func TestTheStandardTermsCanBeFound(t *testing.T) {
	for term, page := range map[string]string{
		"ebpf": "capture", "hit ratio": "replay", "admission control": "load-control",
		"reuse distance": "analyze", "tail latency": "classes", "page cache": "model",
	} {
		for _, path := range []string{"docs/README.md", "docs/" + page + ".md"} {
			if !strings.Contains(strings.ToLower(readPage(t, path)), term) {
				t.Errorf("%s does not say %q", path, term)
			}
		}
	}
}
