package search

import (
	"errors"
	"fmt"

	"symfree/rsa"
)

// CheckBound checks a bound from another process as far as can be done without
// searching: its weights, and that a plan known to be feasible does not refute it.
func CheckBound(p *rsa.Problem, b rsa.Bound, feasible *rsa.Plan) error {
	if b.Highest < 0 || b.Highest > feasible.Highest {
		return fmt.Errorf("a bound of %d is refuted by a plan of %d slots", b.Highest, feasible.Highest)
	}
	if !b.HoldsFor(p) {
		return errors.New("the bound holds for the candidate paths alone")
	}
	if len(b.Weights) != len(p.Instance.Links) {
		return errors.New("the bound lacks a weight for each link")
	}
	total := int64(0)
	for _, w := range b.Weights {
		if w < 0 || w > rsa.MaxTotalWeight-total {
			return errors.New("the bound's weights are out of range")
		}
		total += w
	}
	switch b.Proof {
	case rsa.ProofWeights:
		if proved := p.WeightBound(b.Weights); proved < b.Highest {
			return fmt.Errorf("the weights prove %d, not %d", proved, b.Highest)
		}
	case rsa.ProofRouting, rsa.ProofExhaustion:
	default:
		return fmt.Errorf("the proof %q is unknown", b.Proof)
	}
	return nil
}
