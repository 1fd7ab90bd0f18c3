package advise

import (
	"context"
	"slices"

	"github.com/dbsim/dbsim/sim"
)

// proposal is a server that meets the goal, and from which nothing that costs money can be taken.
type proposal struct {
	setup
	// trial is at the traffic that was asked for.
	trial, capacity *trial
	// iops is what the data drive must be able to do.
	iops float64
}

// propose leaves the proposal nil if nothing meets the goal.
func (a *Advice) propose(ctx context.Context) error {
	s, found, err := a.buy(ctx)
	if err != nil || !found {
		return err
	}
	for _, r := range []resource{a.pool(), a.pageCache(), a.cores()} {
		if s, err = a.trim(ctx, s, r); err != nil {
			return err
		}
	}
	busiest, err := a.lab.run(ctx, atRate(s.of(a.cautious()), a.goal.strict.rate))
	if err != nil {
		return err
	}
	p := &proposal{iops: a.sustainedIOPS(busiest)}
	if s.driveIOPS == 0 && a.knowsDrive() && p.iops > 0 {
		if s, err = a.trim(ctx, s, a.slowerDrive(p.iops)); err != nil {
			return err
		}
		p.iops = iopsOf(s.of(a.today).Disk)
	}
	p.iops = max(p.iops, float64(s.driveIOPS))
	if p.setup, err = a.trimConnections(ctx, s); err != nil {
		return err
	}
	trials, err := a.lab.all(ctx, []sim.Config{atRate(p.of(a.today), a.goal.asked.rate), saturated(atRate(p.of(a.today), a.goal.asked.rate))})
	p.trial = trials[0]
	p.capacity = trials[1]
	a.proposal = p
	return err
}

// buy returns the least that has to be added to today's server. Connections cost nothing, so they are tried first. Then it
// starts from plenty of everything, and gives back what it can: the faster drive first, then cores, and memory last.
func (a *Advice) buy(ctx context.Context) (s setup, found bool, err error) {
	if found, err = a.meets(ctx, a.cautious(), a.goal.strict); found || err != nil {
		return s, found, err
	}
	connections := a.connections()
	if s, found, err = a.least(ctx, s, connections, slices.Concat(connections.smaller, connections.larger[1:])); found || err != nil {
		return s, found, err
	}
	s = a.plentiful()
	if found, err = a.meets(ctx, s.of(a.cautious()), a.goal.strict); !found {
		return s, false, err
	}
	for _, r := range a.forSale() {
		if s, _, err = a.least(ctx, s, r, r.larger); err != nil {
			return s, false, err
		}
	}
	return s, true, nil
}

func (a *Advice) forSale() []resource {
	return []resource{a.newDrive(), a.cores(), a.pool(), a.pageCache(), a.connections()}
}

func (a *Advice) plentiful() (s setup) {
	for _, r := range a.forSale() {
		s = r.set(s, slices.Max(r.larger))
	}
	return s
}

// trim cuts a resource that has not been changed yet.
func (a *Advice) trim(ctx context.Context, s setup, r resource) (setup, error) {
	if *r.in(&s) != 0 {
		return s, nil
	}
	s, _, err := a.least(ctx, s, r, r.smaller)
	return s, err
}

// trimConnections keeps twice the fewest that would do. Spare ones cost little, and each slow query or client takes one.
func (a *Advice) trimConnections(ctx context.Context, s setup) (setup, error) {
	fewest, err := a.trim(ctx, s, a.connections())
	if s.connections == 0 && 2*fewest.connections < connectionsOf(a.today) {
		s.connections = 2 * fewest.connections
	}
	return s, err
}

// least gives the setup the first of the amounts with which it meets the goal, if there is one.
func (a *Advice) least(ctx context.Context, s setup, r resource, amounts []int) (setup, bool, error) {
	var configs []sim.Config
	for _, amount := range amounts {
		configs = append(configs, atRate(r.set(s, amount).of(a.cautious()), a.goal.strict.rate))
	}
	at, err := a.lab.first(ctx, configs, a.goal.strict.limits)
	if at < 0 {
		return s, false, err
	}
	return r.set(s, amounts[at]), true, nil
}

// sustainedIOPS counts a write for each page that the server was seen to dirty, since a run may end before the checkpoint that writes it.
func (a *Advice) sustainedIOPS(t *trial) float64 {
	r, recorded := t.result, a.Observed.Recorded
	dirtied := float64(recorded.Dirtied) / float64(recorded.Transactions) * t.throughput()
	return r.ReadsPerQuery*r.Throughput.Mean + max(r.WritesPerQuery*r.Throughput.Mean, dirtied)
}
