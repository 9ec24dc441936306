package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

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
			settled := status.State == rundir.Finished || status.State == rundir.Limited || status.State.Live() && time.Since(status.Updated) < 5*time.Second
			if id := slurm.LastJob(c.String("run-dir")); id != "" && !settled {
				ctx, cancel := context.WithTimeout(c.Context, 10*time.Second)
				defer cancel()
				if state, err := slurm.State(ctx, id); err == nil {
					reconcile(status, id, state)
				} else {
					newMeter(c).Log(fmt.Sprintf("cannot tell whether job %s is in the queue: %v", jobName(id), err))
				}
			}
			return showStatus(c, rundir.Dir(c.String("run-dir")), status)
		},
	}
}

// reconcile corrects a status by the state of the run's job. Only Slurm knows that
// a run which has stopped will go on by itself, or that a queued one never will.
func reconcile(s *rundir.Status, id, state string) {
	job := fmt.Sprintf("job %s is %s", jobName(id), strings.ToLower(state))
	switch {
	case !slurm.Active(state):
		if s.State == rundir.Queued {
			s.State, s.Error = rundir.Interrupted, "job "+jobName(id)+" left the queue before the coordinator started"
		}
	case state == "SUSPENDED" || state == "STOPPED":
		s.Idle(rundir.Running, job)
	case s.State.Live(), s.State == rundir.Failed:
	case state == "COMPLETING":
		s.Idle(rundir.Queued, job+", and may be requeued")
	default:
		s.Idle(rundir.Queued, job)
	}
}

func showStatus(c *cli.Context, dir rundir.Dir, status *rundir.Status) error {
	if c.Bool("json") {
		return display.StatusAsJSON(os.Stdout, dir, status)
	}
	return display.Status(os.Stdout, status)
}
