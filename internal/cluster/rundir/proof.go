package rundir

// The proof file that a run is to write, and the spool of its pieces.

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/files/safefile"
	"symfree/internal/search"
	"symfree/rsa"
)

// spoolPrefix and a tree's id name the file of its pieces.
const spoolPrefix = "spool."

// ownFiles are the patterns of the names that a search's folder may hold.
var ownFiles = []string{runFile, InstanceFile, limitsFile, routesFile, checkpointFile, checkpointFile + ".*", ResultFile, statusFile,
	contactFile, lockFile, holderPrefix + "*", ScriptFile, JobFile, JobDirFile, LogFile, StartFile, spoolPrefix + "*"}

// NameProof returns a proof file's path as [Run].Proof has it, or says why the run cannot write there.
func (d Dir) NameProof(path string) (string, error) {
	dir, dirErr := filepath.Abs(string(d))
	file, fileErr := filepath.Abs(path)
	if err := errors.Join(dirErr, fileErr); err != nil {
		return "", err
	}
	own, _ := os.Stat(dir) // it may be yet to be made
	folder, err := os.Stat(filepath.Dir(file))
	inside := filepath.Dir(file) == dir || err == nil && os.SameFile(own, folder)
	taken := func(pattern string) bool { is, _ := filepath.Match(pattern, filepath.Base(file)); return is }
	switch info, _ := os.Stat(file); {
	case info != nil && info.IsDir() || file == dir:
		return "", &rsa.InputError{File: path, Cause: "it is a folder; name a file to write"}
	case inside && slices.ContainsFunc(ownFiles, taken):
		return "", &rsa.InputError{File: path, Cause: "the run folder needs that name; give the proof file another"}
	case inside:
		return filepath.Base(file), nil
	case err != nil || !folder.IsDir():
		return "", &rsa.InputError{File: path, Cause: "its folder does not exist"}
	}
	return file, nil
}

// AskForProof has this start of a search and all later ones write a proof file. An empty path changes nothing.
func (d Dir) AskForProof(run *Run, path string) error {
	if path == "" {
		return nil
	}
	if run.Search == nil {
		return d.refuse("it holds a study, which has no proof file")
	}
	name, err := d.NameProof(path)
	if err != nil || name == run.Proof {
		return err
	}
	run.Format, run.Proof = runFormat, name
	return d.WriteJSON(runFile, run, safefile.Shared)
}

// ProofPath returns where a run's proof file goes, or "".
func (d Dir) ProofPath(run *Run) string {
	if run.Proof == "" || filepath.IsAbs(run.Proof) {
		return run.Proof
	}
	return d.Path(run.Proof)
}

// Spool returns a spool in the folder. The directory entries of its files are synced with the next checkpoint.
func (d Dir) Spool() *search.Spool { return search.NewSpool(spoolStore(d)) }

type spoolStore Dir

func (s spoolStore) Held() error { return Dir(s).checkHeld() }

func (s spoolStore) Open(tree uint64) (*os.File, error) {
	return os.OpenFile(Dir(s).Path(fmt.Sprint(spoolPrefix, tree)), os.O_RDWR|os.O_CREATE, safefile.Shared)
}

func (s spoolStore) Keep(trees []uint64) error {
	entries, err := os.ReadDir(string(s))
	for _, entry := range entries {
		number, ours := strings.CutPrefix(entry.Name(), spoolPrefix)
		if tree, bad := strconv.ParseUint(number, 10, 64); ours && bad == nil && !slices.Contains(trees, tree) {
			err = errors.Join(err, Dir(s).Remove(entry.Name()))
		}
	}
	return err
}
