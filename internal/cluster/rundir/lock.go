package rundir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"symfree/internal/files/safefile"
)

// submitTime is how long a job waits for the folder, which its submitter holds until sbatch has answered.
const submitTime = 30 * time.Second

var errHeld = errors.New("the folder is held")

// Lock creates the folder if need be, and holds it for this process alone until
// the first call of unlock. It takes the folder from a holder that has died.
func (d Dir) Lock() (unlock func(), err error) {
	if err := os.MkdirAll(string(d), 0o777); err != nil {
		return nil, d.refuse("cannot create the folder: %v", safefile.Cause(err))
	}
	queued := func() bool { s, _ := d.ReadStatus(); return s.State == Queued }
	unlock, err = d.tryLock()
	for deadline := time.Now().Add(submitTime); errors.Is(err, errHeld) && queued() && time.Now().Before(deadline); {
		unlock, err = d.tryLock()
	}
	switch {
	case errors.Is(err, errHeld):
		return nil, d.refuse("a live coordinator or study holds it%s", d.describeHolder())
	case errors.Is(err, fs.ErrPermission):
		return nil, d.refuse("cannot write to the folder: %v", safefile.Cause(err))
	case err != nil:
		return nil, fmt.Errorf("cannot write to %s: %w", d, safefile.Cause(err))
	}
	d.sweep()
	return sync.OnceFunc(unlock), nil
}

func (d Dir) tryLock() (unlock func(), err error) {
	lock := flock.New(d.Path(lockFile))
	// A reader of the status holds the lock for a moment.
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	locked, err := lock.TryLockContext(ctx, 20*time.Millisecond)
	if errors.Is(err, fs.ErrPermission) {
		return nil, err
	}
	busy := errors.Is(err, context.DeadlineExceeded)
	_, last := d.lastHolder()
	claimants := d.claimants()
	abroad := slices.ContainsFunc(claimants, func(h holder) bool { return h.Host != hostname() })
	var release func()
	switch {
	case busy && (!abroad || slices.ContainsFunc(claimants, d.alive)), (abroad || !locked) && d.stirs(claimants):
		err = errHeld
	default:
		if release, err = d.claim(last + 1); errors.Is(err, fs.ErrExist) {
			err = errHeld
		}
	}
	if err != nil {
		_ = lock.Unlock() // it may not have been locked
		return nil, err
	}
	if !locked {
		if busy { // a dead host's lock stays with the old file
			_ = d.Remove(lockFile)
		}
		_, _ = lock.TryLock() // the claim holds without it
	}
	return func() { release(); _ = lock.Unlock() }, nil // exiting unlocks too
}

// stirs watches the claimants, and reports whether any is still writing.
func (d Dir) stirs(before []holder) bool {
	for deadline := time.Now().Add(watch); len(before) > 0 && time.Now().Before(deadline); {
		time.Sleep(pulse / 5)
		now := d.claimants()
		if !slices.EqualFunc(now, before, func(a, b holder) bool { return a.Updated.Equal(b.Updated) }) {
			return len(now) > 0
		}
	}
	return false
}

func (d Dir) describeHolder() string {
	claimants := d.claimants()
	if len(claimants) == 0 {
		return ""
	}
	h := claimants[0]
	if left := nfsLag - time.Since(h.Updated); h.Host != hostname() && left > 0 && time.Since(h.Updated) > watch {
		return fmt.Sprintf(" (%s); if that host has died, the folder is free in %v", h, left.Round(time.Second))
	}
	return fmt.Sprintf(" (%s)", h)
}

// sweep deletes the temporary files of writes that a crash cut short.
func (d Dir) sweep() {
	entries, _ := os.ReadDir(string(d)) // they do no harm if they stay
	_, own := d.lastHolder()
	for _, entry := range entries {
		for _, name := range []string{checkpointFile, statusFile, contactFile, ResultFile, holderPrefix} {
			if left, _ := filepath.Match("."+name+"[0-9]*", entry.Name()); left && entry.Name() != "."+holderFile(own) {
				_ = d.Remove(entry.Name())
			}
		}
	}
}
