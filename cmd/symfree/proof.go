package main

// The flag --proof: of a search, which writes the file, and of verify, which checks it.

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/present/display"
	"symfree/internal/search"
	"symfree/rsa"
)

func writeProofFlag() cli.Flag {
	return &cli.StringFlag{Name: "proof", Usage: "write to `FILE` what verify --proof needs to confirm a bound from branch and bound"}
}

func readProofFlag() cli.Flag {
	return &cli.StringFlag{Name: "proof", Usage: "confirm the result's bound by the proof in `FILE`, which a search with --proof writes"}
}

// checkProofOutput refuses a proof file that cannot be written, or that would replace an input or the plan.
func checkProofOutput(c *cli.Context) error {
	if !c.IsSet("proof") {
		return nil
	}
	path := c.String("proof")
	own, _ := filepath.Abs(path)
	if slices.ContainsFunc(c.StringSlice("o"), func(plan string) bool { other, _ := filepath.Abs(plan); return other == own }) {
		return &rsa.InputError{File: path, Cause: "-o names it too; the plan and the proof need a file each"}
	}
	if dir := rundir.Dir(c.String("run-dir")); dir != "" && path != "" {
		if _, err := dir.NameProof(path); err != nil {
			return err
		}
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return nil // it is the run folder, which is yet to be made
		}
	}
	return checkOutput(path, c.Args().First(), c.String("demands"), c.String("guard-matrix"), c.String("reserved"), c.String("modulation"), c.String("pinned"), c.String("start"))
}

// proofAdvice turns the outcome of writing a proof file into a line of the summary, or else returns it as a failure.
func proofAdvice(outcome error) ([]display.Fact, error) {
	if errors.Is(outcome, search.ErrShort) {
		return []display.Fact{{Name: "proof file", Text: outcome.Error()}}, nil
	}
	return nil, outcome
}

// verifyProof returns a file that cannot be read as an [rsa.InputError].
func verifyProof(in *rsa.Instance, r *rsa.Result, path string) error {
	file, err := os.Open(path)
	if err == nil {
		defer func() { _ = file.Close() }()
		err = rsa.VerifyProof(in, r, file)
	}
	if _, unread := errors.AsType[*os.PathError](err); unread {
		return &rsa.InputError{File: path, Cause: safefile.Cause(err).Error()}
	}
	if err != nil {
		return fmt.Errorf("%s does not prove its lower bound of %d: %w", path, r.LowerBound, err)
	}
	return nil
}
