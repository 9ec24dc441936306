package rundir

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"symfree/internal/files/safefile"
)

// StatusInterval is the longest time between two writes of a live run's status.
const StatusInterval = 2 * time.Second

// nfsLag is how late a change may show: NFS clients cache attributes for up to a minute.
const nfsLag = 90 * time.Second

// Lock creates the folder if need be, and holds it for this process alone until
// the first call of unlock.
func (d Dir) Lock() (unlock func(), err error) {
	if err := os.MkdirAll(string(d), 0o777); err != nil {
		return nil, d.refuse("cannot create the folder: %v", safefile.Cause(err))
	}
	lock := flock.New(d.Path(lockFile))
	// A reader of the status holds the lock for a moment.
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_, err = lock.TryLockContext(ctx, 20*time.Millisecond)
	if errors.Is(err, os.ErrPermission) {
		return nil, d.refuse("cannot write to the folder: %v", safefile.Cause(err))
	}
	unlock = func() { _ = lock.Unlock() } // exiting unlocks too
	// Some Lustre and NFS mounts have no locks, or locks that hold on one host only.
	status, readErr := d.ReadStatus()
	unsure := readErr == nil && status.State.Live() && (err != nil || status.Host != hostname())
	if errors.Is(err, context.DeadlineExceeded) || unsure && d.statusMoves(status) {
		unlock()
		holder := ""
		if readErr == nil {
			holder = fmt.Sprintf(" (process %d on %s)", status.PID, status.Host)
		}
		return nil, d.refuse("a live coordinator or study holds it%s", holder)
	}
	d.sweep()
	return unlock, nil
}

func (d Dir) statusMoves(before *Status) bool {
	for range 30 {
		time.Sleep(StatusInterval / 10)
		if now, err := d.ReadStatus(); err == nil && !now.Updated.Equal(before.Updated) {
			return true
		}
	}
	return false
}

// sweep deletes the temporary files of writes that a crash cut short.
func (d Dir) sweep() {
	entries, _ := os.ReadDir(string(d)) // they do no harm if they stay
	for _, entry := range entries {
		for _, name := range []string{checkpointFile, statusFile, contactFile, ResultFile} {
			if left, _ := filepath.Match("."+name+"[0-9]*", entry.Name()); left {
				_ = d.Remove(entry.Name())
			}
		}
	}
}

// abandoned reports whether the process that wrote a live status is gone.
func (d Dir) abandoned(s *Status) bool {
	if s.Host == hostname() {
		lock := flock.New(d.Path(lockFile), flock.SetFlag(os.O_RDONLY))
		if free, err := lock.TryRLock(); err == nil {
			_ = lock.Unlock()
			return free
		}
	}
	return time.Since(s.Updated) > nfsLag
}

func hostname() string {
	name, _ := os.Hostname() // only for telling hosts apart
	return name
}
