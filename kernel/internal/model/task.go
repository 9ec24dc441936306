package model

import (
	"context"
	"iter"
	"runtime"
)

// A Task is a long piece of work, written straight through and run a turn at a time.
// It is a coroutine: it runs only within [Task.Run], on the caller's thread.
type Task struct {
	pace *Pace
	next func() (struct{}, bool)
	stop func()
	done bool
}

// A Pace counts a task's work, and pauses it when its turn is spent.
type Pace struct {
	spent, until int
	pause        func(struct{}) bool
	team         *Team // nil if nobody helps
	helped       int   // the work of those who have
}

// abandoned unwinds a task that will not be run again.
type abandoned struct{}

// NewTask returns a task that has not begun. One that is dropped unfinished is
// cleared away, so long as work does not itself refer to it.
func NewTask(work func(*Pace)) *Task {
	pace := new(Pace)
	t := &Task{pace: pace}
	t.next, t.stop = iter.Pull(func(pause func(struct{}) bool) {
		defer func() {
			if fault := recover(); fault != nil && fault != (abandoned{}) {
				panic(fault)
			}
		}()
		pace.pause = pause
		work(pace)
	})
	runtime.AddCleanup(t, func(stop func()) { stop() }, t.stop)
	return t
}

// Run goes on with the task for about budget, and returns the work done.
func (t *Task) Run(budget int) int {
	before := t.pace.spent
	t.pace.until = before + budget
	_, paused := t.next()
	t.done = !paused
	return t.pace.spent - before
}

// Done reports whether the task has ended.
func (t *Task) Done() bool { return t.done }

// Finish runs the task until it ends or ctx does, and then abandons it.
func (t *Task) Finish(ctx context.Context) {
	for !t.done && ctx.Err() == nil {
		t.Run(TurnWork)
	}
	t.Stop()
}

// Stop abandons the task.
func (t *Task) Stop() { t.stop() }

// Spend counts work.
func (p *Pace) Spend(work int) {
	if p.spent += work; p.spent >= p.until {
		p.endTurn()
	}
}

// Rest spends what is left of the turn.
func (p *Pace) Rest() { p.Spend(max(p.until-p.spent, 1)) }

func (p *Pace) endTurn() {
	if !p.pause(struct{}{}) {
		panic(abandoned{})
	}
}

// Spent returns all the work counted so far.
func (p *Pace) Spent() int { return p.spent }
