package search

// The pieces of a proof file wait in a spool, with a file for each tree. A tree is dropped once a later one is closed.

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"symfree/internal/files/safefile"
)

// A Store keeps the files of a spool.
type Store interface {
	// Open opens a tree's file for reading and writing, and makes it if need be.
	Open(tree uint64) (*os.File, error)
	// Held goes before each write, and says why there must be none.
	Held() error
	// Keep deletes the files of all other trees.
	Keep(trees []uint64) error
}

// A Segment is how much of a tree's file holds pieces.
type Segment struct {
	Tree uint64 `msgpack:"tree"`
	Size int64  `msgpack:"size"`
	Sum  uint32 `msgpack:"crc32"`
}

// A Spool takes pieces into memory, so that a slow disk holds nobody up. After a fault it writes no
// more, and keeps that fault. It is safe for concurrent use.
type Spool struct {
	store Store
	room  int // the bytes in memory at which whoever appends must wait for the disk

	mu       sync.Mutex
	segments map[uint64]*segment
	buffered int
	live     []uint64    // the trees that the proof needs now,
	listed   [2][]uint64 // and those that the last two checkpoints do

	disk  sync.Mutex // goes before mu
	files map[uint64]*os.File
	kept  []uint64 // by the last sweep
	err   error
}

type segment struct {
	Segment
	unwritten [][]byte // its last pieces
}

// NewSpool returns an empty spool, which is to be synced every second or so.
func NewSpool(store Store) *Spool {
	return &Spool{store: store, room: 128 << 20, segments: map[uint64]*segment{}, files: map[uint64]*os.File{}}
}

// TempSpool returns a spool whose files have no names, on the disk of a proof file if they can be.
func TempSpool(proofFile string) (*Spool, error) {
	s := NewSpool(tempStore(filepath.Dir(proofFile)))
	s.room = 1 << 20
	if _, err := s.file(0); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", proofFile, safefile.Cause(err))
	}
	return s, nil
}

type tempStore string

func (tempStore) Held() error         { return nil }
func (tempStore) Keep([]uint64) error { return nil }

func (dir tempStore) Open(uint64) (*os.File, error) {
	file, err := os.CreateTemp(string(dir), ".spool")
	if err != nil {
		file, err = os.CreateTemp("", "symfree-spool")
	}
	if err != nil {
		return nil, err
	}
	return file, os.Remove(file.Name())
}

func (s *Spool) file(tree uint64) (*os.File, error) {
	if s.files[tree] == nil {
		file, err := s.store.Open(tree)
		if err != nil {
			return nil, err
		}
		s.files[tree] = file
	}
	return s.files[tree], nil
}

// append takes a piece of a tree, and forgets all other trees but the last that was closed.
func (s *Spool) append(piece []byte, tree, closed uint64) {
	s.mu.Lock()
	s.live = append(s.live[:0], closed, tree)
	maps.DeleteFunc(s.segments, func(id uint64, _ *segment) bool {
		return !slices.Contains(s.live, id) && !slices.Contains(s.listed[0], id)
	})
	g := cmp.Or(s.segments[tree], &segment{Segment: Segment{Tree: tree}})
	g.Size, g.Sum, g.unwritten = g.Size+int64(len(piece)), crc32.Update(g.Sum, crc32.IEEETable, piece), append(g.unwritten, piece)
	s.segments[tree], s.buffered = g, s.buffered+len(piece)
	full := s.buffered >= s.room
	s.mu.Unlock()
	if full {
		_ = s.flush(false) // the fault is kept
	}
}

// list returns the segments that the proof needs now, for a checkpoint.
func (s *Spool) list() (segments []Segment) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.listed = [2][]uint64{slices.Clone(s.live), s.listed[0]}
	for _, tree := range s.live {
		if g := s.segments[tree]; g != nil {
			segments = append(segments, g.Segment)
		}
	}
	return segments
}

