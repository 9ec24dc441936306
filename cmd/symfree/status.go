package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/present/display"
	"symfree/slurm"
)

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
		return display.StatusAsJSON(os.Stdout, status)
	}
	return display.Status(os.Stdout, status)
}
