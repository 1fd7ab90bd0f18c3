package chart_test

import (
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/output/chart"
)

func render(t testing.TB, figure chart.Figure) string {
	t.Helper()
	var out strings.Builder
	if err := figure.Write(&out, chart.SVG); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// element is the attributes of an SVG element, its own and inherited, and its name under "".
type element map[string]string

// drawing is what an XML parser finds in a figure's SVG.
type drawing struct {
	elements []element
	texts    []string
	byText   map[string][]element
	byTip    map[string]element
}

func parse(t testing.TB, figure chart.Figure) drawing {
	t.Helper()
	return parseSVG(t, render(t, figure))
}

func parseSVG(t testing.TB, svg string) drawing {
	t.Helper()
	d := drawing{byText: map[string][]element{}, byTip: map[string]element{}}
	open := []element{{}}
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return d
		} else if err != nil {
			t.Fatal(err)
		}
		current := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			child := maps.Clone(current)
			child[""] = token.Name.Local
			for _, attribute := range token.Attr {
				child[attribute.Name.Local] = attribute.Value
			}
			open, d.elements = append(open, child), append(d.elements, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			switch text := string(token); current[""] {
			case "text":
				d.texts, d.byText[text] = append(d.texts, text), append(d.byText[text], current)
			case "title":
				d.byTip[text] = open[len(open)-2]
			}
		}
	}
}
