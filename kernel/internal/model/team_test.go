package model

import (
	"context"
	"sync"
	"testing"
)

func TestEachStepOfALoopIsTakenOnce(t *testing.T) {
	const helpers, loops, steps = 3, 200, 20
	var team Team
	var running sync.WaitGroup
	ctx, stop := context.WithCancel(t.Context())
	team.Join()
	for range helpers {
		team.Join()
		running.Go(func() {
			for ctx.Err() == nil {
				select {
				case <-team.Call():
					team.Help(3)
				case <-ctx.Done():
				}
			}
		})
	}
	NewTask(func(pace *Pace) {
		pace.Share(&team)
		for range loops {
			var taken [steps]int
			var both sync.WaitGroup // the first two steps meet, so a helper must have been woken
			both.Add(2)
			work := pace.Each(steps, func(n int) int {
				if n < 2 {
					both.Done()
					both.Wait()
				}
				taken[n]++
				return 1
			})
			for n, times := range taken {
				if times != 1 || work != steps {
					t.Errorf("step %d was taken %d times, and the work is %d", n, times, work)
				}
			}
		}
		if pace.Shared() != loops*steps || pace.Spent() >= pace.Shared() {
			t.Errorf("the task's own work is %d, of %d", pace.Spent(), pace.Shared())
		}
	}).Finish(ctx)
	stop()
	running.Wait()
}

func TestALoopNeedsNoHelp(t *testing.T) {
	var team Team
	team.Join()
	team.Join()
	sum := 0
	task := NewTask(func(pace *Pace) {
		pace.Share(&team)
		pace.EachRun(10, 3, func(from, to int) int { sum += to - from; return TurnWork })
	})
	task.Run(TurnWork)
	if !team.Wanted() || sum != 3 {
		t.Fatalf("after a turn, %d of the numbers are done, and help is wanted: %v", sum, team.Wanted())
	}
	task.Finish(t.Context())
	if team.Wanted() || sum != 10 {
		t.Fatalf("in the end, %d of the numbers are done, and help is wanted: %v", sum, team.Wanted())
	}
}
