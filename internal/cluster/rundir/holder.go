package rundir

// Who holds a folder. flock alone cannot say: some Lustre and NFS mounts lack it or
// keep it on one host, and an NFS server keeps a dead host's lock until that host
// is back. So each holder also creates the next of the files holder.1, holder.2 and
// so on, which only one process can do, and rewrites it every second. The highest
// number holds the folder, and whoever was passed by may write no more.

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"symfree/internal/files/jsonfile"
	"symfree/internal/files/safefile"
)

const (
	holderPrefix = "holder."
	// pulse is the time between two writes of a holder's file.
	pulse = time.Second
	// watch is how long a process must be seen not to write, to be taken for dead.
	watch = 6 * time.Second
	// nfsLag is how late a change may show: NFS clients cache attributes for up to a minute.
	nfsLag = 90 * time.Second
)

// A holder is a process that holds the folder, or did.
type holder struct {
	Format   int       `json:"format"`
	Host     string    `json:"host"`
	PID      int       `json:"pid"`
	Since    time.Time `json:"since"`
	Updated  time.Time `json:"updated"`
	Released bool      `json:"released"`
}

func holderFile(number int) string { return holderPrefix + strconv.Itoa(number) }

func (d Dir) holderNumbers() (numbers []int) {
	entries, _ := os.ReadDir(string(d)) // a folder that is not there has none
	for _, entry := range entries {
		if digits, ok := strings.CutPrefix(entry.Name(), holderPrefix); ok {
			if n, _ := strconv.Atoi(digits); n > 0 {
				numbers = append(numbers, n)
			}
		}
	}
	return numbers
}

// lastHolder returns the holder with the highest number. Number 0 stands for none, and is released.
func (d Dir) lastHolder() (h holder, number int) {
	number = slices.Max(append(d.holderNumbers(), 0))
	if number == 0 {
		return holder{Released: true}, 0
	}
	_ = d.ReadJSON(holderFile(number), &h) // one that is still being written is of no known host
	return h, number
}

// claim makes this process the holder of that number until release, or gives [fs.ErrExist].
func (d Dir) claim(number int) (release func(), err error) {
	h, path := holder{Format: Format, Host: hostname(), PID: os.Getpid(), Since: time.Now().UTC()}, d.Path(holderFile(number))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, safefile.Shared)
	if err != nil {
		return nil, err
	}
	// Nothing is synced, since the file means nothing after a crash, and a slow disk must not stop the pulse.
	beat := func() error {
		var data bytes.Buffer
		h.Updated = time.Now().UTC()
		pending := d.Path("." + holderFile(number))
		if err := errors.Join(jsonfile.Write(&data, &h), os.WriteFile(pending, data.Bytes(), safefile.Shared)); err != nil {
			return err
		}
		return os.Rename(pending, path)
	}
	if err := errors.Join(file.Close(), beat()); err != nil {
		return nil, errors.Join(err, os.Remove(path))
	}
	for _, other := range d.holderNumbers() {
		if other > number { // ours was free only because a later holder had deleted it
			return nil, fs.ErrExist
		}
		if other < number {
			_ = d.Remove(holderFile(other)) // it does no harm if it stays
		}
	}
	stop := make(chan struct{})
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for !h.Released {
			select {
			case <-stop:
				h.Released = true
			case <-time.After(pulse):
			}
			_ = beat() // a disk that fails this fails the next checkpoint too
		}
	}()
	return func() { close(stop); <-stopped }, nil
}

// ErrTaken says that a process was silent for so long that another has taken its folder.
var ErrTaken = errors.New("has taken the folder over")

// checkHeld goes before each write that would harm the run of a later holder.
func (d Dir) checkHeld() error {
	if h, number := d.lastHolder(); number > 0 && (h.Host != hostname() || h.PID != os.Getpid()) {
		return fmt.Errorf("%s: %s %w", d, h, ErrTaken)
	}
	return nil
}

func (h holder) String() string {
	if h.Host == "" {
		return "another process"
	}
	return fmt.Sprintf("process %d on %s", h.PID, h.Host)
}

// wrote reports whether a status is this holder's.
func (h holder) wrote(s *Status) bool {
	return s.Host == h.Host && s.PID == h.PID && !s.Updated.Before(h.Since)
}

// claimants returns the processes that say they are at work in the folder.
func (d Dir) claimants() (all []holder) {
	if h, _ := d.lastHolder(); !h.Released {
		all = append(all, h)
	}
	if s, err := d.ReadStatus(); err == nil && s.State.Live() {
		all = append(all, holder{Host: s.Host, PID: s.PID, Updated: s.Updated})
	}
	return all
}

// alive judges at a glance whether a claimant still runs.
func (d Dir) alive(h holder) bool {
	silence := time.Since(h.Updated)
	if h.Host != hostname() {
		return silence <= nfsLag
	}
	lock := flock.New(d.Path(lockFile), flock.SetFlag(os.O_RDONLY))
	free, err := lock.TryRLock()
	_ = lock.Unlock() // it may not have been locked
	switch {
	case free:
		return false
	case errors.Is(syscall.Kill(h.PID, 0), syscall.ESRCH): // gone, or out of sight in a container
		return silence <= watch
	}
	return err == nil || silence <= nfsLag
}

func hostname() string {
	name, _ := os.Hostname() // only for telling hosts apart
	return name
}
