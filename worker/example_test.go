package worker_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"symfree/rsa"
	"symfree/worker"
)

// The paper's Algorithm 1 at k=7, c=7, and then the whole problem.
func ExampleSolve() {
	network, _ := rsa.BuiltinNetwork("nsfnet")
	instance, err := rsa.Generate(network, rsa.Traffic{Mix: "uniform", Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, params := range []rsa.Params{{K: 7, C: 7}, {K: 4, C: rsa.All}} {
		problem, err := rsa.NewProblem(instance, params)
		if err != nil {
			log.Fatal(err)
		}
		result, err := worker.Solve(context.Background(), problem, worker.Options{Limits: rsa.Limits{Time: time.Minute}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Value, result.Status)
	}
	// Output:
	// 71 complete
	// 57 optimal
}
