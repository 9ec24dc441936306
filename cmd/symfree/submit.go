package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/formats"
	"symfree/internal/present/display"
	"symfree/internal/search"
	"symfree/rsa"
	"symfree/slurm"
)

func submitCommand() *cli.Command {
	const category = "Slurm"
	text := func(name, usage string, aliases ...string) cli.Flag {
		return &cli.StringFlag{Name: name, Aliases: aliases, Usage: usage, Category: category}
	}
	return &cli.Command{
		Name: "submit", Usage: "run a search or a study as a Slurm job", ArgsUsage: "[INPUT] --run-dir DIR --nodes N",
		Description: `Checks the input, freezes it in DIR and submits a job with a worker on each node. The job is
requeued at its wall time and on preemption. The same command on the same DIR resumes the run.

Examples:
  symfree submit geant2 --traffic high --time-limit 1h --run-dir run1 --nodes 8 --cpus-per-task 32
  symfree submit net.xml -k 3 -c 20 --run-dir run2 --nodes 4 --site henry2.yaml --wait
  symfree submit --study beyond --run-dir run3 --nodes 2 --dry-run`,
		Flags: slices.Concat(searchFlags("give each worker `N` threads", "the CPUs that Slurm grants"), clusterFlags(), outputFlags(), []cli.Flag{
			&cli.IntFlag{Name: "nodes", Base: 10, Usage: "ask for `N` nodes", DefaultText: "the site file's", Category: category},
			&cli.IntFlag{Name: "cpus-per-task", Base: 10, Usage: "ask for `N` CPUs on each", DefaultText: "whole nodes", Category: category},
			&cli.IntFlag{Name: "requeues", Base: 10, Value: slurm.DefaultRequeues, Usage: "requeue at most `N` times", Category: category},
			text("time", "ask for the wall `TIME` of each start, such as 4:00:00"), text("partition", "submit to the partition `NAME`"),
			text("account", "charge the account `NAME`"), text("qos", "ask for the quality of service `NAME`"),
			text("mem", "ask for `SIZE` of memory on each node, such as 4G", "memory"), text("job-name", "call the job `NAME`"),
			text("site", "take defaults from the site `FILE`"),
			&cli.StringSliceFlag{Name: "sbatch", Usage: "add an #SBATCH line with `OPTION`", Category: category},
			&cli.StringSliceFlag{Name: "setup", Usage: "run the shell `COMMAND` first", Category: category},
			&cli.BoolFlag{Name: "wait", Usage: "follow the job, and exit with its outcome", DisableDefaultText: true, Category: category},
			&cli.BoolFlag{Name: "dry-run", Usage: "print the batch script, and write nothing", DisableDefaultText: true, Category: category},
		}),
		Action: submit,
	}
}

func submit(c *cli.Context) error {
	_, limitsErr := limitsOf(c)
	_, leaseErr := durationOf(c, "lease")
	_, threadsErr := threadsOf(c)
	if err := cmp.Or(checkSubject(c), limitsErr, leaseErr, threadsErr, networkOf(c).Validate(), checkOutputs(c)); err != nil {
		return err
	}
	if c.IsSet("o") && !c.Bool("wait") {
		return usage("-o needs --wait; the job leaves result.json in the run folder")
	}
	job, err := jobOf(c)
	if err != nil {
		return err
	}
	dir, meter := rundir.Dir(c.String("run-dir")), newMeter(c)
	script, err := job.Script(string(dir))
	if err != nil {
		return err
	}
	freeze, err := freezerOf(c, dir, meter)
	if err != nil {
		return err
	}
	if c.Bool("dry-run") {
		_, err := fmt.Print(script)
		return err
	}
	id, warnings, err := job.Submit(c.Context, string(dir), freeze)
	if err != nil {
		return err
	}
	if warnings != "" {
		meter.Log(warnings)
	}
	if !c.Bool("wait") {
		_, err := fmt.Printf("Submitted batch job %s\n", id)
		meter.Log(fmt.Sprintf("follow it with `symfree status --run-dir %s`", dir))
		return err
	}
	meter.Log("submitted batch job " + id)
	return follow(c, dir, id, meter)
}

