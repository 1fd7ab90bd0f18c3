package advise

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/memory"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/search"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/sim"
)

// lab makes the runs. Several searches use it at once, since one alone keeps only one core
// busy. They meet at many of the same configs, so each is simulated once.
type lab struct {
	meter      *progress.Meter
	references float64 // of the mean transaction
	jobs, room int64
	free       *semaphore.Weighted // of jobs

	mutex sync.Mutex
	runs  map[string]func() (*trial, error)
	made  int
}

// trial is one simulation.
type trial struct {
	config sim.Config
	result *sim.Result
}

func newLab(c sim.Config, jobs int, meter *progress.Meter) *lab {
	l := &lab{
		meter: meter, jobs: int64(cmp.Or(jobs, runtime.GOMAXPROCS(0))), room: max(1, memory.Usable()-memory.Live()),
		references: compiled.Of(c.Workload).Mean(func(q *compiled.Query) float64 { return float64(q.References) }),
		runs:       map[string]func() (*trial, error){},
	}
	l.free = semaphore.NewWeighted(l.jobs)
	return l
}

func (l *lab) run(ctx context.Context, c sim.Config) (*trial, error) {
	key := fmt.Sprintf("%+v", c)
	l.mutex.Lock()
	if l.runs[key] == nil {
		l.runs[key] = sync.OnceValues(func() (*trial, error) { return l.simulate(ctx, c) })
	}
	once := l.runs[key]
	l.mutex.Unlock()
	return once()
}

func (l *lab) simulate(ctx context.Context, c sim.Config) (*trial, error) {
	// A run takes the place of as many jobs as its share of the memory comes to.
	jobs := min(l.jobs, 1+c.Memory()/max(1, l.room/l.jobs))
	if err := l.free.Acquire(ctx, jobs); err != nil {
		return nil, err
	}
	defer l.free.Release(jobs)
	results, err := runner.Simulate(ctx, []sim.Config{l.shortened(c)}, 1, nil)
	if err != nil {
		return nil, err
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	const usualRuns = 90
	l.made++
	l.meter.Set(l.made, max(usualRuns, len(l.runs)+1))
	return &trial{c, &results[0]}, nil
}

// shortened gives every run one length, unless the experiment sets it. That bounds the time of
// a hundred runs, and has them measure the same transactions, so that their differences are not chance.
func (l *lab) shortened(c sim.Config) sim.Config {
	const references, queries, batches = 1_200_000, 20_000, 20
	s := &c.Statistics
	s.UntimedFrom = min(s.UntimedFrom, 1)
	// A pool that is larger than the data, or that only growing tables fill, would otherwise take most of the time.
	// Very large ones need the default, which grows with them.
	const leastFill, fillPerFrame, mostFill, veryLarge = 1_500_000, 100, 10_000_000, 1_000_000
	if s.FillReferences == 0 && c.Frames+c.OSCache.Pages < veryLarge {
		s.FillReferences = min(max(leastFill, fillPerFrame*c.Frames), mostFill)
	}
	if s.MaxQueries == 0 && s.BatchQueries == 0 && s.MinQueries == 0 {
		count := cmp.Or(s.Batches, batches)
		s.BatchQueries = max(2, int(min(queries, references/l.references))/count)
		s.MaxQueries = count * s.BatchQueries
	}
	return c
}

func (l *lab) all(ctx context.Context, configs []sim.Config) ([]*trial, error) {
	trials := make([]*trial, len(configs))
	var group errgroup.Group
	for i, c := range configs {
		group.Go(func() (err error) {
			trials[i], err = l.run(ctx, c)
			return err
		})
	}
	return trials, group.Wait()
}

// first returns the position of the first config that meets the target, or -1. Those after it are taken to meet it too.
func (l *lab) first(ctx context.Context, configs []sim.Config, target search.Target) (int, error) {
	question := search.Question{Goal: search.Smallest, Range: search.Range{Low: 1, High: float64(len(configs)), Whole: true}, Target: target}
	answer, err := question.Solve(ctx, func(place float64) sim.Config { return configs[int(place)-1] }, l.results)
	if err != nil || answer.Found == nil {
		return -1, err
	}
	return int(answer.Found.Value) - 1, nil
}

func (l *lab) results(ctx context.Context, configs []sim.Config) (results []sim.Result, err error) {
	trials, err := l.all(ctx, configs)
	if err != nil {
		return nil, err
	}
	for _, t := range trials {
		results = append(results, *t.result)
	}
	return results, nil
}

// meets is false also for a config whose pool is too small to run.
func (l *lab) meets(ctx context.Context, c sim.Config, target search.Target) (bool, error) {
	at, err := l.first(ctx, []sim.Config{c}, target)
	return at == 0, err
}

// together does the steps at once, and returns the first error.
func together(ctx context.Context, steps ...func(context.Context) error) error {
	var group errgroup.Group
	for _, step := range steps {
		group.Go(func() error { return step(ctx) })
	}
	return group.Wait()
}
