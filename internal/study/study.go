// Package study runs a list of small searches, and turns their rows into tables and figures.
// The list is a [Grid] of settings, or the [Failures] of a plan. One journal, one local run
// and one kind of cluster job serve both.
package study

import (
	"bytes"
	"context"
	"fmt"
	"math/big"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/files/jsonfile"
	"symfree/internal/present/display"
	"symfree/partition"
	"symfree/rsa"
)

// A Study is a list of cells, each of which gives a row. It is safe for concurrent use.
type Study interface {
	// Cells returns their number.
	Cells() int
	// Freeze stores the study in a folder that the caller has locked, or checks that the folder holds this very study.
	Freeze(rundir.Dir) (*rundir.Run, error)
	// Facts sums up some rows for a person, if there is more to say than their number.
	Facts(rows []wire.Row) []display.Fact
	// Outputs names the files and folders that hold its outcome.
	Outputs() []string

	// newSolver returns the means for one thread to run cells.
	newSolver() solver
	// name describes a cell for a message.
	name(cell int) string
	// suits reports whether a row has nothing that its cell could not have given.
	suits(wire.Row) bool
	// write stores the outputs of some rows, which are in the order of their cells.
	write(rundir.Dir, []wire.Row) error
}

type solver func(ctx context.Context, cell int) (wire.Row, error)

// Read returns the study that a folder holds.
func Read(dir rundir.Dir, run *rundir.Run) (Study, error) {
	if _, err := dir.ReadInput(run); err != nil {
		return nil, err
	}
	switch run.Input {
	case gridFile:
		g := new(Grid)
		return g, dir.ReadJSON(gridFile, g)
	case failuresFile:
		return readFailures(dir)
	}
	return nil, &rsa.InputError{File: dir.Path(run.Input), Cause: "this kind of study is unknown to this release"}
}

// freeze stores what a study is in a file of its folder.
func freeze[T any](dir rundir.Dir, name string, content *T) (*rundir.Run, error) {
	var data bytes.Buffer
	if err := jsonfile.Write(&data, content); err != nil {
		return nil, err
	}
	return dir.Freeze(name, data.Bytes(), nil)
}

// A Runner runs cells on one thread.
type Runner struct {
	study Study
	solve solver
}

// NewRunner returns a runner for one thread.
func NewRunner(s Study) *Runner { return &Runner{s, s.newSolver()} }

// Turn runs the first cell of a range, and returns its row and the range of that
// one cell. The range is empty if ctx cut the cell short.
func (r *Runner) Turn(ctx context.Context, cells partition.Range) (wire.Row, partition.Range, error) {
	if cells.Empty() {
		return wire.Row{}, partition.Range{}, nil
	}
	index := int(cells.Lo.Int64())
	row, err := r.solve(ctx, index)
	if err != nil {
		return row, partition.Range{}, fmt.Errorf("cell %d of the study (%s): %w", index, r.study.name(index), err)
	}
	row.Cell = index
	if ctx.Err() != nil {
		return row, partition.Range{}, nil
	}
	return row, partition.Range{Lo: cells.Lo, Hi: big.NewInt(int64(index + 1))}, nil
}
