// Package rundir reads and writes a run folder, which is all that a coordinator,
// its workers and later starts of either have in common. docs/cluster.md lists its files.
package rundir

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"symfree/internal/files/jsonfile"
	"symfree/internal/files/safefile"
	"symfree/rsa"
)

// The versions that a run folder's files are written in. Earlier ones are read too.
const (
	// Format is that of the files that tell how a run stands, whose new fields an earlier release may pass over.
	Format = 1
	// runFormat is that of the files that say what a run is and what it has found: run.json, which
	// speaks for the input that it names, and the sealed ones. It must rise with any new field of
	// these, which an earlier release would take for damage, or pass over and solve another problem.
	runFormat = 2
)

// The files of a run folder.
const (
	ResultFile   = "result.json"
	ScriptFile   = "job.sh"
	LogFile      = "slurm.log"
	JobFile      = "job.id"
	JobDirFile   = "job.dir"
	StartFile    = "start.json"
	InstanceFile = "instance.json"

	runFile     = "run.json"
	statusFile  = "status.json"
	contactFile = "contact.json"
	lockFile    = "lock"
)

// A Dir is the path of a run folder.
type Dir string

// Path returns the path of a file in the folder.
func (d Dir) Path(name string) string { return filepath.Join(string(d), name) }

func (d Dir) refuse(format string, args ...any) error {
	return &rsa.InputError{File: string(d), Cause: fmt.Sprintf(format, args...)}
}

// WriteJSON replaces a file of the folder.
func (d Dir) WriteJSON(name string, value any, mode fs.FileMode) error {
	var data bytes.Buffer
	if err := jsonfile.Write(&data, value); err != nil {
		return err
	}
	return d.write(name, "", data.Bytes(), mode)
}

// write replaces a file, and keeps the old one as backup unless that is "".
func (d Dir) write(name, backup string, data []byte, mode fs.FileMode) error {
	if err := d.checkHeld(); err != nil {
		return err
	}
	if backup != "" {
		backup = d.Path(backup)
	}
	return safefile.Rotate(d.Path(name), backup, data, mode)
}

// ReadJSON reads a file of the folder that has a "format" field into a pointer.
// A missing file gives [fs.ErrNotExist].
func (d Dir) ReadJSON(name string, into any) error { return d.readJSON(name, Format, into) }

func (d Dir) readJSON(name string, latest int, into any) error {
	data, err := d.read(name)
	if err != nil {
		return err
	}
	var head struct {
		Format int `json:"format"`
	}
	if err = jsonfile.Lenient(data, &head); err == nil {
		err = checkVersion(head.Format, latest)
	}
	if err == nil {
		err = jsonfile.Lenient(data, into)
	}
	if err != nil {
		return &rsa.InputError{File: d.Path(name), Cause: err.Error()}
	}
	return nil
}

// errVersion marks a file of a later release, which must not be taken for a damaged one.
var errVersion = errors.New("is unknown to this release")

func checkVersion(version, latest int) error {
	if version < 1 || version > latest {
		return fmt.Errorf("format version %d %w, which reads up to version %d", version, errVersion, latest)
	}
	return nil
}

func (d Dir) read(name string) ([]byte, error) {
	data, err := os.ReadFile(d.Path(name))
	if errors.Is(err, fs.ErrNotExist) {
		// NFS remembers that a file was missing until the folder is opened again.
		if folder, err := os.Open(string(d)); err == nil {
			_ = folder.Close() // nothing was read
		}
		data, err = os.ReadFile(d.Path(name))
	}
	return data, err
}

// Remove deletes a file of the folder, if it is there.
func (d Dir) Remove(name string) error {
	if err := os.Remove(d.Path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
