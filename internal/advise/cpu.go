package advise

import (
	"context"
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/sim"
)

// This file is about CPU time at a higher load than the captured one, which no capture shows.

const idleKey = "hardware.idle_slowdown"

// withIdleSlowdown gives the capture of an earlier release the guess that today's have.
func (a *Advice) withIdleSlowdown(c sim.Config) sim.Config {
	if o := a.Observed; a.isPaced && c.IdleSlowdown.Extra == 0 && a.Origins[idleKey] != capture.OriginGiven {
		c.IdleSlowdown = sim.IdleSlowdown{Extra: o.IdleSlowdown(), TracedUtil: o.CPUUtil()}
	}
	return c
}

// cautious is the server on which proposals are tried. It does not count on more traffic making the cores faster.
func (a *Advice) cautious() sim.Config {
	c := a.today
	if !a.judgesThroughput() && a.Origins[idleKey] != capture.OriginGiven {
		c.IdleSlowdown.Extra = 0
	}
	return c
}

func (a *Advice) cpuGuesses() (all []guess) {
	const noticeable = 0.1 // of the CPU time
	o, idle := a.Observed, a.today.IdleSlowdown
	if a.Origins[idleKey] != capture.OriginGiven && idle.At(1) < 1-noticeable {
		withExtra := func(value string, extra float64) []alternative {
			return []alternative{{value, func(c sim.Config) sim.Config {
				c.IdleSlowdown.Extra = extra
				return c
			}}}
		}
		const mostOverUsual = 3
		most := idle
		most.Extra = min(mostOverUsual*idle.Extra, sim.MaxIdleSlowdown)
		all = append(all, guess{
			key: idleKey, what: "the speed that the cores gain when they are busy", atFullLoad: true, isCalibrated: true,
			remedy: "Record again at a busier time, or under a load test: " + recordAgain,
			sides:  [2][]alternative{withExtra("zero", 0), withExtra("a factor of "+digits(1/most.At(1), 2), most.Extra)},
		})
	}
	own, foreign := o.CPUUtil(), o.ForeignCPUUtil()
	const noise = 0.03 // of the cores
	if foreign > max(noise, (settled-1)*own) {
		all = append(all, guess{
			key: "hardware.cores", what: fmt.Sprintf("the future load of other programs (now %s of the server's cores)", table.Percent(foreign)), atFullLoad: true,
			remedy: "Record again with the clients and other programs on cores of their own: " + recordAgain,
			sides: [2][]alternative{{{"in proportion to the traffic", func(c sim.Config) sim.Config {
				c.CPU.Speed *= own / (own + foreign)
				c.IdleSlowdown.TracedUtil = min(1, own+foreign)
				return c
			}}}},
		})
	}
	return all
}

// doubtAboutCores says so if the proposal buys cores that would be needless if busy ones were much faster.
func (a *Advice) doubtAboutCores(ctx context.Context) (doubt reason, exists bool, err error) {
	p := a.proposal
	at := slices.IndexFunc(a.scenarios, func(s *scenario) bool { return s.guess.isCalibrated && s.server.IdleSlowdown.Extra > 0 })
	if p == nil || p.cores <= a.today.CPU.Cores || at < 0 {
		return reason{}, false, nil
	}
	fastest := a.scenarios[at]
	fewer, _ := a.half(p.setup, a.cores())
	exists, err = a.meets(ctx, fewer.of(fastest.server), a.goal.strict)
	return reason{
		Kind: guessMatters, Setting: idleKey, Remedy: fastest.guess.remedy,
		Why: fmt.Sprintf("whether %s would do. That depends on %s, and the proposal counts on no gain", count(fewer.of(a.today).CPU.Cores, "core"), fastest.guess.what),
	}, exists, err
}
