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

// The manual once grew to 61,000 words. To add to it, first cut a repetition, or move a method into a package comment.
func TestTheManualIsShort(t *testing.T) {
	var all, tutorials int
	for _, page := range pages(t) {
		words := len(strings.Fields(readPage(t, page)))
		if page != "CONTRIBUTING.md" {
			all += words
		}
		if strings.HasPrefix(page, "docs/tutorials/") {
			tutorials += words
		}
	}
	if all >= 35_000 {
		t.Errorf("the manual has %d words, and must have under 35,000", all)
	}
	if tutorials >= 6_000 {
		t.Errorf("the tutorials have %d words, and must have under 6,000", tutorials)
	}
}
