package slurm

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/rsa"
)

// Submit locks a run folder, calls freeze to store the run in it, writes the batch
// script there and submits it. It returns the job's id, as [LastJob] does, and any
// warnings. A folder whose job is still in the queue is refused.
func (j Job) Submit(ctx context.Context, folder string, freeze func() error) (id, warnings string, err error) {
	text, err := j.Script(folder)
	if err != nil {
		return "", "", err
	}
	earlier := LastJob(folder)
	if err := awaitEnd(ctx, folder, earlier); err != nil {
		return "", "", err
	}
	dir := rundir.Dir(folder)
	unlock, err := dir.Lock()
	if err != nil {
		return "", "", err
	}
	defer unlock() // a job that starts at once waits for this
	if rival := LastJob(folder); rival != earlier {
		return "", "", &rsa.InputError{File: folder, Cause: fmt.Sprintf("its job %s was submitted just now", rival)}
	}
	if err := freeze(); err != nil {
		return "", "", err
	}
	if err := safefile.Write(dir.Path(rundir.ScriptFile), []byte(text), safefile.Shared); err != nil {
		return "", "", err
	}
	before, readErr := dir.ReadStatus()
	queued := *before
	queued.Idle(rundir.Queued, "")
	if err := dir.WriteStatus(queued); err != nil {
		return "", "", err
	}
	defer time.AfterFunc(10*time.Second, unlock).Stop() // with --wait, sbatch answers only when the job has ended
	out, warnings, err := call(ctx, folder, "sbatch", append(logOption(dir), "--parsable", rundir.ScriptFile)...)
	id = jobID.FindString(lastLine(out))
	if err == nil && id == "" {
		err = fmt.Errorf("sbatch gave no job id, but %q", out)
	}
	if err != nil {
		if readErr != nil {
			before = &rundir.Status{State: rundir.Failed, Error: err.Error()}
		}
		return "", "", errors.Join(err, dir.WriteStatus(*before))
	}
	home, _ := filepath.Abs(folder) // Script has done the same
	return id, strings.TrimSpace(warnings + "\n" + ignored()), errors.Join(
		safefile.Write(dir.Path(rundir.JobFile), []byte(id+"\n"), safefile.Shared),
		safefile.Write(dir.Path(rundir.JobDirFile), []byte(home+"\n"), safefile.Shared))
}

// awaitEnd returns nil if a folder's job has left the queue. One that is completing
// may be on its way out or back in, which only time tells.
func awaitEnd(ctx context.Context, folder, id string) error {
	deadline := time.Now().Add(time.Minute)
	for ; id != ""; time.Sleep(time.Second) {
		switch state, err := State(ctx, id); {
		case err != nil:
			return fmt.Errorf("cannot tell whether job %s has ended; if it has, delete %s: %w", id, rundir.Dir(folder).Path(rundir.JobFile), err)
		case !Active(state):
			return nil
		case state != "COMPLETING" || time.Now().After(deadline):
			return &rsa.InputError{File: folder, Cause: fmt.Sprintf("its job %s is still %s; wait for it, or scancel it", id, strings.ToLower(state))}
		}
	}
	return nil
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
