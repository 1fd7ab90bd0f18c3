package yamlnode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
)

// leaves spells a tree as path=text@line.
func leaves(n *yamlnode.Node) string {
	if len(n.Children) == 0 {
		return fmt.Sprintf("%s=%s@%d", n.Path, n.Text, n.Line)
	}
	var parts []string
	for _, child := range n.Children {
		parts = append(parts, leaves(child))
	}
	return strings.Join(parts, " ")
}

func parse(t *testing.T, text string) *yamlnode.Node {
	t.Helper()
	root, err := yamlnode.Parse("f", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"a: 010\nb: [1.90, no]":                             "a=010@1 b.1=1.90@2 b.2=no@2",
		`{"a": "x\/\ud83d\ude00\""}`:                        "a=x/\U0001F600\"@1",
		"---\na: 1\n---\n":                                  "a=1@2",
		"{\n\t\"a\": {\"b\":1e3}\n}":                        "a.b=1e3@2",
		"a:\n\u00a0\u00a0b: 1":                              "a.b=1@2",
		"a: &x {p: 1, q: 2}\nb:\n  <<: *x\n  Q: 3":          "a.p=1@1 a.q=2@1 b.Q=3@4 b.p=1@1",
		"a: &x {p: 1}\nb: &y {p: 2}\nc: {<<: [*y, *x]}":     "a.p=1@1 b.p=2@2 c.p=2@2",
		"a: &x {p: 1}\nb: &y {<<: *x}\nc: {<<: *y, r: [5]}": "a.p=1@1 b.p=1@1 c.r.1=5@3 c.p=1@1",
	} {
		if got := leaves(parse(t, text)); got != want {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

func laughs(form string) string {
	text := "a0: &a0 {x: 1}\n"
	for i := 1; i < 30; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d "+form+"\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 9))
	}
	return text
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, place, mend string }{
		{"a: 1\nb: 2\nA: 3", "f:3:", "on line 1"},
		{"a: 1\n---\nb: 2", "f:2:", "second document"},
		{"a:\n  b: 1\n\tc: 2", "f:3:", "not tabs"},
		{"z: 0\na:\n  b: 1\n  c: 1\n d: 2\n", "f:5:", "indentation"},
		{"a:\n  b:1\n  c: 2", "f:2:", "space after the colon"},
		{"a: 1\nb:2\nc: 3\n", "f:2:", "space after the colon"},
		{"a: 1\nb = 2\nc: 3\n", "f:2:", "key: value"},
		{"a: 1\nb: [1, 2\nc: 3\n", "f:2:", "bracket"},
		{"a: 1\nb: \"C:\\data\"", "f:2:", "Windows path"},
		{"a: 1\nb: *.txt", "f:2:", "in quotes"},
		{"a: 1\nb: *none\nc: 1", "f:2:", "define it"},
		{"a: 1\nb: \x01\nc: 1", "f:2:", "text file"},
		{"```yaml\na: 1\n```", "f:1:", "Markdown"},
		{"{\n// note\n\"a\": 1\n}", "f:", "not //"},
		{"a: !include other", "f:1:", "tag"},
		{"[a]: 1", "f:1:", "plain name"},
		{"a: {<<: 3}", "f:1:", "merges"},
		{"a: &a [*a]", "f:1:", "limit of 64"},
		{"a: &a {<<: *a}", "f:1:", "limit of 64"},
		{laughs("[%s]"), "f:", "limit of 16 MiB"},
		{laughs("{<<: [%s]}"), "f:", "limit of 16 MiB"},
		{strings.Repeat("[", 20_000), "f:1:", "less deeply"},
		{strings.Repeat("#", 2<<20), "f:", "limit of 1048576"},
	} {
		_, err := yamlnode.Parse("f", []byte(c.text))
		if !usererr.Is(err) || !strings.HasPrefix(err.Error(), c.place) || !strings.Contains(err.Error(), c.mend) {
			t.Errorf("%.40q gave %v, want %s and %q", c.text, err, c.place, c.mend)
		}
	}
}

func TestSettings(t *testing.T) {
	specs := []param.Spec{{Name: "rows"}, {Name: "width", Default: "8"}, {Name: "pages"}}
	values, fields, err := parse(t, "Rows: 010\nindex: {}").Settings(specs, "index")
	if err != nil || values["rows"].Int() != 10 || values["width"].Int() != 8 || len(values) != 2 || fields["index"].Line != 2 {
		t.Errorf("got %v, %v, %v", values, fields, err)
	}
	for text, want := range map[string]string{
		"\nrwos: 1": `f:2: rwos: unknown key; did you mean "rows"?`,
		"rows:":     "f:1: rows: is left empty",
		"rows: 1.9": "not a whole number",
		"rows: {}":  "takes a single value",
	} {
		if _, _, err := parse(t, text).Settings(specs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestWithLeavesTheTreeAlone(t *testing.T) {
	root, value := parse(t, "a: [{b: 1}]"), parse(t, "\n7")
	changed := root.With([]string{"A", "1", "b"}, value).With([]string{"c", "d"}, value)
	if got := leaves(root) + " | " + leaves(changed); got != "a.1.b=1@1 | a.1.b=7@2 c.d=7@2" {
		t.Error(got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("a: &x {p: [1, 2]}\nb:\n  <<: *x\n  ? q\n  : !!str 3\n---\n")
	f.Fuzz(func(t *testing.T, text string) {
		if root, err := yamlnode.Parse("f", []byte(text)); (root == nil) != usererr.Is(err) {
			t.Fatalf("got %v and %v", root, err)
		}
	})
}
