// Package safefile writes files so that a crash or a full disk leaves the old
// content or the new, never a part.
package safefile

import (
	"bufio"
	"cmp"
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
	return blame(path, rotate(path, backup, mode, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}))
}

func blame(path string, err error) error {
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, Cause(err))
	}
	return nil
}

func rotate(path, backup string, mode fs.FileMode, write func(io.Writer) error) error {
	dir := filepath.Dir(path)
	pending, err := begin(path, mode)
	if err != nil {
		return err
	}
	defer end(pending)
	if err := buffered(pending, write); err != nil {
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
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err == nil {
			err = cmp.Or(buffered(device, write), device.Close())
		}
		return blame(path, err)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return blame(path, rotate(path, "", Shared, write))
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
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
