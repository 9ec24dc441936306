package coordinator_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"symfree/coordinator"
	"symfree/rsa"
	"symfree/worker"
)

// A coordinator and a worker need only share a folder. They are usually separate processes.
func ExampleRun() {
	network, _ := rsa.BuiltinNetwork("nsfnet")
	instance, _ := rsa.Generate(network, rsa.Traffic{Mix: "low", Seed: 1})
	problem, _ := rsa.NewProblem(instance, rsa.Params{K: 3, C: 7})
	dir, _ := os.MkdirTemp("", "run")
	defer os.RemoveAll(dir)

	left := make(chan error)
	go func() { left <- worker.Run(context.Background(), worker.Config{Dir: dir}) }()
	result, err := coordinator.Run(context.Background(), problem, coordinator.Config{Dir: dir})
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println(result.Status, result.Space.Covered, <-left)
	// Output: complete 11022480 <nil>
}
