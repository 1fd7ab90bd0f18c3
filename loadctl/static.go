package loadctl

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/param"
)

var none = Spec{
	Name: "none", Summary: "no admission control but the buffer manager's own",
	New: func(param.Values) Controller { return fixedLimit(math.MaxInt) },
}

var static = Spec{
	Name: "static", Summary: "a fixed limit on active queries (the multiprogramming level)",
	Params: []param.Spec{{Name: "limit", Help: "most queries active at once", Kind: param.Count, Default: "4", Min: 1}},
	New:    func(params param.Values) Controller { return fixedLimit(params["limit"].Int()) },
}

type fixedLimit int

func (l fixedLimit) Limit() int            { return int(l) }
func (fixedLimit) Interval() time.Duration { return 0 }
func (fixedLimit) Observe(Sample)          {}
