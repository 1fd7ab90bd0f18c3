package sqltext

import (
	"slices"
	"strings"
)

// mostForms bounds the memory of a capture whose statements are all different.
const mostForms = 5000

// Form is what PostgreSQL statements have in common that differ only in their values. It holds none of those.
type Form struct {
	Name  string // from a "name:" comment, if there is one
	Shape string // such as "update accounts set balance = ? where id = ?"
	Label string // such as "update accounts"
	Verb  string

	outline *outline
}

// Forms sorts PostgreSQL statements by their form. The zero value is ready for use.
type Forms struct {
	all    []*Form
	byText map[[2]string]*Form // by name and shape
	other  *Form
}

// Of returns the form of a statement. Where a tracer cuts texts short, longer values leave less
// of the rest. So one that is cut takes a form that starts as it does, and may add to its Shape.
func (f *Forms) Of(text string, isCut bool) *Form {
	o := outlinePostgres(strings.ToValidUTF8(text, "\ufffd"), isCut)
	key := [2]string{o.name, o.shape()}
	if form := f.byText[key]; form != nil {
		return form
	}
	if f.byText == nil {
		f.byText, f.other = map[[2]string]*Form{}, &Form{Label: "other", Shape: "..."}
	}
	if len(f.byText) == mostForms {
		return f.other
	}
	at := slices.IndexFunc(f.all, func(known *Form) bool { return o.begins(known.outline) || known.outline.begins(o) })
	if at < 0 {
		at, f.all = len(f.all), append(f.all, &Form{})
	}
	form := f.all[at]
	if form.outline == nil || form.outline.begins(o) {
		for i, t := range o.tokens {
			o.tokens[i] = strings.Clone(t) // or the text, with its values, would stay in memory
		}
		*form = Form{Name: o.name, Shape: key[1], Label: o.label(), outline: o}
		form.Verb, _, _ = strings.Cut(form.Label, " ")
	}
	f.byText[key] = form
	return form
}

// begins reports whether o is cut, and the other may be all of it.
func (o *outline) begins(other *outline) bool {
	return o.isCut && o.name == other.name && len(o.tokens) > 0 && len(o.tokens) <= len(other.tokens) &&
		slices.Equal(o.tokens, other.tokens[:len(o.tokens)])
}
