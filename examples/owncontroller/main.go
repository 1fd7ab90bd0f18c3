// Owncontroller is all of dbsim plus one load controller of its own. Like TCP's, it cuts
// the limit sharply when the disks are too busy, and otherwise raises it one at a time.
package main

import (
	"time"

	"github.com/dbsim/dbsim/cli"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
)

type backoff struct {
	limit     int
	threshold float64
	keep      float64
	interval  time.Duration
}

func (c *backoff) Limit() int              { return c.limit }
func (c *backoff) Interval() time.Duration { return c.interval }

func (c *backoff) Observe(s loadctl.Sample) {
	switch {
	case s.DiskUtil > c.threshold:
		c.limit = max(1, int(c.keep*float64(c.limit)))
	case s.Active >= c.limit: // a limit that is not reached says nothing about a higher one
		c.limit++
	}
}

func main() {
	loadctl.Register(loadctl.Spec{
		Name: "backoff", Summary: "raises the limit by one, and cuts it by a share when the disks are too busy",
		Params: []param.Spec{
			{Name: "threshold", Help: "disk utilisation above which the limit is cut", Kind: param.Fraction, Default: "95%"},
			{Name: "keep", Help: "share of the limit that a cut leaves", Kind: param.Fraction, Default: "75%"},
			{Name: "interval", Help: "time between decisions", Kind: param.Duration, Default: "5s", Min: float64(time.Microsecond)},
		},
		New: func(params param.Values) loadctl.Controller {
			return &backoff{limit: 1, threshold: params["threshold"].Float(), keep: params["keep"].Float(), interval: params["interval"].Duration()}
		},
	})
	cli.Main()
}
