package kernel

import (
	"testing"

	"symfree/internal/testkit"
	"symfree/partition"
	"symfree/rsa"
)

// A cluster counts turns for its budget, and to tell a slow worker from a fast one.
func TestATurnWithoutASubtreeGoesToOtherWork(t *testing.T) {
	m := NewOpenModel(testkit.Must(rsa.NewProblem(testkit.LongProof(), testkit.Blocking)))
	best := m.NewBest(nil)
	holder, dry := m.NewThread(best, 0), m.NewThread(best, 1)
	for holder.stake.prover == nil {
		holder.Turn(partition.Range{})
	}
	for turn := range 30 {
		before := dry.spent[packing]
		dry.Turn(partition.Range{})
		if dry.spent[packing] <= before {
			t.Fatalf("turn %d did nothing", turn)
		}
	}
	if dry.stake.prover == nil {
		t.Fatal("the thread never asked for a subtree")
	}
}
