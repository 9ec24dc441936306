package main

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"symfree/coordinator"
	"symfree/internal/cluster/rundir"
	"symfree/internal/present/display"
	"symfree/rsa"
	"symfree/slurm"
	"symfree/worker"
)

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
		runDirFlag(),
		&cli.StringFlag{Name: "study", Usage: "run the study in `CONFIG` instead of one search"},
		text("listen", "run the embedded NATS server on `HOST:PORT` (default: loopback; in a job, the node's address)"),
		text("interface", "listen on the address of the interface `NAME`, such as ib0"),
		&cli.StringSliceFlag{Name: "advertise", Usage: "tell workers to connect to `HOSTS`, each HOST or HOST:PORT", Category: category},
		text("nats", "use the site's NATS server at `URL`, which needs JetStream"),
		text("nats-creds", "log in to it with `FILE`: .creds, an NKey seed, user:password or a token"),
		text("nats-ca", "trust the certificate authority in `FILE` for it"),
		text("lease", "give a silent worker's ranges to others after `TIME` (default: 10s)"),
	}
}

func networkOf(c *cli.Context) coordinator.Network {
	return coordinator.Network{Listen: c.String("listen"), Interface: c.String("interface"), Advertise: commaList(c, "advertise"),
		URL: c.String("nats"), Credentials: c.String("nats-creds"), CA: c.String("nats-ca")}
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
		refused, why = append(refused, "time-limit", "budget", "start", "o"), "does not go with --study, whose config sets the searches"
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
		Description: `Leaves DIR/result.json. The same command on the same DIR resumes the run, and so does one without INPUT.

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
	threads, threadsErr := threadsOf(c)
	start, startErr := startOf(c)
	if err := cmp.Or(checkSubject(c), limitsErr, leaseErr, threadsErr, startErr, checkOutputs(c)); err != nil {
		return err
	}
	meter := newMeter(c)
	cfg := coordinator.Config{Dir: c.String("run-dir"), Limits: limits, Start: start, Network: networkOf(c), Lease: lease, Progress: meter.Search, Log: meter.Log}
	if c.Bool("slurm") && cfg.URL+cfg.Listen+cfg.Interface == "" && len(cfg.Advertise) == 0 {
		cfg.Listen = slurm.Listen(c.Context)
	}
	run, err := subjectOf(c, meter, &cfg)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(interruptible())
	defer cancel()
	if c.IsSet("threads") {
		go func() {
			if err := worker.Run(ctx, worker.Config{Dir: cfg.Dir, Threads: threads}); err != nil {
				meter.Log("this process's own worker: " + err.Error())
			}
		}()
	}
	result, err := run(ctx, cfg)
	if meter.Clear(); result != nil {
		return cmp.Or(err, deliver(c, result))
	}
	if err != nil {
		return blameStart(c, err)
	}
	return concludeStudy(c, rundir.Dir(cfg.Dir))
}

// subjectOf returns the way to run what the command line names: a search, a study, or what the folder holds.
func subjectOf(c *cli.Context, meter *display.Meter, cfg *coordinator.Config) (func(context.Context, coordinator.Config) (*rsa.Result, error), error) {
	if c.NArg() > 0 {
		problem, err := loadProblem(c, meter)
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
		cfg.Progress = meter.Study
	}
	return coordinator.Resume, nil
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
			return worker.Run(interruptible(), worker.Config{Dir: c.String("run-dir"), Threads: threads, Patience: patience, Log: newMeter(c).Log})
		},
	}
}

func statusCommand() *cli.Command {
	return &cli.Command{
		Name: "status", Usage: "show how a run stands", ArgsUsage: "--run-dir DIR",
		Description: `Examples:
  symfree status --run-dir run1
  symfree status --run-dir run1 --json`,
		Flags: []cli.Flag{runDirFlag(), jsonFlag()},
		Action: func(c *cli.Context) error {
			if err := needArgs(c, 0, "run-dir"); err != nil {
				return err
			}
			status, err := rundir.Dir(c.String("run-dir")).Inspect()
			if err != nil {
				return err
			}
			if id := slurm.LastJob(c.String("run-dir")); status.State == rundir.Queued && id != "" {
				if state, err := slurm.State(c.Context, id); err == nil && !slurm.Active(state) {
					status.State, status.Error = rundir.Interrupted, "job "+id+" left the queue before the coordinator started"
				}
			}
			return showStatus(c, status)
		},
	}
}

func showStatus(c *cli.Context, status *rundir.Status) error {
	if c.Bool("json") {
		return display.StatusJSON(os.Stdout, status)
	}
	return display.Write(os.Stdout, display.StatusFacts(status))
}
