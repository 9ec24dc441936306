package search

import (
	"cmp"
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
	// Weights that the bound does not rest on need only be well formed.
	links := &rsa.Packing{Links: b.Weights, Unit: 1}
	proof, ok := map[rsa.Proof]*rsa.Packing{rsa.ProofWeights: links, rsa.ProofPacking: b.Packing, rsa.ProofRouting: nil, rsa.ProofExhaustion: nil}[b.Proof]
	if !ok || b.Proof == rsa.ProofPacking && proof == nil {
		return fmt.Errorf("the proof %q is unknown, or lacks its weights", b.Proof)
	}
	for _, k := range []*rsa.Packing{links, cmp.Or(b.Packing, links)} {
		if err := k.Validate(p); err != nil {
			return fmt.Errorf("the bound's weights: %w", err)
		}
	}
	if proof != nil {
		if proved, _ := p.PackingBound(proof); proved < b.Highest {
			return fmt.Errorf("the weights prove %d, not %d", proved, b.Highest)
		}
	}
	return nil
}
