package yamlnode

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Limits on a document.
const (
	MaxBytes = 1 << 20
	MaxDepth = 64
	// MaxExpanded bounds the bytes of the tree, which aliases could multiply without end.
	MaxExpanded = 16 << 20

	nodeBytes = 100
)

// Parse reads the one document in text, which is UTF-8. If there is none, the root is Empty.
func Parse(file string, text []byte) (*Node, error) {
	if len(text) > MaxBytes {
		return nil, usererr.At(file, 0, "is larger than the limit of %d bytes; is it the right file?", MaxBytes)
	}
	text = tidy(text)
	root := &Node{File: file}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return root, nil
		} else if err != nil {
			return nil, syntaxError(file, string(text), err)
		}
		next := &Node{File: file, Line: document.Content[0].Line}
		if err := (&expander{left: MaxExpanded}).fill(next, document.Content[0], 0); err != nil {
			return nil, err
		}
		switch {
		case next.Kind == Empty:
		case root.Kind == Empty:
			root = next
		default:
			return nil, usererr.At(file, document.Line, "a second document starts here; remove the --- or give each document its own file")
		}
	}
}

var jsonString = regexp.MustCompile(`"(\\.|[^"\\])*"`)

// tidy mends what the library would stumble over, and keeps the lines.
func tidy(text []byte) []byte {
	if !json.Valid(text) {
		// Text copied from a web page is indented with no-break spaces.
		return bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	}
	// JSON may have tabs anywhere, and escapes that the library lacks: \/ and surrogate pairs.
	return jsonString.ReplaceAllFunc(bytes.ReplaceAll(text, []byte("\t"), []byte(" ")), func(quoted []byte) []byte {
		var value string
		_ = json.Unmarshal(quoted, &value) // it is valid
		return strconv.AppendQuote(nil, value)
	})
}

type expander struct{ left int }

func (e *expander) fill(node *Node, from *yaml.Node, depth int) error {
	from = resolve(from)
	e.left -= nodeBytes + len(node.Path) + len(from.Value)
	switch {
	case depth > MaxDepth:
		return usererr.At(node.File, node.Line, "values are nested deeper than the limit of %d; does an alias refer to itself?", MaxDepth)
	case e.left < 0:
		return usererr.At(node.File, node.Line, "with its aliases expanded, the file passes the limit of %d MiB; use fewer values", MaxExpanded>>20)
	case from.Style&yaml.TaggedStyle != 0 && !plainTags[from.Tag]:
		return node.Errorf("the tag %.60q has no meaning here; remove it, or put the value in quotes", from.Tag)
	case from.Kind == yaml.MappingNode:
		node.Kind = Map
		return e.fillMap(node, from, depth)
	case from.Kind == yaml.SequenceNode:
		node.Kind = List
		for i, item := range from.Content {
			if err := e.add(node, strconv.Itoa(i+1), item.Line, item, depth); err != nil {
				return err
			}
			node.Children[i].Glued = i > 0 && areGlued(from.Content[i-1], item)
		}
	case from.Tag != "!!null":
		node.Kind, node.Text = Scalar, from.Value
	}
	return nil
}

// areGlued reports whether there is only a comma between two bare words.
func areGlued(first, second *yaml.Node) bool {
	return first.Style == 0 && second.Style == 0 && first.Line == second.Line && first.Column+utf8.RuneCountInString(first.Value)+1 == second.Column
}

var plainTags = map[string]bool{"!!str": true, "!!int": true, "!!float": true, "!!bool": true, "!!map": true, "!!seq": true}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func (e *expander) add(parent *Node, key string, line int, from *yaml.Node, depth int) error {
	child := &Node{Key: key, Path: join(parent.Path, key), File: parent.File, Line: line}
	parent.Children = append(parent.Children, child)
	return e.fill(child, from, depth+1)
}

// fillMap adds the map's own entries, then those of merged maps that it lacks.
func (e *expander) fillMap(node *Node, from *yaml.Node, depth int) error {
	lines := map[string]int{}
	var merged []*yaml.Node
	for i := 0; i < len(from.Content); i += 2 {
		key, line, value := resolve(from.Content[i]), from.Content[i].Line, from.Content[i+1]
		name := strings.TrimSpace(key.Value)
		if key.Kind != yaml.ScalarNode || name == "" {
			return usererr.At(node.File, line, "a key must be a plain name")
		}
		if i > 0 && value.Tag == "!!null" && areGlued(from.Content[i-1], key) && '0' <= name[0] && name[0] <= '9' {
			return usererr.At(node.File, line, "%.60q has a comma; write a list in brackets, as [1, 2], and a number as 1000 or 0.5", from.Content[i-1].Value+","+name)
		}
		if first, ok := lines[strings.ToLower(name)]; ok {
			return usererr.At(node.File, line, "%.60q is given twice, here and on line %d; keep one", name, first)
		}
		lines[strings.ToLower(name)] = line
		switch {
		case key.Tag != "!!merge":
			if err := e.add(node, name, line, value, depth); err != nil {
				return err
			}
		case resolve(value).Kind == yaml.SequenceNode:
			merged = append(merged, resolve(value).Content...)
		default:
			merged = append(merged, value)
		}
	}
	for _, source := range merged {
		other := &Node{Path: node.Path, File: node.File, Line: source.Line}
		if err := e.fill(other, source, depth+1); err != nil {
			return err
		}
		if other.Kind != Map {
			return other.Errorf("<< merges %s, not %s", Map, other.Kind)
		}
		for _, child := range other.Children {
			if _, ok := lines[strings.ToLower(child.Key)]; !ok {
				lines[strings.ToLower(child.Key)] = child.Line
				node.Children = append(node.Children, child)
			}
		}
	}
	return nil
}
