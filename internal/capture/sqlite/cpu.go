package sqlite

import (
	"context"
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// costs turns work into CPU time. A cost for each reference alone would misjudge
// scans, since SQLite fetches a leaf once for all of its rows.
type costs struct{ statement, instruction, reference time.Duration }

// modelCosts are round figures, calibrated on a look-up and Chou's six queries in the C library of SQLite 3.40.1, each the
// least of 100 warm runs on a virtual AMD EPYC core. The model is within 20% for five, and gives 1.5 times V and 0.65 times VI.
var modelCosts = costs{statement: 5 * time.Microsecond, instruction: 12 * time.Nanosecond, reference: 100 * time.Nanosecond}

// measure times each statement in a pass of its own, where recording does not slow it.
// One that only reads is run a few times, and its fastest run counts.
func measure(ctx context.Context, request Request, statements *script) (times []time.Duration, err error) {
	const runs = 3
	err = onCopy(ctx, request, statements.creation, nil, func(s *session) error {
		// Reads from the file would be counted twice: here, and by the simulated disk.
		if err := s.exec("PRAGMA cache_size = -1048576", "PRAGMA journal_mode = MEMORY"); err != nil {
			return err
		}
		return statements.each(s.Log, "Timed", func(statement sqltext.Statement) error {
			return s.execute(statement, func(prepared stmt) error {
				fastest, repeatable := time.Duration(math.MaxInt64), prepared.readOnly() && (statement.Verb == "SELECT" || statement.Verb == "WITH")
				for run := 0; run == 0 || repeatable && run < runs; run++ {
					start := time.Now()
					if err := prepared.run(nil); err != nil {
						return err
					}
					fastest = min(fastest, max(time.Since(start), 1))
				}
				times = append(times, fastest)
				return nil
			})
		})
	})
	return times, err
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
