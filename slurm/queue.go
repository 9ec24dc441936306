package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"symfree/internal/cluster/rundir"
)

// jobID matches what sbatch --parsable prints: a number, and the cluster if it is another.
var jobID = regexp.MustCompile(`^\d+(;[^\s;]+)?`)

// call runs a Slurm command. Its error is what Slurm said, unchanged.
func call(ctx context.Context, dir, name string, args ...string) (stdout, stderr string, err error) {
	var out, diagnostics bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = dir, environment(), &out, &diagnostics
	switch err := cmd.Run(); {
	case errors.Is(err, exec.ErrNotFound):
		return "", "", fmt.Errorf("%s was not found; run this on a Slurm login node", name)
	case err != nil && diagnostics.Len() > 0:
		return "", "", errors.New(strings.TrimSpace(diagnostics.String()))
	case err != nil:
		return "", "", fmt.Errorf("%s: %w", name, err)
	}
	return strings.TrimSpace(out.String()), strings.TrimSpace(diagnostics.String()), nil
}

// LastJob returns the id of the last job submitted for a run folder, or "". The id
// of a job on another cluster has the form "4711;other".
func LastJob(folder string) string {
	dir := rundir.Dir(folder)
	home, _ := os.ReadFile(dir.Path(rundir.JobDirFile))
	here, _ := os.Stat(folder)
	if there, err := os.Stat(strings.TrimSuffix(string(home), "\n")); err == nil && !os.SameFile(here, there) {
		return "" // this is a copy, and the job the original's
	}
	data, _ := os.ReadFile(dir.Path(rundir.JobFile)) // there may be none
	return jobID.FindString(string(data))
}

// State returns a job's state as Slurm names it, or "" if Slurm has forgotten the job.
func State(ctx context.Context, id string) (string, error) {
	number, cluster, _ := strings.Cut(id, ";")
	args := []string{"--noheader", "--all", "--states=all", "--format=%T", "--jobs=" + number}
	if cluster != "" {
		args = append(args, "--clusters="+cluster)
	}
	out, _, err := call(ctx, "", "squeue", args...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return "", nil
	}
	if state := lastLine(out); !strings.HasPrefix(state, "CLUSTER:") {
		return state, err
	}
	return "", err
}

func lastLine(text string) string { return text[strings.LastIndexByte(text, '\n')+1:] }

// Active reports whether a job in this state is still in the queue.
func Active(state string) bool {
	switch state {
	case "", "COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY":
		return false
	}
	return true
}

// Wait follows a job through its requeues until it has left the queue, and returns
// its last state. It calls look with each state that it sees. It asks less and less
// often, to spare the controller, and outlasts an outage of some minutes.
func Wait(ctx context.Context, id string, look func(state string)) (string, error) {
	const outage = 10 * time.Minute
	began, answered := time.Now(), time.Now()
	for {
		state, err := State(ctx, id)
		switch {
		case err != nil && (ctx.Err() != nil || time.Since(answered) > outage):
			return "", err
		case err == nil && !Active(state):
			return state, nil
		case err == nil:
			answered = time.Now()
			look(state)
		}
		select {
		case <-ctx.Done():
			return state, ctx.Err()
		case <-time.After(min(500*time.Millisecond+time.Since(began)/30, 15*time.Second)):
		}
	}
}
