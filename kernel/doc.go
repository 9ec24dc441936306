// Package kernel searches for plans. It does no I/O and starts no goroutines.
//
// A [Model] is a problem laid out for speed, and [Best] is the best plan and bound
// that its threads know. A [Thread] works in turns of about a millisecond. Each
// turn covers the start of an index range, or improves the plan, or raises the
// bound; the caller may stop, split the range or hand it on between any two:
//
//	model := kernel.NewModel(problem)
//	best := model.NewBest(nil)
//	thread := model.NewThread(best, 0)
//	for rest := model.Space().All(); !rest.Empty(); {
//		rest.Lo = thread.Turn(rest).Hi
//	}
//
// Turns count work, not time, so one thread repeats itself exactly.
//
// The exact search is in cover.go, with its pruning rules in routing.go and
// order.go. Bounds come from relax.go and prove.go. Good plans come from
// probe.go for a numeric c, and else from build.go, pack.go and slide.go.
package kernel
