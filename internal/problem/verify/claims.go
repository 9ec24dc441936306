package verify

// The verifier's check of what a result claims beyond its plan: the bound, the fit,
// the status, and the history that led to them.

import (
	"cmp"
	"errors"
	"fmt"

	"symfree/internal/problem/schema"
)

func (p checker) checkBound(r *schema.Result) error {
	switch {
	case r.LowerBound > r.Value:
		return fmt.Errorf("lower_bound, %d, is above the value, %d", r.LowerBound, r.Value)
	case r.LowerBound < 0:
		return fmt.Errorf("lower_bound is %d, and no value is below 0", r.LowerBound)
	}
	if r.Certificate != nil {
		if err := p.checkCertificate(r.Certificate); err != nil {
			return err
		}
	}
	return cmp.Or(checkScope(r), p.checkProof(r))
}

func checkScope(r *schema.Result) error {
	switch r.BoundScope {
	case schema.ScopeAnyRoute:
		if !r.KAuto {
			return errors.New("the bound claims any route, but k is not auto")
		}
	case schema.ScopeCandidates:
		if r.KAuto {
			return errors.New("the bound claims the candidate paths, but with k auto they are not defined")
		}
	case "":
	default:
		return fmt.Errorf("bound_scope %q is unknown", r.BoundScope)
	}
	return nil
}

func (p checker) checkProof(r *schema.Result) error {
	switch r.BoundProof {
	case schema.ProofWeights, schema.ProofPacking:
		if r.LowerBound > r.Certificate.Highest() || r.BoundProof == schema.ProofWeights && r.LowerBound > 0 && r.LowerBound > r.Certificate.Bound ||
			r.BoundProof == schema.ProofPacking && (r.Certificate == nil || r.Certificate.Packing == nil) {
			return fmt.Errorf("lower_bound is %d, but the certificate does not prove it", r.LowerBound)
		}
	case schema.ProofExhaustion:
		if !whole(r.Space) || r.C < p.ConnectionsOf(p.Free) {
			return errors.New("the bound rests on exhaustion, but the whole space is not covered")
		}
	case schema.ProofRouting:
	case schema.ProofZero:
		if r.LowerBound > 0 {
			return fmt.Errorf("lower_bound is %d, but its proof is for 0", r.LowerBound)
		}
		return nil
	case "":
		return nil
	default:
		return fmt.Errorf("bound_proof %q is unknown", r.BoundProof)
	}
	if p.Params.Objective == schema.MinFrag {
		return fmt.Errorf("bound_proof %q bounds the highest slot, and the objective is %s", r.BoundProof, r.Objective)
	}
	return nil
}

func (p checker) checkFit(r *schema.Result, highest int) error {
	f, capacity := r.Fit, p.Instance.Capacity
	switch {
	case f == nil:
		return nil
	case p.Params.Objective == schema.MinBlocking:
		return errors.New("fit is given, and min-blocking has none")
	case f.Capacity < 1:
		return fmt.Errorf("fit.capacity is %d, and must be at least 1", f.Capacity)
	case r.Network != nil && f.Capacity != r.Network.Capacity:
		return fmt.Errorf("fit.capacity is %d, and network.capacity %d", f.Capacity, r.Network.Capacity)
	case f.Fits != (highest <= f.Capacity):
		return fmt.Errorf("fit disagrees with the plan's highest slot, %d", highest)
	case f.Fits && capacity > 0 && highest > capacity:
		return fmt.Errorf("the plan is said to fit, but it needs %d slots and the instance's capacity is %d, not %d", highest, capacity, f.Capacity)
	case p.Params.Objective == schema.MinMax && f.Needed != r.LowerBound:
		return fmt.Errorf("fit.needed is %d, and the lower bound %d", f.Needed, r.LowerBound)
	case p.Params.Objective != schema.MinMax && (f.Needed < 0 || f.Needed > r.Certificate.Highest()):
		return fmt.Errorf("fit.needed is %d, but the certificate does not prove it", f.Needed)
	case f.Impossible != (f.Needed > f.Capacity):
		return fmt.Errorf("fit.impossible is %t, with %d slots needed and a capacity of %d", f.Impossible, f.Needed, f.Capacity)
	}
	return nil
}

func checkStatus(r *schema.Result) error {
	switch {
	case r.Status != schema.Optimal && r.Status != schema.Complete && r.Status != schema.Stopped:
		return fmt.Errorf("status %q is unknown", r.Status)
	case (r.Status == schema.Optimal) != (r.LowerBound == r.Value):
		return fmt.Errorf("status is %s, with value %d and lower_bound %d", r.Status, r.Value, r.LowerBound)
	case r.Status == schema.Complete && !whole(r.Space):
		return errors.New("status is complete, but part of the space is not covered")
	case r.Status == schema.Stopped && whole(r.Space) && !r.KAuto: // with k auto, the space can grow
		return errors.New("status is stopped, but the whole space is covered")
	}
	return nil
}

// checkHistory makes sure that the history leads to the result, by gains alone.
func checkHistory(r *schema.Result) error {
	if r.Seconds < 0 {
		return fmt.Errorf("seconds is %v", r.Seconds)
	}
	if g := r.Gains; g != nil {
		if want := schema.GainsOf(r.History, r.Seconds); r.History != nil && (g.Recent != want.Recent || g.Latest != want.Latest) {
			return fmt.Errorf("the history shows a recent gain of %d, the latest at %v seconds; gains has %d and %v", want.Recent, want.Latest, g.Recent, g.Latest)
		}
		if s := g.Sharing; min(s.Merged, s.Overtaken, int64(s.Threads), int64(s.SideBySide)-1) < 0 || s.Merged+s.Overtaken > s.Parts {
			return errors.New("the counts of gains.sharing are negative, or do not add up")
		}
	}
	// Under a capacity, min-frag gives up fragments to come closer to fitting.
	falling := r.Objective == schema.MinMax || r.Fit == nil
	next := schema.Moment{Seconds: r.Seconds, Value: r.Value, LowerBound: r.LowerBound}
	for i := len(r.History) - 1; i >= 0; i-- {
		m, fault := r.History[i], ""
		switch {
		case i == len(r.History)-1 && (m.Value != r.Value || m.LowerBound != r.LowerBound):
			fault = "it is the last, and its value and bound are not the result's"
		case m.Seconds < 0 || m.Seconds > next.Seconds:
			fault = fmt.Sprintf("its time is not from 0 to the %v seconds of what follows", next.Seconds)
		case m.LowerBound < 0 || m.LowerBound > next.LowerBound:
			fault = fmt.Sprintf("its bound is not from 0 to the %d that follows", next.LowerBound)
		case m.Value < r.LowerBound || falling && m.Value < next.Value:
			fault = fmt.Sprintf("its value, %d, is below what follows", m.Value)
		}
		if fault != "" {
			return fmt.Errorf("history, entry %d: %s", i+1, fault)
		}
		next = m
	}
	return nil
}
