package release

import (
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	link        = regexp.MustCompile(`\]\(([^):]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	namedAnchor = regexp.MustCompile(`<a id="([^"]+)">`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors lists those of a page, as GitHub derives them from its headings.
func anchors(text string) (names []string) {
	text = fence.ReplaceAllString(text, "")
	for _, found := range heading.FindAllStringSubmatch(text, -1) {
		name := notInAnchor.ReplaceAllString(strings.ToLower(found[1]), "")
		names = append(names, strings.ReplaceAll(name, " ", "-"))
	}
	for _, found := range namedAnchor.FindAllStringSubmatch(text, -1) {
		names = append(names, found[1])
	}
	return names
}

// expectToResolve takes a path from the repository's root, with an optional anchor.
func expectToResolve(t *testing.T, target string) {
	t.Helper()
	file, anchor, _ := strings.Cut(target, "#")
	if _, err := os.Stat(path.Join(root, file)); err != nil {
		t.Errorf("there is no %s", file)
	} else if anchor != "" && !slices.Contains(anchors(readPage(t, file)), anchor) {
		t.Errorf("%s has no anchor #%s", file, anchor)
	}
}

func TestLinksResolve(t *testing.T) {
	eachPage(t, func(t *testing.T, page, text string) {
		for _, found := range link.FindAllStringSubmatch(fence.ReplaceAllString(text, ""), -1) {
			if target := found[1]; strings.HasPrefix(target, "#") {
				expectToResolve(t, page+target)
			} else {
				expectToResolve(t, path.Join(path.Dir(page), target))
			}
		}
	})
}

func TestReleasedLinksStillResolve(t *testing.T) {
	for line := range strings.Lines(readPage(t, "internal/dev/release/testdata/links.txt")) {
		if !strings.HasPrefix(line, "#") {
			expectToResolve(t, strings.TrimSpace(line))
		}
	}
}

func TestTheIndexListsEveryPage(t *testing.T) {
	const index = "docs/README.md"
	text := readPage(t, index)
	for _, page := range pages(t) {
		name, inDocs := strings.CutPrefix(page, "docs/")
		if inDocs && page != index && !strings.Contains(text, "]("+name+")") {
			t.Errorf("%s does not list %s", index, name)
		}
	}
}