// Commit puts all pieces on the disk, then has store write the latest snapshot, and then deletes the
// files that neither that nor the one before needs. A nil spool only calls store.
func (s *Spool) Commit(store func() error) error {
	if s == nil {
		return store()
	}
	if err := s.flush(true); err != nil {
		return err
	}
	if err := store(); err != nil {
		return err
	}
	s.disk.Lock()
	defer s.disk.Unlock()
	s.mu.Lock()
	needed := slices.Concat(s.live, s.listed[0], s.listed[1])
	s.mu.Unlock()
	if len(needed) == 0 || slices.Equal(needed, s.kept) {
		return nil
	}
	s.kept = needed
	return s.store.Keep(needed)
}

func (s *Spool) flush(durably bool) error {
	s.disk.Lock()
	defer s.disk.Unlock()
	var due []segment
	var trees []uint64
	s.mu.Lock()
	for tree, g := range s.segments {
		due, trees, g.unwritten = append(due, *g), append(trees, tree), nil
	}
	s.buffered = 0
	s.mu.Unlock()
	s.closeBut(trees)
	for _, g := range due {
		if s.err == nil {
			s.err = s.write(g, durably)
		}
	}
	return s.err
}

func (s *Spool) write(g segment, durably bool) error {
	if err := s.store.Held(); err != nil {
		return err
	}
	file, err := s.file(g.Tree)
	if err != nil {
		return err
	}
	for _, piece := range g.unwritten {
		g.Size -= int64(len(piece))
	}
	to := bufio.NewWriterSize(io.NewOffsetWriter(file, g.Size), 256<<10)
	for _, piece := range g.unwritten {
		_, _ = to.Write(piece) // Flush has the error
	}
	err = to.Flush()
	if err == nil && durably {
		err = file.Sync()
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", file.Name(), safefile.Cause(err))
	}
	return nil
}

// resume takes up the segments of an earlier start in a new spool, and cuts off what was written after them.
func (s *Spool) resume(segments []Segment) error {
	for _, g := range segments {
		file, err := s.file(g.Tree)
		if err == nil {
			_, err = io.Copy(io.Discard, &checkedReader{file: file, want: g})
		}
		if err == nil {
			err = file.Truncate(g.Size)
		}
		if err != nil {
			return err
		}
	}
	for _, g := range segments {
		s.segments[g.Tree], s.live = &segment{Segment: g}, append(s.live, g.Tree)
	}
	s.listed[0] = slices.Clone(s.live)
	return nil
}

// pieces returns those of a tree, once they are flushed and no more come.
func (s *Spool) pieces(tree uint64) io.Reader {
	if s.segments[tree] == nil || s.files[tree] == nil {
		return &checkedReader{}
	}
	return &checkedReader{file: s.files[tree], want: s.segments[tree].Segment}
}

// A checkedReader reads a segment, and ends with an error if it is not what was written.
type checkedReader struct {
	file       *os.File
	want, have Segment
}

func (r *checkedReader) Read(p []byte) (int, error) {
	if r.file == nil {
		return 0, errors.New("the pieces of the proof are lost")
	}
	n, err := io.NewSectionReader(r.file, 0, r.want.Size).ReadAt(p, r.have.Size)
	r.have = Segment{r.want.Tree, r.have.Size + int64(n), crc32.Update(r.have.Sum, crc32.IEEETable, p[:n])}
	if errors.Is(err, io.EOF) && r.have != r.want {
		err = fmt.Errorf("%s is missing, cut short or damaged", r.file.Name())
	}
	return n, err
}

func (s *Spool) closeBut(trees []uint64) {
	for tree, file := range s.files {
		if !slices.Contains(trees, tree) {
			_ = file.Close() // nothing relies on what was not synced
			delete(s.files, tree)
		}
	}
}

// Close closes the files.
func (s *Spool) Close() {
	s.disk.Lock()
	defer s.disk.Unlock()
	s.closeBut(nil)
}
