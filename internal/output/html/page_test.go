package html_test

import (
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
)

func numbers(rows int) *table.Table {
	t := &table.Table{Columns: []string{"policy", "frames"}}
	for i := range rows {
		t.Add(table.Text("lru"), table.Int(i))
	}
	return t
}

// everyBlock is a page with the given text wherever text can go.
func everyBlock(text string) html.Page {
	panel := chart.Panel{Title: text, X: chart.Axis{Label: "Concurrent queries"}, Y: chart.Axis{Label: text}, Series: []chart.Series{
		{Name: "qls", Points: chart.XY([]int{1, 2, 4}, []float64{0.24, 0.33, 0.38})},
		{Name: text, Points: chart.XY([]int{1, 2, 4}, []float64{0.21, 0.25, 0.18})},
	}}
	claims := &table.Table{Columns: []string{"claim", text, "verdict"}, Notes: []string{text}}
	claims.Add(table.Int(1), table.Text("A statement long enough to be wrapped as prose, and "+text), table.Text("reproduced"))
	claims.Add(table.Int(2), table.Text(text), table.Text("same direction"))
	claims.Add(table.Int(3), table.Text(text), table.Text("not reproduced"))
	tones := map[string]html.Tone{"reproduced": html.Good, "same direction": html.Mixed, "not reproduced": html.Bad}
	return html.Page{
		Title: text, Subtitle: text, Intro: []html.Block{html.Text(text), html.Warning(text), html.List{text, text}},
		Sections: []html.Section{
			{Title: "One panel", Blocks: []html.Block{html.Figure{Chart: chart.Figure{Title: text, Panels: []chart.Panel{panel}}, Caption: text}}},
			{Title: "Three panels", Blocks: []html.Block{html.Figure{Chart: chart.Figure{Panels: []chart.Panel{panel, panel, panel}}}}},
			{Title: text, Blocks: []html.Block{html.Table{Title: text, Table: claims, Tones: tones}}, Sections: []html.Section{
				{Title: text, Blocks: []html.Block{html.Fold{Title: text, Blocks: []html.Block{html.Code(text)}}, html.Table{Table: numbers(30)}}},
			}},
		},
	}
}

func render(t *testing.T, p html.Page) string {
	t.Helper()
	var out strings.Builder
	if err := p.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestUsersTextStaysText(t *testing.T) {
	html := render(t, everyBlock(`"><blink>`))
	if strings.Contains(html, "<blink") || !strings.Contains(html, "&lt;blink&gt;") {
		t.Error("text was not escaped")
	}
}

func TestContentsLinkToDistinctSections(t *testing.T) {
	html := render(t, html.Page{Sections: []html.Section{{Title: "Figure 4.3"}, {Title: "Figure 4.3"}, {Title: "表"}}})
	for _, id := range []string{"figure-4-3", "figure-4-3-2", "section"} {
		if strings.Count(html, `id="`+id+`"`) != 1 || strings.Count(html, `href="#`+id+`"`) != 1 {
			t.Errorf("want one section %s and one link to it", id)
		}
	}
}

func TestTables(t *testing.T) {
	of := func(rows int) string {
		return render(t, html.Page{Intro: []html.Block{html.Table{Table: numbers(rows), Tones: map[string]html.Tone{"3": html.Bad}}}})
	}
	if strings.Contains(of(25), "<details>") || !strings.Contains(of(26), "<details><summary>Table (26 rows)") {
		t.Error("want a table to be folded from 26 rows on")
	}
	if want := `<tr><td>lru</td><td class="n"><span class="bad">3</span></td></tr>`; !strings.Contains(of(5), want) {
		t.Errorf("want the row %s", want)
	}
}
