package safefile

// A process that is told to end at once must not leave a write half done.

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/google/renameio/v2"
)

var (
	// gate is held for reading by each step that [Abandon] must wait for.
	gate      sync.RWMutex
	temporary sync.Map // its keys are the names of the files being written
)

func begin(path string, mode fs.FileMode) (*renameio.PendingFile, error) {
	gate.RLock()
	defer gate.RUnlock()
	pending, err := renameio.NewPendingFile(path, renameio.WithTempDir(filepath.Dir(path)), renameio.WithPermissions(mode))
	if err == nil {
		temporary.Store(pending.Name(), nil)
	}
	return pending, err
}

func end(pending *renameio.PendingFile) {
	gate.RLock()
	defer gate.RUnlock()
	_ = pending.Cleanup() // the first error is the one to tell
	temporary.Delete(pending.Name())
}

// Append writes to an open file. If it is a regular one, [Abandon] waits for that.
func Append(f *os.File, data []byte) error {
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		gate.RLock()
		defer gate.RUnlock()
	}
	_, err := f.Write(data)
	return err
}

// Abandon removes the temporary files of all writes under way, whose files keep their
// old content. Those writes and any later ones never return, so the process must end next.
func Abandon() {
	gate.Lock()
	for name := range temporary.Range {
		if name, ok := name.(string); ok {
			_ = os.Remove(name) // it may just have been renamed
		}
	}
}
