package kernel

import (
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// The relaxation is far below these optima, and the packer alone stays above them.
func TestPlanAndProofMeetUnderMinBlocking(t *testing.T) {
	for seed, capacity := range map[int64]int{1: 42, 2: 36, 3: 51} {
		in := testkit.Instance("nsfnet", "uniform", seed)
		in.Capacity = capacity
		plan, bound := search(t, testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinBlocking})), 5000)
		if plan.Value != bound.Highest || bound.Proof != rsa.ProofRouting {
			t.Errorf("seed %d: value %d, bound %d by %s", seed, plan.Value, bound.Highest, bound.Proof)
		}
	}
}
