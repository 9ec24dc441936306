package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"symfree/coordinator"
	"symfree/internal/cluster/rundir"
	"symfree/internal/present/display"
	"symfree/internal/study"
	"symfree/rsa"
	"symfree/slurm"
	"symfree/worker"
)

// never is what a coordinator takes for a time that a flag sets to 0.
const never = -1

func runDirFlag() cli.Flag {
	return &cli.StringFlag{Name: "run-dir", Usage: "keep the run in the folder `DIR`, which all its nodes share"}
}

// clusterFlags are common to coordinator and submit.
func clusterFlags() []cli.Flag {
	const category = "Network"
	text := func(name, usage string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: usage, Category: category}
	}
	return []cli.Flag{
		runDirFlag(), writeProofFlag(),
		&cli.StringFlag{Name: "study", Usage: "run the study in `CONFIG` instead of one search"},
		text("listen", "run the embedded NATS server on `HOST:PORT` (default: loopback; in a job, the node's address)"),
		text("interface", "listen on the address of the interface `NAME`, such as ib0"),
		&cli.StringSliceFlag{Name: "advertise", Usage: "tell workers to connect to `HOSTS`, each HOST or HOST:PORT", Category: category},
		text("nats", "use the site's NATS server at `URL`, which needs JetStream"),
		text("nats-creds", "log in to it with `FILE`: .creds, an NKey seed, user:password or a token"),
		text("nats-ca", "trust the certificate authority in `FILE` for it"),
		text("nats-domain", "use its JetStream domain `NAME`"),
		text("stall-timeout", "fail after `TIME` without a worker that works; 0 for never (default: 5m)"),
		text("lease", "give a silent worker's ranges to others after `TIME` (default: 10s)"),
	}
}

// flagText returns a network flag's value, with commas between those of a list.
func flagText(c *cli.Context, name string) string {
	if name == "advertise" {
		return strings.Join(commaList(c, name), ",")
	}
	return c.String(name)
}

func networkOf(flag func(name string) string) coordinator.Network {
	return coordinator.Network{Listen: flag("listen"), Interface: flag("interface"),
		Advertise: strings.FieldsFunc(flag("advertise"), func(r rune) bool { return r == ',' }),
		URL:       flag("nats"), Credentials: flag("nats-creds"), CA: flag("nats-ca"), Domain: flag("nats-domain")}
}

// checkSubject makes sure that a cluster command has one INPUT, or else no flags that would describe it.
func checkSubject(c *cli.Context) error {
	if err := needArgs(c, min(c.NArg(), 1), "run-dir"); err != nil {
		return err
	}
	refused, why := []string{}, "needs INPUT; a run folder keeps its own"
	for _, flag := range problemFlags() {
		refused = append(refused, flag.Names()[0])
	}
	switch {
	case c.IsSet("study") && c.NArg() > 0:
		return usage("give INPUT or --study, not both")
	case c.IsSet("study"):
		refused, why = append(refused, "time-limit", "budget", "start", "o", "proof"), "does not go with --study, whose config sets the searches"
	case c.NArg() > 0:
		return nil
	}
	if i := slices.IndexFunc(refused, c.IsSet); i >= 0 {
		return usage("the flag %s %s", refused[i], why)
	}
	return nil
}

func coordinatorCommand() *cli.Command {
	return &cli.Command{
		Name: "coordinator", Usage: "hand a search out to workers, and checkpoint it", ArgsUsage: "[INPUT] --run-dir DIR",
		Description: `Leaves DIR/result.json. The same command on the same DIR resumes the run, and so does one without INPUT,
which keeps the limits of the last start unless it names any.

Examples:
  symfree coordinator geant2 --traffic high -k 3 -c 20 --run-dir run1 &
  symfree worker --run-dir run1
  symfree coordinator --study paper --run-dir run2 --interface ib0`,
		Flags: slices.Concat(searchFlags("also search on `N` threads in this process", "none"), clusterFlags(), outputFlags(), []cli.Flag{
			&cli.BoolFlag{Name: "slurm", Usage: "listen on the address that Slurm has for this node, unless told otherwise", DisableDefaultText: true, Category: "Network"}}),
		Action: coordinate,
	}
}

