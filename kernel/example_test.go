package kernel_test

import (
	"fmt"

	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

// Ranges may be covered in any order, on any threads that share a Best.
func ExampleThread_Turn() {
	network, _ := rsa.BuiltinNetwork("nsfnet")
	instance, _ := rsa.Generate(network, rsa.Traffic{Mix: "uniform", Seed: 1})
	problem, _ := rsa.NewProblem(instance, rsa.Params{K: 7, C: 7})

	model := kernel.NewModel(problem)
	best, ledger := model.NewBest(nil), partition.NewLedger(model.Space().Size())
	for id, rest := range model.Space().All().Split(4) {
		thread := model.NewThread(best, uint64(id))
		for !rest.Empty() {
			if covered := thread.Turn(rest); !covered.Empty() {
				_ = ledger.Add(covered)
				rest.Lo = covered.Hi
			}
		}
	}
	plan, _ := best.Get()
	fmt.Println(plan.Value, ledger.Covered())
	// Output: 71 4150656720
}
