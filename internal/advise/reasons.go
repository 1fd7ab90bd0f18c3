package advise

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/output/table"
)

// reason says why something cannot be told, and what would settle it.
type reason struct {
	Kind    reasonKind `json:"kind"`
	Setting string     `json:"setting,omitempty"` // the key that was guessed
	Why     string     `json:"why"`
	Remedy  string     `json:"remedy"`
}

type reasonKind string

// docs/advise.md lists these for scripts.
const (
	unobserved    reasonKind = "unobserved"
	unexplained   reasonKind = "unexplained"
	notReproduced reasonKind = "not-reproduced"
	overloaded    reasonKind = "overloaded"
	guessMatters  reasonKind = "guess"
	unreachable   reasonKind = "unreachable"
	driveUnseen   reasonKind = "drive-unseen"
	headroomOpen  reasonKind = "headroom"
	shortCapture  reasonKind = "short-capture"
)

const recordAgain = "sudo dbsim trace capture postgres --dsn DSN --duration 1m --out captured"

var notObserved = reason{
	Kind:   unobserved,
	Why:    "this capture is not of a running server, so its traffic, drive, memory and clients are assumed, and nothing can be checked",
	Remedy: "For a recommendation, record a running PostgreSQL: " + recordAgain,
}

func (r reason) String() string { return r.Why + ". " + r.Remedy + "." }

func (a *Advice) withhold(r reason) {
	a.unknown = slices.Insert(a.unknown, 0, r)
	a.withheld = true
}

func (a *Advice) reasonsToStop() (reasons []reason) {
	const much = 0.25
	if share, what := a.unexplainedShare(); share > much {
		reasons = append(reasons, reason{
			Kind: unexplained, Why: fmt.Sprintf("the capture cannot explain %s of %s, so a simulation would be of another load", table.Percent(share), what),
			Remedy: "The notes in capture.json say what was left out. Record again, for longer than the longest transaction: " + recordAgain,
		})
	}
	if !a.check.passes() {
		reasons = append(reasons, a.failedCheck())
	}
	if r, exists := a.doubtAboutDriveFile(); exists {
		reasons = append(reasons, r)
	}
	if len(reasons) == 0 && len(a.target) == 0 && a.now.overloaded() {
		reasons = append(reasons, reason{
			Kind: overloaded, Why: fmt.Sprintf("the server as set does only %s of its %s transactions a second, so it has no latency to compare with", figure(a.now.throughput()), figure(a.rate)),
			Remedy: "Give a target, as in --target p99=20ms, or ask for more traffic with --traffic",
		})
	}
	return reasons
}

// doubtAboutDriveFile catches a file of measure-disk that has timed another drive than the server's, or a cache in front of it.
func (a *Advice) doubtAboutDriveFile() (doubt reason, exists bool) {
	const clearly = 2
	d, timed := a.Observed.Drives, a.today.Disk.ReadLatency.Seconds()
	if !a.check.ignoresSets || a.Origins[diskKey] != capture.OriginMeasured || a.Origins[readKey] == capture.OriginGiven || !d.Seen() || d.Read < clearly*timed {
		return reason{}, false
	}
	return reason{
		Kind: notReproduced, Setting: diskKey,
		Why: fmt.Sprintf("measure-disk timed a read at %s, but the server's took %s in the capture, so it has timed another drive or a cache", duration(timed), duration(d.Read)),
		Remedy: "Leave its file out, and give only what was missing, as in --set hardware.channels=4 --set hardware.write_latency=1ms. " +
			"To ask about the faster drive, keep the file and add --set hardware.read_latency=" + capture.Spell(timed),
	}, true
}

// unexplainedShare returns the largest share of anything that the traces lack.
func (a *Advice) unexplainedShare() (share float64, what string) {
	const fewReads, fewReferences = 100, 1000
	o := a.Observed
	consider := func(part float64, of string) {
		if part > share {
			share = part
			what = of
		}
	}
	lost := float64(o.LeftOut.Damaged + o.LeftOut.TooLong + o.LeftOut.Failed)
	consider(lost/(lost+float64(o.Recorded.Transactions)), "the transactions")
	outside := float64(o.LeftOut.Outside)
	consider(outside/max(outside+float64(o.Recorded.References), fewReferences), "the server's use of shared_buffers")
	consider(o.Accounts.Unexplained(), "the backends' busy time")
	if o.Accounts != nil && o.Accounts.Reads.Server > max(fewReads, int64(o.Recorded.Transactions)/10) {
		consider(o.Accounts.Reads.Unexplained(), "the server's reads")
	}
	return share, what
}

// failedCheck names the likeliest cause that the capture shows.
func (a *Advice) failedCheck() reason {
	r := reason{Kind: notReproduced, Why: "the simulation does not reproduce the capture: " + a.check.describe(true)}
	o := a.Observed
	switch {
	case a.unsteadiness() > 0:
		r.Remedy = "The machine's speed varied during the capture. Record again while it is steady: " + recordAgain
	case a.check.missed(missesName):
		r.Remedy = "The server may have been warming up, or the capture is too short to show which pages are popular. Record again, for longer: " + recordAgain
	case a.isGuessed(cacheKey) && a.today.OSCache.Pages > 0 && o.Drives.Seen():
		r.Setting = cacheKey
		r.Remedy = "The size of the page cache is a guess. " + measureCache
	case o.Drives.Seen() && (a.isGuessed(channelsKey) || a.isGuessed(readKey)):
		r.Setting = channelsKey
		r.Remedy = "The drive's queue depth is a guess. " + measureDisk
	default:
		r.Remedy = "Other work may have shared the server's cores or drive. Record again without it: " + recordAgain
	}
	return r
}

