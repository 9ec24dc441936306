// Package safefile writes files so that a crash or a full disk leaves the old
// content or the new, never a part.
package safefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Modes of new files, before the umask.
const (
	Shared  fs.FileMode = 0o666
	Private fs.FileMode = 0o600
)

// Write replaces a file with data.
func Write(path string, data []byte, mode fs.FileMode) error { return Rotate(path, "", data, mode) }

// Rotate is Write, but first moves the old file to backup once the new is safely on disk.
func Rotate(path, backup string, data []byte, mode fs.FileMode) error {
	if err := rotate(path, backup, data, mode); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, Cause(err))
	}
	return nil
}

func rotate(path, backup string, data []byte, mode fs.FileMode) error {
	dir := filepath.Dir(path)
	pending, err := begin(path, mode)
	if err != nil {
		return err
	}
	defer end(pending)
	if _, err := pending.Write(data); err != nil {
		return err
	}
	if backup != "" {
		if err := pending.Sync(); err != nil {
			return err
		}
		if err := os.Rename(path, backup); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := pending.CloseAtomicallyReplace(); err != nil {
		return err
	}
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync() // some network file systems cannot sync a folder
		return folder.Close()
	}
	return nil
}

// Render replaces a file with what write produces. It follows a symbolic link, and
// writes straight to a device or a pipe such as /dev/stdout.
func Render(path string, write func(io.Writer) error) error {
	var data bytes.Buffer
	if err := write(&data); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		if err := os.WriteFile(path, data.Bytes(), Shared); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, Cause(err))
		}
		return nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return Write(path, data.Bytes(), Shared)
}

// Cause strips the operation and path from a file error, for a message that names the file itself.
func Cause(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	if link, ok := errors.AsType[*os.LinkError](err); ok {
		return link.Err
	}
	return err
}
