package compiled

// Holder lets an exported type carry a Set without making it part of the API: it embeds one under an unexported name.
type Holder struct{ set *Set }

// Hold wraps a set.
func Hold(set *Set) Holder { return Holder{set} }

func (h Holder) held() *Set { return h.set }

// Of returns the set of a workload.Workload.
func Of(w interface{ held() *Set }) *Set { return w.held() }