// jobOf lays the flags over the site file.
func jobOf(c *cli.Context) (job slurm.Job, err error) {
	if job.Requeues = slurm.DefaultRequeues; c.IsSet("site") {
		if job, err = slurm.ReadSite(c.String("site")); err != nil {
			return job, err
		}
	}
	for name, field := range map[string]*string{"time": &job.Time, "partition": &job.Partition, "account": &job.Account,
		"qos": &job.QOS, "mem": &job.Memory, "job-name": &job.Name} {
		*field = cmp.Or(c.String(name), *field)
	}
	for name, field := range map[string]*int{"nodes": &job.Nodes, "cpus-per-task": &job.CPUsPerTask, "requeues": &job.Requeues} {
		if c.IsSet(name) {
			*field = c.Int(name)
		}
	}
	if c.IsSet("cpus-per-task") && job.CPUsPerTask < 1 {
		return job, usage("--cpus-per-task must be at least 1")
	}
	job.Directives, job.Setup = append(job.Directives, c.StringSlice("sbatch")...), append(job.Setup, c.StringSlice("setup")...)
	if c.IsSet("threads") {
		job.WorkerArgs = []string{"--threads=" + c.String("threads")}
	}
	if job.CoordinatorArgs, err = coordinatorArgs(c, job.CoordinatorArgs); err == nil && job.Program == "" {
		job.Program, err = os.Executable()
	}
	return job, err
}

// coordinatorArgs passes on the flags that a run folder does not keep. A choice
// of network on the command line replaces the site file's.
func coordinatorArgs(c *cli.Context, args []string) ([]string, error) {
	if slices.ContainsFunc([]string{"listen", "interface", "nats"}, c.IsSet) {
		args = nil
	}
	values := map[string]string{"advertise": strings.Join(commaList(c, "advertise"), ","), "nats-creds": c.String("nats-creds"), "nats-ca": c.String("nats-ca")}
	if c.IsSet("start") {
		values["start"] = rundir.Dir(c.String("run-dir")).Path(rundir.StartFile)
	}
	for _, name := range []string{"time-limit", "budget", "start", "lease", "listen", "interface", "advertise", "nats", "nats-creds", "nats-ca"} {
		if !c.IsSet(name) {
			continue
		}
		value := cmp.Or(values[name], c.String(name))
		if name == "start" || strings.HasPrefix(name, "nats-") {
			var err error
			if value, err = filepath.Abs(value); err != nil {
				return nil, err
			}
		}
		args = append(args, "--"+name+"="+value)
	}
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--nats=") && strings.Contains(arg, "@") }) {
		return nil, usage("--nats: other users could read a password in the job's command line; put user:password in a file, and give it with --nats-creds")
	}
	return args, nil
}

// freezerOf checks the input, and returns the function that stores it in the run folder.
func freezerOf(c *cli.Context, dir rundir.Dir, meter *display.Meter) (func() error, error) {
	if c.IsSet("study") {
		grid, err := loadStudy(c.String("study"), meter)
		return func() error { _, err := grid.Freeze(dir); return err }, err
	}
	var problem *rsa.Problem
	run, err := dir.ReadRun()
	switch {
	case c.NArg() > 0:
		problem, err = loadProblem(c, meter)
	case err != nil:
		return nil, usage("%s holds no run to resume; name an INPUT", dir)
	case run.Search == nil:
		return func() error { return nil }, nil
	default:
		problem, err = dir.ReadProblem(run)
	}
	start, startErr := startOf(c)
	if err = cmp.Or(err, startErr); err != nil {
		return nil, err
	}
	if _, err := search.StartPlan(problem.Clone(), start); err != nil {
		return nil, blameStart(c, err)
	}
	if problem.Params.C == rsa.All && !c.IsSet("time-limit") && !c.IsSet("budget") {
		meter.Log("without --time-limit, the job runs until the plan is proved optimal or its requeues are spent")
	}
	return func() error {
		if _, err := dir.FreezeProblem(problem); err != nil || start == nil {
			return err
		}
		return safefile.Render(dir.Path(rundir.StartFile), start.WriteJSON)
	}, nil
}

// follow waits for a job, and delivers what it left.
func follow(c *cli.Context, dir rundir.Dir, id string, meter *display.Meter) error {
	began, last := time.Now(), ""
	state, err := slurm.Wait(interruptible(), id, func(state string) {
		if state != last {
			last = state
			meter.Log(fmt.Sprintf("job %s is %s", id, strings.ToLower(state)))
		}
		if s, err := dir.ReadStatus(); err == nil && s.State.Live() {
			meter.Run(s, time.Since(began))
		}
	})
	if meter.Clear(); err != nil {
		return fmt.Errorf("no longer following job %s, which goes on: %w", id, err)
	}
	status, err := dir.AwaitEnd(state == "COMPLETED")
	if err != nil {
		return err
	}
	if status.State != rundir.Finished && status.State != rundir.Limited {
		return errors.Join(fmt.Errorf("job %s ended as %s before the run did; see %s, and submit again to resume",
			id, cmp.Or(state, "unknown"), dir.Path(rundir.LogFile)), showStatus(c, status))
	}
	if status.Search == nil {
		return concludeStudy(c, dir)
	}
	result, err := formats.ReadResult(dir.Path(rundir.ResultFile))
	if err != nil {
		return err
	}
	return deliver(c, result)
}
