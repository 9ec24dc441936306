package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"symfree/internal/files/textfile"
	"symfree/internal/formats"
	"symfree/internal/present/display"
	"symfree/rsa"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", Usage: "check a result against its input", ArgsUsage: "INPUT RESULT",
		Description: `Checks the plan, the certificate of its bound, and every other field that needs no search.
Exits 1 and names the fault if any is wrong. Repeat the input flags of the search; generated traffic,
guard band, modulation, reserved ranges, and the flags for fibres, protection and reach are taken from
the result where INPUT leaves them open. One that would weaken what INPUT states must be repeated.

Examples:
  symfree verify nsfnet result.json
  symfree verify links.csv result.json --demands demands.csv
  symfree verify nsfnet result.json --proof proof.txt`,
		Flags: append(inputFlags(), quietFlag(), readProofFlag()),
		Action: func(c *cli.Context) error {
			source, err := sourceOf(c)
			err = cmp.Or(needArgs(c, 2), err)
			if err != nil {
				return err
			}
			meter := attend(c).meter
			defer meter.Clear()
			meter.Stage("reading the result")
			result, err := formats.ReadResult(c.Args().Get(1))
			if err != nil {
				return err
			}
			verdict, err := verify(source, result, c.String("proof"), meter)
			meter.Clear()
			if isInputError(err) {
				return err
			} else if err != nil {
				return fmt.Errorf("%s: %w", c.Args().Get(1), err)
			}
			return display.Write(os.Stdout, verdict)
		},
	}
}

// verify returns its verdict on a result, or a fault of the source as an
// [rsa.InputError], or a fault of the result.
func verify(source formats.Source, r *rsa.Result, proofFile string, meter *display.Meter) ([]display.Fact, error) {
	if len(r.Blocked) > 0 && r.Objective != rsa.MinBlocking { // or else the input would be blamed for having no such plan
		return nil, fmt.Errorf("blocked: the objective is %q, and only %s may leave connections out", r.Objective, rsa.MinBlocking)
	}
	meter.Stage(loadingStage(source.Traffic.Mix))
	in, err := formats.LoadFor(source, r)
	if err != nil {
		return nil, err
	}
	for _, note := range in.Notes {
		meter.Log(note)
	}
	meter.Stage("finding paths and checking the result")
	if err := rsa.Verify(in.Solved, r); isInputError(err) {
		if own := verifyPlan(in.Stated, r); isInputError(own) {
			return nil, textfile.Blame(source.Input, own)
		}
		return nil, fmt.Errorf("network: its settings do not suit the input: %s", err.Error())
	} else if err != nil && in.Differs {
		return nil, fmt.Errorf("%w; the result has other settings than the input, so repeat the input flags of its search", err)
	} else if err != nil {
		return nil, err
	}
	// A guard band holds between neighbours, so a reserved range can come between a pair and lift theirs.
	if len(in.Stated.Guard.Pairs) > 0 && len(in.Solved.Reserved) > len(in.Stated.Reserved) {
		in.Stated.Modulation = in.Solved.Modulation
		if err := verifyPlan(in.Stated, r); err != nil {
			return nil, fmt.Errorf("%s; the plan relies on reserved slots that only the result holds, so give them with --reserve or --reserved if they are real", err.Error())
		}
	}
	var taken []string
	for _, setting := range in.Taken {
		taken = append(taken, setting.Words)
	}
	if proofFile != "" {
		meter.Stage("checking the proof")
		if err := verifyProof(in.Solved, r, proofFile); err != nil {
			return nil, err
		}
	}
	return display.Verdict(r, in.Stated.Capacity, taken, proofFile != ""), nil
}

// verifyPlan checks that a result's plan is feasible, whatever else the result says.
func verifyPlan(in *rsa.Instance, r *rsa.Result) error {
	plan := &rsa.Result{Objective: rsa.MinMax, K: r.K, KAuto: r.KAuto, Metric: r.Metric, Value: r.HighestSlot, Status: rsa.Stopped, Assignments: r.Assignments}
	if r.Objective == rsa.MinBlocking {
		plan.Objective, plan.Value, plan.Blocked, plan.MissingBackups = r.Objective, r.Value, r.Blocked, r.MissingBackups
	}
	return rsa.Verify(in, plan)
}