// unsteadiness is how far the machine's speed strayed during the capture, as a share, or 0 if that is as usual.
func (a *Advice) unsteadiness() float64 {
	const usual = 0.15
	if a.Observed == nil || a.Observed.Steadiness == nil {
		return 0
	}
	spread := a.Observed.Steadiness.CPUSpread
	if !a.isPaced { // the rate of a saturated server is its speed
		spread = max(spread, a.Observed.Steadiness.RateSpread)
	}
	if spread <= usual {
		return 0
	}
	return spread
}

// explain gives the reasons that remain once all has been tried.
func (a *Advice) explain(ctx context.Context) error {
	if a.proposal == nil && !a.withheld {
		r, err := a.whyUnreachable(ctx)
		if err != nil {
			return err
		}
		a.withhold(r)
	}
	if doubt, exists := a.doubtAboutOutlier(); exists && a.proposal != nil && a.proposal.cores > a.today.CPU.Cores {
		doubt.Why = "more cores seem needed, but the capture cannot tell " + doubt.Why
		a.withhold(doubt)
	} else if exists {
		a.unknown = append(a.unknown, doubt)
	}
	if a.withheld {
		a.proposal = nil
		a.proposalCurve = nil
	}
	if !a.knowsDrive() {
		a.unknown = append(a.unknown, reason{
			Kind: driveUnseen, Setting: readKey, Remedy: measureDisk,
			Why: "whether less memory would do. Too few reads went to the drive to time it, and with less memory they would",
		})
	}
	if s := a.widestScenario(); s != nil {
		low, high := a.capacityRange(a.scenarios)
		a.unknown = append(a.unknown, reason{
			Kind: headroomOpen, Setting: s.guess.key, Remedy: s.guess.remedy,
			Why: fmt.Sprintf("where between %s and %s a second the capacity lies. That depends on %s, which was not measured", figure(low), figure(high), s.guess.what),
		})
	}
	aboutCores, exists, err := a.doubtAboutCores(ctx)
	if err != nil {
		return err
	}
	if exists {
		a.unknown = append(a.unknown, aboutCores)
	}
	if a.proposal != nil {
		if least, most := a.maxWALRange(); least != most {
			a.unknown = append(a.unknown, reason{
				Kind: guessMatters, Setting: imageKey, Remedy: "Record again just after a CHECKPOINT: " + recordAgain,
				Why: fmt.Sprintf("what max_wal_size should be, between %s and %s. That depends on the size of a full-page image, and the capture saw too few", spellBytes(least), spellBytes(most)),
			})
		}
	}
	if t := a.betterButExtrapolated(); t != nil && a.proposal != nil {
		a.unknown = append(a.unknown, reason{
			Kind: shortCapture, Remedy: a.recordLonger(t.config.Frames),
			Why: fmt.Sprintf("whether %s of shared_buffers would be faster, as it seems. The capture speaks for up to %s", a.size(t.config.Frames), a.size(a.supportedPages)),
		})
	}
	return nil
}

func (a *Advice) whyUnreachable(ctx context.Context) (reason, error) {
	plenty := a.plentiful()
	if a.supportedPages < a.filePages {
		all := plenty
		all.frames = a.filePages
		holds, err := a.meets(ctx, all.of(a.cautious()), a.goal.strict)
		if holds || err != nil {
			return reason{
				Kind: shortCapture, Remedy: a.recordLonger(a.filePages),
				Why: fmt.Sprintf("the target needs more shared_buffers than the %s that this capture speaks for", a.size(max(a.supportedPages, a.today.Frames))),
			}, err
		}
	}
	t, err := a.lab.run(ctx, atRate(plenty.of(a.cautious()), a.goal.strict.rate))
	if err != nil {
		return reason{}, err
	}
	limit, share := t.longestWait()
	return reason{
		Kind: unreachable,
		Why: fmt.Sprintf("nothing meets the target with the margin for error. With %s of shared_buffers, %s and a drive of %s IOPS%s: %s. The limit is %s, at %s of a transaction's time",
			a.size(t.config.Frames), count(t.config.CPU.Cores, "core"), figure(iopsOf(t.config.Disk)),
			when(a.goal.strict.rate > a.goal.asked.rate, ", at the traffic of that margin"), a.speed(t), limit, table.Percent(share)),
		Remedy: map[cause]string{
			onReads: "Try a drive of lower latency, as with --set hardware.disk=nvme", onWrites: "Try a drive of lower latency, as with --set hardware.disk=nvme",
			onWAL: "Try a faster drive for the WAL, as with --set writes.log_flush=200us", onCPU: "Try faster cores, as with --set hardware.cpu_speed=2, or make the queries cheaper",
			onLocks: "Shorten the transactions that hold them, or relax the target", onClient: "Use fewer round trips, or relax the target", onOther: "Relax the target",
		}[limit],
	}, nil
}

func (a *Advice) recordLonger(frames int) string {
	times := 2
	for _, c := range compiled.Of(a.today.Workload).Caveats {
		if c.Longer != nil {
			times = max(times, c.Longer(frames))
		}
	}
	seconds := math.Ceil(float64(times) * max(1, a.Observed.Recorded.Seconds))
	return fmt.Sprintf("For %s, record about %d times as long: %s", a.size(frames), times, strings.Replace(recordAgain, "1m", fmt.Sprintf("%.0fs", seconds), 1))
}

// betterButExtrapolated returns a pool beyond the capture that seems to give more throughput than any within it, or nil.
func (a *Advice) betterButExtrapolated() *trial {
	t, supported := leastOf(a.memoryCurve), a.supportedPools()
	if isOpen(t.config) || t.config.Frames <= max(a.supportedPages, a.today.Frames) || len(supported) == len(a.memoryCurve) {
		return nil
	}
	return t
}
