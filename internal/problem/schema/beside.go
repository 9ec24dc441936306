package schema

import "sync"

// manyDemands is where a pass over all routes takes far longer than waking another CPU.
const manyDemands = 10_000

// Beside returns a function that gives the outcome of work. On a large problem the work
// begins at once on another goroutine, as a user may be waiting after Ctrl-C.
func Beside[T any](p *Problem, work func() T) func() T {
	outcome := sync.OnceValue(work)
	if len(p.Demands) >= manyDemands {
		go outcome()
	}
	return outcome
}
