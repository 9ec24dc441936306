// Package coordinator runs the centre of a cluster search. It publishes ranges on
// a JetStream work queue, verifies and broadcasts the best plan, keeps the ledgers of
// ranges and of the proof, and checkpoints into a run folder. Workers (package worker) find it through that
// folder. It does no searching itself.
package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"time"

	"symfree/internal/cluster/awake"
	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/search"
	"symfree/rsa"
)

// DefaultLease is the default of [Config].Lease.
const DefaultLease = 10 * time.Second

// DefaultPatience is the default of [Config].Patience.
const DefaultPatience = 5 * time.Minute

// Config says where and for how long a coordinator runs.
type Config struct {
	Dir string // the run folder, which workers must be able to read
	// Limits count over all starts on the folder. A start with other limits, or
	// after one was reached, gets them afresh. [Resume] takes the zero value for
	// the limits of the start before, and a negative time for none.
	Limits rsa.Limits
	// Start is an earlier result to go on from. It needs [rsa.All].
	Start *rsa.Result
	// ProofFile, if not empty, names a file to write for [rsa.VerifyProof] whenever the coordinator ends.
	// The folder keeps the name for later starts. If the file proves less than the result, Log hears why.
	ProofFile string
	Network
	// Lease is how long a silent worker keeps its ranges. Default [DefaultLease].
	Lease time.Duration
	// Patience is how long the run goes without progress, for want of workers or of
	// a way to reach them, before it fails. Default [DefaultPatience]; negative for ever.
	Patience time.Duration

	Progress func(rsa.Progress) // if set, called a few times a second
	Log      func(string)       // if set, hears of events, one line each

	// withholdBest keeps plans from the workers, to measure what sharing them gains.
	withholdBest bool
	clock        *awake.Clock // time spent suspended counts against no limit, lease or patience
	began        time.Time    // by clock
}

// Network chooses the NATS server. The zero value is an embedded one on a free
// port of loopback.
type Network struct {
	Listen    string   // HOST:PORT of the embedded server
	Interface string   // or the interface whose address it listens on
	Advertise []string // hosts that workers try, if not the one it listens on

	URL string // of a site's server, instead of the embedded one
	// Credentials is a file for a site's server: a NATS .creds file, an NKey seed,
	// "user:password" or a token.
	Credentials string
	CA          string // a PEM file of the authorities to trust for it
	Domain      string // its JetStream domain, if not that of the server itself
}

// Run coordinates the search of a problem, or resumes it if the folder holds one,
// and leaves result.json there. When ctx ends or a limit is reached it returns the
// best plan so far, not an error. If it fails midway it returns both.
//
// A folder of another problem, or of a live coordinator, gives an [rsa.InputError].
func Run(ctx context.Context, p *rsa.Problem, cfg Config) (*rsa.Result, error) {
	return cfg.hold(func(dir rundir.Dir) (*rsa.Result, error) {
		// A starting plan that does not suit must not leave the folder claimed.
		if _, err := search.StartPlan(p.Clone(), cfg.Start); err != nil {
			return nil, err
		}
		run, err := dir.FreezeProblem(p)
		if err == nil {
			err = dir.AskForProof(run, cfg.ProofFile)
		}
		if err != nil {
			return nil, err
		}
		return cfg.search(ctx, run, p)
	})
}

// Resume is [Run] for whatever the folder holds. For a study the result is nil.
func Resume(ctx context.Context, cfg Config) (*rsa.Result, error) {
	run, err := rundir.Dir(cfg.Dir).ReadRun()
	if errors.Is(err, fs.ErrNotExist) {
		err = &rsa.InputError{File: cfg.Dir, Cause: "it holds no run to resume; name an input"}
	}
	if err != nil {
		return nil, err
	}
	return cfg.hold(func(dir rundir.Dir) (*rsa.Result, error) {
		if err := dir.AskForProof(run, cfg.ProofFile); err != nil {
			return nil, err
		}
		if run.Search == nil {
			j, err := openStudy(dir, run)
			if err != nil {
				return nil, err
			}
			return nil, cfg.serve(ctx, run, j)
		}
		p, err := dir.ReadProblem(run)
		if err == nil && cfg.Limits == (rsa.Limits{}) {
			cfg.Limits, err = dir.ReadLimits()
		}
		if err != nil {
			return nil, err
		}
		return cfg.search(ctx, run, p)
	})
}

// hold checks the config, and locks the folder while work runs.
func (cfg *Config) hold(work func(rundir.Dir) (*rsa.Result, error)) (*rsa.Result, error) {
	cfg.Lease = cmp.Or(cfg.Lease, DefaultLease)
	if cfg.Lease < 100*time.Millisecond {
		return nil, &rsa.InputError{Place: "lease", Cause: "it must be at least 100ms"}
	}
	if cfg.Log == nil {
		cfg.Log = func(string) {}
	}
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	dir := rundir.Dir(cfg.Dir)
	if cfg.ProofFile != "" {
		if _, err := dir.NameProof(cfg.ProofFile); err != nil {
			return nil, err
		}
	}
	unlock, err := dir.Lock()
	if err != nil {
		return nil, err
	}
	defer unlock()
	clock, stop := awake.Start()
	defer stop()
	cfg.clock, cfg.began, cfg.Patience = clock, clock.Now(), cmp.Or(cfg.Patience, DefaultPatience)
	return work(dir)
}

func (cfg *Config) search(ctx context.Context, run *rundir.Run, p *rsa.Problem) (*rsa.Result, error) {
	if dir := rundir.Dir(cfg.Dir); run.Proof != "" { // its folder may have gone since an earlier start
		if _, err := dir.NameProof(dir.ProofPath(run)); err != nil {
			return nil, err
		}
	}
	cfg.Limits.Time = max(cfg.Limits.Time, 0)
	if err := rundir.Dir(cfg.Dir).WriteLimits(cfg.Limits); err != nil {
		return nil, err
	}
	j, err := openSearch(ctx, cfg, run, p)
	if err != nil {
		return nil, err
	}
	defer j.close()
	err = cfg.serve(ctx, run, j)
	return j.result, err
}

// serve runs a job to its end, and records how it ended.
func (cfg *Config) serve(ctx context.Context, run *rundir.Run, j job) error {
	d := newDispatcher(cfg, wire.Session(rand.Text()), j)
	state := rundir.Finished
	var err error
	if !j.finished() {
		var hangUp func()
		if hangUp, err = d.open(ctx, run); err != nil {
			return errors.Join(err, d.writeStatus(rundir.Failed, err))
		}
		defer hangUp()
		state, err = d.run(ctx)
	}
	if !errors.Is(err, rundir.ErrTaken) {
		err = cmp.Or(err, j.conclude(state))
	}
	d.ousted = errors.Is(err, rundir.ErrTaken)
	if err != nil {
		state = rundir.Failed
	}
	return cmp.Or(err, d.writeStatus(state, err), d.dir.RemoveContact())
}
