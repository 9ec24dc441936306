package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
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
			&cli.IntFlag{Name: "cpus-per-task", Base: 10, Usage: "ask for `N` CPUs on each; 0 for whole nodes", DefaultText: "whole nodes", Category: category},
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
	_, patienceErr := durationOf(c, "stall-timeout")
	_, threadsErr := threadsOf(c)
	if err := cmp.Or(checkSubject(c), limitsErr, leaseErr, patienceErr, threadsErr, checkOutputs(c), checkProofOutput(c)); err != nil {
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
	var logged int64
	if info, err := os.Stat(dir.Path(rundir.LogFile)); err == nil {
		logged = info.Size()
	}
	id, warnings, err := job.Submit(c.Context, string(dir), freeze)
	if err != nil {
		return err
	}
	if warnings != "" {
		meter.Log(warnings)
	}
	if !c.Bool("wait") {
		_, err := fmt.Printf("Submitted batch job %s\n", jobName(id))
		meter.Log(fmt.Sprintf("follow it with `symfree status --run-dir %s`", dir))
		return err
	}
	meter.Log("submitted batch job " + jobName(id))
	return follow(c, dir, id, logged, meter)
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
		return func() error { return nil }, dir.AskForProof(run, c.String("proof"))
	default:
		problem, err = dir.ReadProblem(run)
	}
	if err != nil {
		return nil, err
	}
	start, err := startOf(c, problem)
	if err != nil {
		return nil, err
	}
	if _, err := search.StartPlan(problem.Clone(), start); err != nil {
		return nil, blameStart(c, err)
	}
	limits, err := limitsOf(c)
	named := c.IsSet("time-limit") || c.IsSet("budget")
	if !named && c.NArg() == 0 {
		limits, err = dir.ReadLimits()
	}
	if err != nil {
		return nil, err
	}
	if problem.Params.C == rsa.All && !named && limits == (rsa.Limits{}) {
		meter.Log("without --time-limit, the job runs until the plan is proved optimal or its requeues are spent")
	}
	return func() error {
		run, err := dir.FreezeProblem(problem)
		if err == nil {
			err = dir.AskForProof(run, c.String("proof"))
		}
		if err != nil {
			return err
		}
		if err := dir.WriteLimits(limits); err != nil || start == nil {
			return err
		}
		return safefile.Render(dir.Path(rundir.StartFile), start.WriteJSON)
	}, nil
}
