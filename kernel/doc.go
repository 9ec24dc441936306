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
// Turns count work, not time, so one thread repeats itself exactly. Where there are several,
// they spend some of their turns on the loops of the one that solves the relaxation.
//
// This package shares out the turns, by the table in schedule.go. The work is done by three
// engines below it, which cannot see each other: exact, bound and improve. In a search by any
// means, the threads of one Best race on one plan, or take parts of it if it is very large; a
// [Dealer] and [Hand]s hand those out across processes.
package kernel
