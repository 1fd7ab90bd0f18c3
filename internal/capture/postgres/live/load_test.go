package live

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

// madeUp is a recorder that is handed whole queries.
type madeUp struct {
	recorder
	sessions uint32
}

// session runs the statements over and over for a time.
func (m *madeUp) session(class capture.Class, length, response time.Duration, think func() time.Duration, statements ...string) {
	var forms []*sqltext.Form
	for _, text := range statements {
		forms = append(forms, m.forms.Of(text, false))
	}
	m.sessions++
	k := m.types.ofClass(class, forms)
	for now := time.Duration(0); ; {
		pause := think()
		tx := transaction{began: now + pause, ended: now + pause + response, events: []trace.Event{{Op: trace.Pause, Page: uint64(pause)}}}
		if tx.ended > length {
			return
		}
		tx.work = capture.Work{Transactions: 1, References: 1, Response: response.Seconds(), CPU: response.Seconds()}
		k.work.Add(tx.work)
		m.load.add(m.sessions, &tx, k)
		now = tx.ended
	}
}

func (m *madeUp) observed(sample *capture.Sample) *capture.Observation {
	o := &capture.Observation{Sample: sample}
	m.observe(o, baseline{mostProcesses: int(m.sessions)})
	return o
}

func always(d time.Duration) func() time.Duration { return func() time.Duration { return d } }

func poisson(mean time.Duration) func() time.Duration {
	random := rand.New(rand.NewPCG(1, 2))
	return func() time.Duration { return time.Duration(random.ExpFloat64() * float64(mean)) }
}

func within(got, want, share float64) bool { return math.Abs(got/want-1) <= share }

func TestOpenIsToldFromClosed(t *testing.T) {
	const us, ms = time.Microsecond, time.Millisecond
	for _, c := range []struct {
		clients         int
		response, think time.Duration
		pauses          func(time.Duration) func() time.Duration
		want            capture.LoadKind
	}{
		{4, 5 * ms, 50 * us, poisson, capture.Saturated},
		{4, 100 * us, 400 * us, poisson, capture.Saturated}, // the client's own work is most of a cycle
		{4, 100 * us, 20 * ms, always, capture.Paced},
		{60, 2 * ms, 98 * ms, poisson, capture.Open},
	} {
		var m madeUp
		think := c.pauses(c.think)
		for range c.clients {
			m.session(capture.Clients, 10*time.Second, c.response, think, "SELECT * FROM t")
		}
		o := m.observed(nil)
		rate := float64(c.clients) / (c.response + c.think).Seconds()
		if o.Load.Kind != c.want || o.Clients != c.clients || !within(o.Load.Rate, rate, 0.03) || !within(o.Load.P99, c.response.Seconds(), 0.01) {
			t.Errorf("%+v: %d clients with %+v", c, o.Clients, o.Load)
		}
	}
}

func TestWhatRunsBesideTheClientsBecomesAClass(t *testing.T) {
	const length, ms = 20 * time.Second, time.Millisecond
	var m madeUp
	for range 4 {
		m.session(capture.Clients, length, 10*ms, always(0), "SELECT * FROM t")
		m.session(capture.Long, 5*ms, 5*ms, always(0), "SELECT * FROM t") // cut off by the end
	}
	m.session(capture.Long, length, 250*ms, always(0), "SELECT sum(n) FROM sales")
	m.session(capture.Spill, length, time.Second, always(time.Second), "SELECT * FROM a JOIN b USING (k)")
	m.session(capture.Autovacuum, 20*ms, 20*ms, always(0))
	o := m.observed(nil)
	want := []capture.ObservedClass{{Name: capture.Spill, Busy: 0.5, Users: 1}, {Name: capture.Long, Busy: 1, Users: 1}}
	if !slices.Equal(o.Classes, want) || !slices.Equal(o.Negligible, []capture.Class{capture.Autovacuum}) || o.Clients != 4 || o.Recorded.Throughput != 400 {
		t.Errorf("%d clients at %v a second, beside %+v and without %v", o.Clients, o.Recorded.Throughput, o.Classes, o.Negligible)
	}

	var alone madeUp
	alone.session(capture.Long, length, 250*ms, always(0), "SELECT sum(n) FROM sales")
	if o := alone.observed(nil); o.Clients != 1 || o.Recorded.Throughput != 4 || o.Classes != nil {
		t.Errorf("a long query alone gives %+v", o)
	}
}

// A day's busy half has short windows, since they use up their budget. Its transactions must still count in full.
func TestWindowsCountForTheTimeThatTheyStandFor(t *testing.T) {
	const ms = time.Millisecond
	var m madeUp
	m.session(capture.Clients, 200*ms, ms, always(0), "SELECT * FROM day")
	m.load.endSample(201*ms, time.Hour)
	m.session(capture.Clients, 2000*ms, ms, always(9*ms), "SELECT * FROM night")
	m.load.endSample(2001*ms, time.Hour)
	o := m.observed(&capture.Sample{})
	if day, night := m.types.kinds[0].pace.queries, m.types.kinds[1].pace.queries; !within(o.Load.Rate, 550, 0.01) || !within(day/night, 10, 0.01) {
		t.Errorf("%v a second, of %v by day and %v by night", o.Load.Rate, day, night)
	}
}

func TestAScheduleKeepsToItsShareAndItsBudget(t *testing.T) {
	for duration, share := range map[time.Duration]float64{time.Minute: 0.05, 8 * time.Hour: 0.02, 720 * time.Hour: 0.01, 10 * time.Second: 0.5} {
		s := newSchedule(duration, share)
		last := s.windows - 1
		if !within(float64(s.length)/float64(s.period), share, 1e-6) || s.start(last)+s.length > duration || s.start(last) < duration-s.period-time.Millisecond {
			t.Errorf("%v of %v: %+v", share, duration, s)
		}
		if !s.isOverBudget(last, sampledTransactions, 0) || !s.isOverBudget(0, 0, sampledEvents/s.windows+1) || s.isOverBudget(last, 0, sampledEvents-1) {
			t.Errorf("%+v is not held to its budget", s)
		}
	}
}

func TestBranchesOfATransactionAreOneTypeWithANameOfItsOwn(t *testing.T) {
	var m madeUp
	run := func(times time.Duration, statements string) {
		m.session(capture.Clients, times*time.Second, time.Second, always(0), strings.Split(statements, ";")...)
	}
	const pay = "UPDATE district SET ytd = 1;UPDATE warehouse SET ytd = 1;SELECT a FROM customer WHERE id = 1"
	run(100, "UPDATE district SET next = 1;SELECT a FROM customer WHERE id = 1;INSERT INTO orders VALUES (1);UPDATE stock SET n = 1")
	run(2, "UPDATE district SET next = 1;SELECT a FROM customer WHERE id = 1;INSERT INTO orders VALUES (1)")
	run(60, pay+";SELECT id FROM customer WHERE last = 'x'")
	run(40, pay)
	run(9, "SELECT a FROM customer WHERE id = 1")
	m.observed(nil)
	var names []string
	kinds := m.types.traced()
	for _, k := range kinds {
		names = append(names, k.name(kinds))
	}
	if !slices.Equal(names, []string{"insert orders and 3 more", "update warehouse and 3 more", "select customer"}) || kinds[0].work.Transactions != 102 {
		t.Errorf("got %q", names)
	}
}
