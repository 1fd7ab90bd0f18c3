package sqlite

import (
	"context"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/output/progress"
)

// costs turns work into CPU time. A cost for each reference alone would misjudge
// scans, since SQLite fetches a leaf once for all of its rows.
type costs struct{ statement, instruction, reference time.Duration }

// modelCosts are round figures fitted to the C library; docs/capture.md has the method.
var modelCosts = costs{statement: 5 * time.Microsecond, instruction: 12 * time.Nanosecond, reference: 100 * time.Nanosecond}

// measure times each statement in a pass of its own, where recording does not slow it.
// One that only reads is run a few times, and its fastest run counts.
func measure(ctx context.Context, request Request, statements []sqltext.Statement) ([]time.Duration, error) {
	const runs = 3
	times := make([]time.Duration, len(statements))
	return times, onCopy(ctx, request, nil, func(s *session) error {
		// Reads from the file would be counted twice: here, and by the simulated disk.
		if err := s.exec("PRAGMA cache_size = -1048576", "PRAGMA journal_mode = MEMORY"); err != nil {
			return err
		}
		meter := progress.Start(s.Log, "Timed", "statements")
		defer meter.Stop()
		for i, statement := range statements {
			meter.Set(i, len(statements))
			err := s.execute(statement, func(prepared stmt) error {
				repeatable := prepared.readOnly() && (statement.Verb == "SELECT" || statement.Verb == "WITH")
				for run := 0; run == 0 || repeatable && run < runs; run++ {
					start := time.Now()
					if err := prepared.run(nil); err != nil {
						return err
					}
					if took := max(time.Since(start), 1); run == 0 || took < times[i] {
						times[i] = took
					}
				}
				return nil
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// stretch scales a statement's CPU times so that they sum to the total.
func stretch(s *capture.Statement, total time.Duration) {
	modelled := s.LastCPU
	for i := range s.Events {
		modelled += s.Events[i].CPU
	}
	s.LastCPU = total
	for i := range s.Events {
		e := &s.Events[i]
		e.CPU = time.Duration(float64(e.CPU) / float64(modelled) * float64(total))
		s.LastCPU = max(s.LastCPU-e.CPU, 0)
	}
}
