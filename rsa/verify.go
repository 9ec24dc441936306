package rsa

import (
	"errors"
	"fmt"
	"io"

	"symfree/internal/problem/verify"
)

// Verify returns the first fault of a result, or nil. It checks the plan, and every
// figure and claim that can be checked without searching again. A fault of the
// instance itself is an [InputError]; a fault of the result is not.
func Verify(in *Instance, r *Result) error {
	p, err := problemOf(in, r)
	if err != nil {
		return err
	}
	return verify.Stored(p.posed(), r)
}

// VerifyProof returns nil if a proof file, or else the certificate, proves the lower bound of a
// result that has passed [Verify]. It does not search. A file with any fault is refused.
func VerifyProof(in *Instance, r *Result, proof io.Reader) error {
	p, err := problemOf(in, r)
	if err != nil {
		return err
	}
	return verify.Proof(p.posed(), proof, r.LowerBound, r.Certificate.Highest())
}

// problemOf returns the problem that a result answers.
func problemOf(in *Instance, r *Result) (*Problem, error) {
	params := Params{K: r.K, AutoK: r.KAuto, Objective: r.Objective, Metric: r.Metric, Priority: r.Priority}
	if r.KAuto {
		params.K = min(r.K, MaxK)
	}
	if err := params.Validate(); err != nil {
		return nil, errors.New(err.Error())
	}
	p, err := NewProblem(in, params)
	if err != nil {
		if _, alone := NewProblem(in, Params{K: params.K, AutoK: params.AutoK}); alone == nil {
			return nil, fmt.Errorf("its objective, metric or priority does not suit the instance: %s", err.Error())
		}
	}
	return p, err
}

// Verify is the package's [Verify] for a result that a search of this very problem
// has just made. It does not find the paths again, and passes over the result's
// copy of the network and the course of its search.
func (p *Problem) Verify(r *Result) error { return verify.Fresh(p.posed(), r) }
