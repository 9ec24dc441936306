package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/rsa"
)

var jobID = regexp.MustCompile(`^\d+`)

// call runs a Slurm command. Its error is what Slurm said, unchanged.
func call(ctx context.Context, dir, name string, args ...string) (stdout, stderr string, err error) {
	var out, diagnostics bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &diagnostics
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

// Submit locks a run folder, calls freeze to store the run in it, writes the batch
// script there and submits it. It returns the job's id and any warnings of sbatch.
// A folder whose job is still in the queue is refused.
func (j Job) Submit(ctx context.Context, folder string, freeze func() error) (id, warnings string, err error) {
	text, err := j.Script(folder)
	if err != nil {
		return "", "", err
	}
	dir := rundir.Dir(folder)
	unlock, err := dir.Lock()
	if err != nil {
		return "", "", err
	}
	defer unlock()
	if earlier := LastJob(folder); earlier != "" {
		if state, _ := State(ctx, earlier); Active(state) && state != "COMPLETING" {
			return "", "", &rsa.InputError{File: folder, Cause: fmt.Sprintf("its job %s is still %s; wait for it, or scancel it", earlier, strings.ToLower(state))}
		}
	}
	if err := freeze(); err != nil {
		return "", "", err
	}
	if err := safefile.Write(dir.Path(rundir.ScriptFile), []byte(text), safefile.Shared); err != nil {
		return "", "", err
	}
	before, readErr := dir.ReadStatus()
	queued := *before
	queued.State, queued.Error, queued.Workers, queued.Threads = rundir.Queued, "", 0, 0
	if err := dir.WriteStatus(queued); err != nil {
		return "", "", err
	}
	unlock() // the job may start at once
	out, warnings, err := call(ctx, folder, "sbatch", append(logOption(dir), "--parsable", rundir.ScriptFile)...)
	if id = jobID.FindString(out[strings.LastIndexByte(out, '\n')+1:]); err == nil && id == "" {
		err = fmt.Errorf("sbatch gave no job id, but %q", out)
	}
	if err != nil {
		if readErr != nil {
			before = &rundir.Status{State: rundir.Failed, Error: err.Error()}
		}
		return "", "", errors.Join(err, dir.WriteStatus(*before))
	}
	return id, warnings, safefile.Write(dir.Path(rundir.JobFile), []byte(id+"\n"), safefile.Shared)
}

// logOption names the log in full where Slurm would misread the folder's own name:
// it expands % there too, unless the name has a backslash, which it then drops.
func logOption(dir rundir.Dir) []string {
	path, _ := filepath.Abs(dir.Path(rundir.LogFile)) // Script has done the same
	switch {
	case strings.Contains(path, `\`):
		return []string{"--output=" + strings.ReplaceAll(path, `\`, `\\`)}
	case strings.Contains(path, "%"):
		return []string{"--output=" + strings.ReplaceAll(path, "%", "%%")}
	}
	return nil
}

// LastJob returns the id of the last job submitted for a run folder, or "".
func LastJob(folder string) string {
	data, _ := os.ReadFile(rundir.Dir(folder).Path(rundir.JobFile)) // there may be none
	return jobID.FindString(string(data))
}

// State returns a job's state as Slurm names it, or "" if Slurm has forgotten the job.
func State(ctx context.Context, id string) (string, error) {
	state, _, err := call(ctx, "", "squeue", "--noheader", "--states=all", "--format=%T", "--jobs="+id)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return "", nil
	}
	return state, err
}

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
	for began, answered := time.Now(), time.Now(); ; {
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