func coordinate(c *cli.Context) error {
	limits, limitsErr := limitsOf(c)
	lease, leaseErr := durationOf(c, "lease")
	patience, patienceErr := durationOf(c, "stall-timeout")
	threads, threadsErr := threadsOf(c)
	if err := cmp.Or(checkSubject(c), limitsErr, leaseErr, patienceErr, threadsErr, checkOutputs(c), checkProofOutput(c)); err != nil {
		return err
	}
	meter := newMeter(c)
	cfg := coordinator.Config{Dir: c.String("run-dir"), Limits: limits, ProofFile: c.String("proof"), Lease: lease, Patience: patience,
		Network: networkOf(func(name string) string { return flagText(c, name) }), Progress: meter.Search, Log: meter.Log}
	if c.IsSet("time-limit") && limits == (rsa.Limits{}) {
		cfg.Limits.Time = never
	}
	if c.IsSet("stall-timeout") && patience == 0 {
		cfg.Patience = never
	}
	opened := holdIfSlow(rundir.Dir(cfg.Dir))
	if c.Bool("slurm") && cfg.URL+cfg.Listen+cfg.Interface == "" && len(cfg.Advertise) == 0 {
		cfg.Listen = slurm.Listen(c.Context)
	}
	run, err := subjectOf(c, meter, &cfg, opened)
	opened()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(interruptible())
	defer cancel()
	if c.IsSet("threads") {
		makeRoom(threads)
		go work(ctx, worker.Config{Dir: cfg.Dir, Threads: threads, Patience: math.MaxInt64}, meter)
	}
	result, err := run(ctx, cfg)
	meter.Clear()
	if result != nil {
		return cmp.Or(err, deliver(c, result))
	}
	if err != nil {
		return blameStart(c, err)
	}
	if c.Bool("slurm") && ctx.Err() != nil { // the job's script knows whether it will be resumed
		if s, err := rundir.Dir(cfg.Dir).ReadStatus(); err == nil && s.State == rundir.Interrupted {
			return errors.New("the study is not finished")
		}
	}
	return concludeStudy(c, rundir.Dir(cfg.Dir))
}

// holdIfSlow holds a folder once its input has taken a second to load, so that its
// status and its workers know of the coordinator. Input that fails sooner leaves no folder.
func holdIfSlow(dir rundir.Dir) (release func()) {
	held := make(chan func(), 1)
	timer := time.AfterFunc(time.Second, func() {
		unlock, _ := dir.Lock() // the coordinator will meet the same error
		held <- unlock
	})
	return sync.OnceFunc(func() {
		if !timer.Stop() {
			if unlock := <-held; unlock != nil {
				unlock()
			}
		}
	})
}

// makeRoom has Go run more than a worker's threads at once. If
// they took all its places, each step of a message would wait 10 ms for one to be preempted.
func makeRoom(threads int) {
	const forMessages = 2
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), threads+forMessages))
}

// work runs the coordinator's own worker for as long as the coordinator, whatever
// the folder says of an earlier start.
func work(ctx context.Context, cfg worker.Config, meter *display.Meter) {
	for ctx.Err() == nil {
		if err := worker.Run(ctx, cfg); err != nil {
			meter.Log("this process's own worker: " + err.Error())
			return
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// subjectOf returns the way to run what the command line names: a search, a study, or what the folder holds.
// It calls opened before it locks the folder.
func subjectOf(c *cli.Context, meter *display.Meter, cfg *coordinator.Config, opened func()) (func(context.Context, coordinator.Config) (*rsa.Result, error), error) {
	if c.NArg() > 0 {
		problem, err := loadProblem(c, meter)
		if err == nil {
			cfg.Start, err = startOf(c, problem)
		}
		return func(ctx context.Context, cfg coordinator.Config) (*rsa.Result, error) {
			return coordinator.Run(ctx, problem, cfg)
		}, err
	}
	dir := rundir.Dir(cfg.Dir)
	if c.IsSet("study") {
		grid, err := loadStudy(c.String("study"), meter)
		if err != nil {
			return nil, err
		}
		opened()
		unlock, err := dir.Lock()
		if err != nil {
			return nil, err
		}
		defer unlock()
		if _, err := grid.Freeze(dir); err != nil {
			return nil, err
		}
	}
	if run, err := dir.ReadRun(); err == nil && run.Search == nil {
		s, err := study.Read(dir, run)
		if err != nil {
			return nil, err
		}
		cfg.Progress = meter.Study(s.Cells())
	} else if err == nil {
		meter.Aim(run.Search.Objective)
	}
	var err error
	cfg.Start, err = startOf(c, nil)
	return coordinator.Resume, err
}

func workerCommand() *cli.Command {
	return &cli.Command{
		Name: "worker", Usage: "search for the coordinator of a run folder", ArgsUsage: "--run-dir DIR",
		Description: `May start before the coordinator or join a live run, and exits when the run ends.

Examples:
  symfree worker --run-dir run1 --threads 16
  srun --nodes 4 --cpus-per-task 32 symfree worker --run-dir run1`,
		Flags: []cli.Flag{runDirFlag(), threadsFlag(),
			&cli.StringFlag{Name: "connect-timeout", Usage: "give up after `TIME` without a coordinator", DefaultText: worker.DefaultPatience.String()}},
		Action: func(c *cli.Context) error {
			threads, threadsErr := threadsOf(c)
			patience, patienceErr := durationOf(c, "connect-timeout")
			if err := cmp.Or(needArgs(c, 0, "run-dir"), threadsErr, patienceErr); err != nil {
				return err
			}
			makeRoom(threads)
			return worker.Run(interruptible(), worker.Config{Dir: c.String("run-dir"), Threads: threads, Patience: patience, Log: newMeter(c).Log})
		},
	}
}
