package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/trouble"
	"symfree/internal/formats"
	"symfree/internal/present/display"
	"symfree/slurm"
)

// jobName writes a job's id as sbatch does.
func jobName(id string) string { return strings.Replace(id, ";", " on cluster ", 1) }

// message matches a line of a log that a program signed, unlike one of progress or of a summary.
var message = regexp.MustCompile(`^\S+: `)

// lastMessages returns the last few kinds of message in a job's log, past so many bytes.
func lastMessages(dir rundir.Dir, skip int64) string {
	const most = 8
	log, _ := os.ReadFile(dir.Path(rundir.LogFile)) // the job may never have started
	var lines []string
	var seen trouble.Record
	for line := range strings.Lines(string(log[min(skip, int64(len(log))):])) {
		if message.MatchString(line) && seen.Add(line) {
			lines = append(lines, "\n  "+strings.TrimSpace(line))
		}
	}
	return strings.Join(lines[max(0, len(lines)-most):], "")
}

// follow waits for a job, and delivers what it left. logged is the size of the log before the job.
func follow(c *cli.Context, dir rundir.Dir, id string, logged int64, meter *display.Meter) error {
	began, last := time.Now(), ""
	var stalls trouble.Record
	state, err := slurm.Wait(interruptible(), id, func(state string) {
		if state != last {
			last = state
			meter.Log(fmt.Sprintf("job %s is %s", jobName(id), strings.ToLower(state)))
		}
		if s, err := dir.ReadStatus(); err == nil && s.State.Live() {
			if s.Waiting == "" {
				stalls.Clear()
			} else if stalls.Add(s.Waiting) {
				meter.Log("waiting: " + s.Waiting)
			}
			meter.Run(s, time.Since(began))
		}
	})
	meter.Clear()
	if err != nil {
		return fmt.Errorf("no longer following job %s, which goes on: %w", jobName(id), err)
	}
	status, err := dir.AwaitEnd(state == "COMPLETED")
	if err != nil {
		return err
	}
	if status.State != rundir.Finished && status.State != rundir.Limited {
		reconcile(status, id, state)
		return errors.Join(fmt.Errorf("job %s ended as %s before the run did; see %s, and submit again to resume%s",
			jobName(id), cmp.Or(state, "unknown"), dir.Path(rundir.LogFile), lastMessages(dir, logged)), showStatus(c, dir, status))
	}
	if status.Search == nil {
		return concludeStudy(c, dir)
	}
	if status.Warning != "" {
		meter.Log(status.Warning)
	}
	result, err := formats.ReadResult(dir.Path(rundir.ResultFile))
	if err != nil {
		return err
	}
	return deliver(c, result)
}
