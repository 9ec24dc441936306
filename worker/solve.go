package worker

import (
	"context"
	"runtime"

	"symfree/internal/search"
	"symfree/rsa"
)

// Options tune [Solve]. The zero value searches on all CPUs until nothing is left
// to find, which with [rsa.All] may be never.
type Options struct {
	Threads int // default: all CPUs
	Limits  rsa.Limits
	// Start is an earlier result to go on from, which the answer will be no worse
	// than. It needs [rsa.All].
	Start *rsa.Result
	// ProofFile, if not empty, names a file to write for [rsa.VerifyProof].
	ProofFile string
	// Progress, if set, is called a few times a second.
	Progress func(rsa.Progress)
	// Log, if set, hears that the verifier refused the search's last plan, and the answer is an earlier one.
	Log func(string)
}

// Solve searches in this process and returns a verified result. When ctx ends or
// a limit is reached it returns the best plan so far, not an error. With AutoK it
// may add routes to the problem. If only the proof file fails or falls short, it returns both the result and an error.
func Solve(ctx context.Context, p *rsa.Problem, opts Options) (*rsa.Result, error) {
	tally, err := search.Prepare(ctx, p, opts.Start, opts.Limits.Time, opts.Progress)
	if err != nil {
		return nil, err
	}
	if opts.ProofFile != "" {
		spool, err := search.TempSpool(opts.ProofFile)
		if err != nil {
			return nil, err
		}
		defer spool.Close()
		tally.SpoolTo(spool)
	}
	if err := tally.Run(ctx, threadsOr(opts.Threads), opts.Limits, opts.Progress); err != nil {
		return nil, err
	}
	result, err := tally.Result()
	if refusal := tally.Refusal(); refusal != nil && opts.Log != nil {
		opts.Log(refusal.Error())
	}
	if err != nil || opts.ProofFile == "" {
		return result, err
	}
	return result, tally.WriteProof(opts.ProofFile, result)
}

func threadsOr(n int) int {
	if n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}
