package main

import (
	"cmp"
	"os"

	"github.com/urfave/cli/v2"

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
  symfree solve links.csv --demands demands.xlsx --guard 1 --slots 320 -o plan.csv`,
		Flags: append(searchFlags("search on `N` threads", "all CPUs"), outputFlags()...),
		Action: func(c *cli.Context) error {
			threads, threadsErr := threadsOf(c)
			limits, limitsErr := limitsOf(c)
			if err := cmp.Or(needArgs(c, 1), threadsErr, limitsErr, checkOutputs(c)); err != nil {
				return err
			}
			meter := newMeter(c)
			problem, err := loadProblem(c, meter)
			if err != nil {
				return err
			}
			start, err := startOf(c)
			if err != nil {
				return err
			}
			if problem.Params.C == rsa.All && !c.IsSet("time-limit") && limits.Turns == 0 {
				limits.Time = search.DefaultTimeLimit
			}
			result, err := worker.Solve(interruptible(), problem, worker.Options{Threads: threads, Limits: limits, Start: start, Progress: meter.Search})
			if meter.Clear(); err != nil {
				return blameStart(c, err)
			}
			return deliver(c, result)
		},
	}
}

func generateCommand() *cli.Command {
	return &cli.Command{
		Name: "generate", Usage: "print an instance with random traffic", ArgsUsage: "NETWORK --traffic MIX",
		Description: `Gives each pair of nodes 10, 40, 100, 400 or 1000 Gbps, by one of the paper's mixes.

Example:
  symfree generate nsfnet --traffic low --seed 7 > instance.json`,
		Flags:  inputFlags(),
		Action: func(c *cli.Context) error { return printInstance(c, "traffic") },
	}
}

func convertCommand() *cli.Command {
	return &cli.Command{
		Name: "convert", Usage: "print what was read, as an instance", ArgsUsage: "INPUT",
		Description: `Examples:
  symfree convert germany50.xml > instance.json
  symfree convert links.csv --demands matrix.xlsx --demand-scale 0.001`,
		Flags:  inputFlags(),
		Action: func(c *cli.Context) error { return printInstance(c) },
	}
}

func printInstance(c *cli.Context, required ...string) error {
	if err := needArgs(c, 1, required...); err != nil {
		return err
	}
	in, err := loadInstance(c, newMeter(c))
	if err != nil {
		return err
	}
	if in.Connections == nil {
		in.Connections = []rsa.Connection{}
	}
	return in.WriteJSON(os.Stdout)
}
