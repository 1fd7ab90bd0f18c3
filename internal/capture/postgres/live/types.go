package live

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// txType is a kind of transaction: all that run the same statements in the same order, however often each.
type txType struct {
	forms []*sqltext.Form // of its first transaction; none for the rest
	// isVaried is true if others had other numbers in their names.
	isVaried bool
	class    capture.Class
	work     capture.Work
	pace     pace    // over the whole time that the capture stands for
	longest  float64 // the seconds of a transaction, or of a piece before it was sliced
	places   []place // in the spool
}

// types sorts transactions into kinds.
type types struct {
	kinds    []*txType
	byKey    map[string]*txType
	families map[*sqltext.Form]string
	key      []byte
}

var digits = regexp.MustCompile(`\d+`)

// ofClass goes by the first name that a comment gives, if any. In a transaction of several statements, it takes tables
// that differ only in a number for one, or a choice among ten tables in each would make countless kinds.
func (t *types) ofClass(class capture.Class, forms []*sqltext.Form) *txType {
	const mostKinds = 2000
	if t.byKey == nil {
		t.byKey, t.families = map[string]*txType{}, map[*sqltext.Form]string{}
	}
	var distinct []*sqltext.Form
	t.key = t.key[:0]
	for _, form := range forms {
		if t.families[form] == "" {
			t.families[form] = form.Name + digits.ReplaceAllString(form.Shape, "N") + "\x00"
		}
		if !slices.ContainsFunc(distinct, func(f *sqltext.Form) bool { return t.families[f] == t.families[form] }) {
			distinct, t.key = append(distinct, form), append(t.key, t.families[form]...)
		}
	}
	if name := givenName(forms); name != "" {
		t.key = append(t.key[:0], name...)
	} else if len(forms) == 1 {
		t.key = append(append(t.key[:0], 0), forms[0].Shape...)
	}
	if t.byKey[string(t.key)+string(class)] == nil && len(t.kinds) >= mostKinds {
		t.key, distinct = t.key[:0], nil
	}
	t.key = append(t.key, class...)
	k := t.byKey[string(t.key)]
	if k == nil {
		k = &txType{forms: distinct, class: class}
		t.byKey[string(t.key)], t.kinds = k, append(t.kinds, k)
	}
	k.isVaried = k.isVaried || !slices.Equal(k.forms, distinct)
	return k
}

func givenName(forms []*sqltext.Form) string {
	for _, form := range forms {
		if form.Name != "" {
			return form.Name
		}
	}
	return ""
}

// labels are the verb and table of each statement, each once.
func (k *txType) labels() (labels []string) {
	for _, form := range k.forms {
		if !slices.Contains(labels, form.Label) {
			labels = append(labels, form.Label)
		}
	}
	return labels
}

func (k *txType) hasAllOf(other *txType) bool {
	return !slices.ContainsFunc(other.forms, func(f *sqltext.Form) bool { return !k.hasLabel(f.Label) })
}

func (k *txType) hasLabel(label string) bool {
	return slices.ContainsFunc(k.forms, func(f *sqltext.Form) bool { return f.Label == label })
}

// isBranchOf reports whether k is another way through the same transaction as a more frequent kind. It then has
// a statement of that one, and does the same things to the same tables; or it is rare, and stops short.
func (k *txType) isBranchOf(usual *txType) bool {
	const fewestLabels, rare = 3, 0.1
	sharesStatement := slices.ContainsFunc(k.forms, func(f *sqltext.Form) bool { return slices.Contains(usual.forms, f) })
	if k.class != usual.class || givenName(k.forms)+givenName(usual.forms) != "" || !sharesStatement || len(k.labels()) < fewestLabels || !usual.hasAllOf(k) {
		return false
	}
	return k.hasAllOf(usual) || k.forms[0].Label == usual.forms[0].Label && float64(k.work.Transactions) < rare*float64(usual.work.Transactions)
}

func (k *txType) absorb(other *txType) {
	k.work.Add(other.work)
	k.pace.add(other.pace, 1)
	k.places = append(k.places, other.places...)
}

// name is after the first statement that writes, or else the first of all. It prefers one that no other kind has.
func (k *txType) name(all []*txType) string {
	if name := givenName(k.forms); name != "" || len(k.forms) == 0 {
		return cmp.Or(name, string(k.class), "other")
	}
	rank := func(f *sqltext.Form) (rank int) {
		if !slices.Contains([]string{"insert", "update", "delete", "merge"}, f.Verb) {
			rank += 2
		}
		if slices.ContainsFunc(all, func(other *txType) bool { return other != k && other.hasLabel(f.Label) }) {
			rank++
		}
		return rank
	}
	name := fmt.Sprintf("%.36s", slices.MinFunc(k.forms, func(a, b *sqltext.Form) int { return rank(a) - rank(b) }).Label)
	if k.isVaried {
		name = digits.ReplaceAllString(name, "N")
	}
	if k.class != capture.Clients {
		name = string(k.class) + " " + name
	}
	if len(k.forms) > 1 {
		name += fmt.Sprintf(" and %d more", len(k.forms)-1)
	}
	return name
}

// inOrder sorts the transactions by their starts. In the order of their ends, those that
// want one row lie apart, and would meet too seldom when they are run again.
func (k *txType) inOrder() []place {
	slices.SortStableFunc(k.places, func(a, b place) int { return cmp.Compare(a.began, b.began) })
	return k.places
}

func (k *txType) shapes() []string {
	shapes := []string{}
	for _, form := range k.forms {
		shapes = append(shapes, form.Shape)
	}
	return shapes
}

// traced returns the kinds that get traces, class by class.
func (t *types) traced() (kinds []*txType) {
	slices.SortStableFunc(t.kinds, func(a, b *txType) int { return cmp.Compare(b.work.Transactions, a.work.Transactions) })
	for _, class := range append([]capture.Class{capture.Clients}, sideClasses...) {
		kinds = append(kinds, t.tracedOf(class)...)
	}
	return kinds
}

// tracedOf has the most frequent first. The rare ones that take little time share the last.
func (t *types) tracedOf(class capture.Class) []*txType {
	const mostTraces, leastShare, leastShareOfCPU = 50, 0.005, 0.02
	all := t.sum(class).work
	var own, minor []*txType
	for _, k := range t.kinds {
		if k.class != class {
			continue
		}
		matters := givenName(k.forms) != "" || float64(k.work.Transactions) >= leastShare*float64(all.Transactions) || k.work.CPU >= leastShareOfCPU*all.CPU
		switch usual := slices.IndexFunc(own, k.isBranchOf); {
		case usual >= 0:
			own[usual].absorb(k)
		case matters && len(k.forms) > 0 && len(own) < mostTraces:
			own = append(own, k)
		default:
			minor = append(minor, k)
		}
	}
	if len(minor) <= 1 {
		return append(own, minor...)
	}
	rest := &txType{class: class}
	for _, k := range minor {
		rest.absorb(k)
	}
	return append(own, rest)
}
