package main

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/failures"
	"symfree/internal/files/textfile"
	"symfree/internal/formats"
	"symfree/internal/study"
	"symfree/rsa"
)

func failuresCommand() *cli.Command {
	const category = "Restoration"
	toggle := func(name, usage string) cli.Flag {
		return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
	}
	return &cli.Command{
		Name: "failures", Usage: "find what each failure costs a plan, with the best restoration", ArgsUsage: "INPUT PLAN --out DIR",
		Description: `In each failure, a connection that is hit takes its backup if that is whole. The others are planned again
on the spectrum that is free, by min-blocking. DIR gets failures.csv and lost.csv. PLAN is a result in JSON or
a plan in CSV; repeat its input flags, as for verify. The same command on the same DIR resumes the sweep, and
so do submit and coordinator with --run-dir DIR.

Examples:
  symfree failures nsfnet result.json --slots 320 --out cuts
  symfree failures links.csv plan.json --demands demands.csv --of risks --plans --out ducts
  symfree failures net.json plan.json --pairs --out pairs --prepare && symfree submit --run-dir pairs --nodes 8`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write to the folder `DIR`"},
			&cli.StringFlag{Name: "of", Value: string(failures.Links), Usage: "let each of `WHAT` fail: links, risks or nodes"},
			toggle("pairs", "let each pair of them fail instead"), toggle("plans", "keep each restoration in DIR/plans"),
			toggle("prepare", "only check the input and store it in DIR, for submit or coordinator to run"),
			&cli.StringFlag{Name: "k", Value: "auto", Usage: "restore on the `N` shortest paths that are left; auto for any route", Category: category},
			&cli.StringFlag{Name: "metric", Value: string(rsa.ByHops), Usage: "rank paths `BY` hops or km", Category: category},
			&cli.StringFlag{Name: "time-limit", Usage: "stop each restoration after `TIME`, such as 2s", DefaultText: "none", Category: category},
			&cli.Int64Flag{Name: "budget", Base: 10, Usage: "stop each after `N` turns of about a millisecond; repeatable",
				DefaultText: strconv.Itoa(failures.DefaultBudget) + ", without --time-limit", Category: category},
			threadsFlag(), quietFlag(), jsonFlag()}, inputFlags()),
		Action: func(c *cli.Context) error {
			threads, err := threadsOf(c)
			if err = cmp.Or(needArgs(c, 2, "out"), err); err != nil {
				return err
			}
			sweep, err := loadSweep(c)
			if err != nil {
				return err
			}
			if c.Bool("prepare") {
				return prepareStudy(c, study.Failures{Sweep: sweep}, rundir.Dir(c.String("out")))
			}
			return runStudy(c, study.Failures{Sweep: sweep}, rundir.Dir(c.String("out")), threads)
		},
	}
}

func sweepOptionsOf(c *cli.Context) (failures.Options, error) {
	limits, err := limitsOf(c)
	o := failures.Options{Of: failures.Kind(c.String("of")), Pairs: c.Bool("pairs"), Plans: c.Bool("plans"),
		Metric: rsa.Metric(c.String("metric")), Seed: c.Int64("seed"), Seconds: limits.Time.Seconds(), Budget: limits.Turns}
	if err != nil {
		return o, err
	}
	if c.IsSet("time-limit") && limits == (rsa.Limits{}) {
		return o, usage("--time-limit must be above zero, as one restoration without a limit may never end")
	}
	k := 1
	if c.String("k") != "auto" {
		if k, err = strconv.Atoi(c.String("k")); err != nil {
			return o, usage("-k: %q is neither a number nor auto", c.String("k"))
		}
		o.K = k
	}
	return o, cmp.Or(o.Of.Validate(), rsa.Params{K: k, Metric: o.Metric}.Validate())
}

func loadSweep(c *cli.Context) (*failures.Sweep, error) {
	options, optionsErr := sweepOptionsOf(c)
	source, err := sourceOf(c)
	if err = cmp.Or(optionsErr, err); err != nil {
		return nil, err
	}
	meter := newMeter(c)
	defer meter.Clear()
	meter.Stage("reading and checking the plan")
	in, plan, notes, err := formats.LoadWithPlan(source, c.Args().Get(1))
	if err != nil {
		return nil, err
	}
	for _, note := range notes {
		meter.Log(note)
	}
	sweep, err := failures.New(in, plan, options)
	if _, ofPlan := errors.AsType[failures.PlanError](err); ofPlan {
		return nil, textfile.Blame(c.Args().Get(1), err)
	}
	return sweep, textfile.Blame(source.Input, err)
}
