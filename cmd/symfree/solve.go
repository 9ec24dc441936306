package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"symfree/internal/morepaths"
	"symfree/internal/present/display"
	"symfree/internal/search"
	"symfree/rsa"
	"symfree/worker"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name: "solve", Usage: "plan a network on this machine", ArgsUsage: "INPUT",
		Description: `INPUT is a file, or a built-in network: nsfnet or geant2. Ctrl-C delivers the best plan so far.

Examples:
  symfree solve nsfnet --traffic uniform --seed 1
  symfree solve geant2 --traffic high -k 7 -c 7 --json
  symfree solve links.csv --demands demands.xlsx -k auto --guard 1 --slots 320 -o plan.csv
  symfree solve nsfnet --traffic low --protect link --fibres 2 --slots 80 --objective min-blocking`,
		Flags:  append(append(searchFlags("search on `N` threads", "all CPUs"), outputFlags()...), writeProofFlag()),
		Action: solve,
	}
}

func solve(c *cli.Context) error {
	threads, threadsErr := threadsOf(c)
	limits, limitsErr := limitsOf(c)
	if err := cmp.Or(needArgs(c, 1), threadsErr, limitsErr, checkOutputs(c), checkProofOutput(c)); err != nil {
		return err
	}
	user := attend(c)
	meter := user.meter
	defer meter.Clear()
	problem, err := loadProblem(c, meter)
	if err != nil {
		return err
	}
	meter.Stage("reading the starting plan")
	start, err := startOf(c, problem)
	if err != nil {
		return err
	}
	if problem.Params.C == rsa.All && !c.IsSet("time-limit") && limits.Turns == 0 {
		limits.Time = search.DefaultTimeLimit
	}
	ctx := user.search()
	meter.Stage("making a first plan")
	trial := morepaths.Begin(ctx, problem, limits.Time)
	result, err := worker.Solve(ctx, problem, worker.Options{Threads: threads, Limits: limits, Start: start, ProofFile: c.String("proof"), Log: meter.Log, Progress: func(p rsa.Progress) {
		meter.Stage("finishing and checking the plan") // shown once the search falls silent
		meter.Search(p)
	}})
	if result == nil {
		return blameStart(c, err)
	}
	advice, unwritten := proofAdvice(err)
	meter.Stage("trying more paths")
	if trial.Gains(ctx, result) {
		advice = append(advice, display.MorePaths(result))
	}
	meter.Clear()
	return cmp.Or(unwritten, deliver(c, result, advice...))
}

func generateCommand() *cli.Command {
	return &cli.Command{
		Name: "generate", Usage: "print an instance with random traffic", ArgsUsage: "NETWORK --traffic MIX",
		Description: `Gives each pair of nodes 10, 40, 100, 400 or 1000 Gbps, by one of the paper's mixes.

Example:
  symfree generate nsfnet --traffic low --seed 7 > instance.json`,
		Flags:  append(inputFlags(), quietFlag()),
		Action: func(c *cli.Context) error { return printInstance(c, "traffic") },
	}
}

func convertCommand() *cli.Command {
	return &cli.Command{
		Name: "convert", Usage: "print what was read, as an instance", ArgsUsage: "INPUT",
		Description: `Examples:
  symfree convert germany50.xml > instance.json
  symfree convert links.csv --demands matrix.xlsx --demand-scale 0.001`,
		Flags:  append(inputFlags(), quietFlag()),
		Action: func(c *cli.Context) error { return printInstance(c) },
	}
}

func printInstance(c *cli.Context, required ...string) error {
	if err := needArgs(c, 1, required...); err != nil {
		return err
	}
	source, err := sourceOf(c)
	if err != nil {
		return err
	}
	source.ForFile = true
	meter := attend(c).meter
	defer meter.Clear()
	in, err := loadInstance(source, meter)
	if err != nil {
		return err
	}
	if in.Connections == nil {
		in.Connections = []rsa.Connection{}
	}
	meter.Stage("writing the instance")
	return printWhole(meter, in.WriteJSON)
}
