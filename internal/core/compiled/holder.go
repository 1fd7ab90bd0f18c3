package compiled

// Holder lets an exported type carry a Set without making it part of the API: it embeds one under an unexported name.
type Holder struct{ set *Set }

func (h *Holder) held() *Holder { return h }

// Of returns the set of a workload.Workload.
func Of(w interface{ held() *Holder }) *Set { return w.held().set }

// Put gives a workload.Workload its set.
func Put(w interface{ held() *Holder }, set *Set) { w.held().set = set }
