package search

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
	"symfree/rsa"
)

// CheckBound checks a bound from another process as far as can be done without
// searching: its weights, and that a plan known to be feasible does not refute it.
func CheckBound(p *rsa.Problem, b rsa.Bound, feasible *rsa.Plan) error {
	if err := checkForm(p, b, feasible); err != nil {
		return err
	}
	proved := b.Highest
	switch b.Proof {
	case rsa.ProofWeights:
		proved = verify.Bound((*schema.Problem)(p), &schema.Packing{Links: b.Weights, Unit: 1}, b.Highest)
	case rsa.ProofPacking:
		proved = verify.Bound((*schema.Problem)(p), (*schema.Packing)(b.Packing), b.Highest)
	default:
	}
	if proved < b.Highest {
		return fmt.Errorf("the weights prove %d, not %d", proved, b.Highest)
	}
	return nil
}

// byWeights reports whether a bound has a certificate, which takes long to check on a large problem.
func byWeights(b rsa.Bound) bool { return b.Proof == rsa.ProofWeights || b.Proof == rsa.ProofPacking }

// checkForm is CheckBound without working out what the weights prove.
func checkForm(p *rsa.Problem, b rsa.Bound, feasible *rsa.Plan) error {
	switch {
	case b.Highest < 0 || b.Highest > p.Bounded(feasible):
		return fmt.Errorf("a bound of %d is refuted by a plan of %d", b.Highest, p.Bounded(feasible))
	case !b.HoldsFor(p):
		return errors.New("the bound holds for the candidate paths alone")
	case !slices.Contains([]rsa.Proof{rsa.ProofWeights, rsa.ProofPacking, rsa.ProofRouting, rsa.ProofExhaustion}, b.Proof):
		return fmt.Errorf("the proof %q is unknown", b.Proof)
	case b.Proof == rsa.ProofPacking && b.Packing == nil:
		return errors.New("the bound lacks its packing")
	}
	links := &rsa.Packing{Links: b.Weights, Unit: 1}
	if err := cmp.Or(links.Validate(p), cmp.Or(b.Packing, links).Validate(p)); err != nil {
		return fmt.Errorf("the bound's weights: %w", err)
	}
	return nil
}
