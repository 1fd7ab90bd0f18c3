package page_test

import (
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/page"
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
func everyBlock(text string) page.Page {
	panel := chart.Panel{Title: text, X: chart.Axis{Label: "Concurrent queries"}, Y: chart.Axis{Label: text}, Series: []chart.Series{
		{Name: "qls", Points: chart.XY([]int{1, 2, 4}, []float64{0.24, 0.33, 0.38})},
		{Name: text, Points: chart.XY([]int{1, 2, 4}, []float64{0.21, 0.25, 0.18})},
	}}
	claims := &table.Table{Columns: []string{"claim", text, "verdict"}, Notes: []string{text}}
	claims.Add(table.Int(1), table.Text("A statement long enough to be wrapped as prose, and "+text), table.Text("reproduced"))
	claims.Add(table.Int(2), table.Text(text), table.Text("same direction"))
	claims.Add(table.Int(3), table.Text(text), table.Text("not reproduced"))
	tones := map[string]page.Tone{"reproduced": page.Good, "same direction": page.Mixed, "not reproduced": page.Bad}
	return page.Page{
		Title: text, Subtitle: text, Intro: []page.Block{page.Text(text), page.Warning(text), page.List{text, text}},
		Sections: []page.Section{
			{Title: "One panel", Blocks: []page.Block{page.Figure{Chart: chart.Figure{Title: text, Panels: []chart.Panel{panel}}, Caption: text}}},
			{Title: "Three panels", Blocks: []page.Block{page.Figure{Chart: chart.Figure{Panels: []chart.Panel{panel, panel, panel}}}}},
			{Title: text, Blocks: []page.Block{page.Table{Title: text, Table: claims, Tones: tones}}, Sections: []page.Section{
				{Title: text, Blocks: []page.Block{page.Fold{Title: text, Blocks: []page.Block{page.Code(text)}}, page.Table{Table: numbers(30)}}},
			}},
		},
	}
}

func render(t *testing.T, p page.Page) string {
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
	html := render(t, page.Page{Sections: []page.Section{{Title: "Figure 4.3"}, {Title: "Figure 4.3"}, {Title: "表"}}})
	for _, id := range []string{"figure-4-3", "figure-4-3-2", "section"} {
		if strings.Count(html, `id="`+id+`"`) != 1 || strings.Count(html, `href="#`+id+`"`) != 1 {
			t.Errorf("want one section %s and one link to it", id)
		}
	}
}

func TestTables(t *testing.T) {
	of := func(rows int) string {
		return render(t, page.Page{Intro: []page.Block{page.Table{Table: numbers(rows), Tones: map[string]page.Tone{"3": page.Bad}}}})
	}
	if strings.Contains(of(25), "<details>") || !strings.Contains(of(26), "<details><summary>Table (26 rows)") {
		t.Error("want a table to be folded from 26 rows on")
	}
	if want := `<tr><td>lru</td><td class="n"><span class="bad">3</span></td></tr>`; !strings.Contains(of(5), want) {
		t.Errorf("want the row %s", want)
	}
}
