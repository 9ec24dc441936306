package model

// Loops that the threads of one process share. The kernel starts no threads. Instead a task
// opens a loop and takes its steps one by one, and any thread whose turn it is may take some too.

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Team is the threads of one process. It is safe for concurrent use.
type Team struct {
	size atomic.Int32
	open atomic.Pointer[loop]

	mu   sync.Mutex
	bell chan struct{} // closed when the next loop opens; nil if nobody listens
}

type loop struct {
	steps        int32
	step         func(n int) (work int)
	taken, ended atomic.Int32
	done         chan struct{}
}

// Join counts one more thread.
func (t *Team) Join() { t.size.Add(1) }

// Wanted reports whether a loop has steps that nobody has taken.
func (t *Team) Wanted() bool {
	l := t.open.Load()
	return l != nil && l.taken.Load() < l.steps
}

// Call returns a channel that is closed once help is, or has been, [Team.Wanted].
func (t *Team) Call() <-chan struct{} {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.Wanted() {
		now := make(chan struct{})
		close(now)
		return now
	}
	if t.bell == nil {
		t.bell = make(chan struct{})
	}
	return t.bell
}

// Help takes steps for about budget, or until none comes, and returns the work done.
func (t *Team) Help(budget int) (work int) {
	for work < budget && soon(t.Wanted) {
		if l := t.open.Load(); l != nil {
			more, _ := l.take()
			work += more
		}
	}
	return work
}

// soon reports whether something comes true within about the time that it takes to wake a thread.
func soon(holds func() bool) bool {
	for range 1000 {
		if holds() {
			return true
		}
		runtime.Gosched()
	}
	return false
}

func (l *loop) take() (work int, taken bool) {
	n := l.taken.Add(1) - 1
	if n >= l.steps {
		return 0, false
	}
	work = l.step(int(n))
	if l.ended.Add(1) == l.steps {
		close(l.done)
	}
	return work, true
}

// Share lets a team help with the task's loops. Only one of its tasks may do so.
func (p *Pace) Share(t *Team) { p.team = t }

// Hands returns the number of threads that may work on a loop.
func (p *Pace) Hands() int {
	if p.team == nil {
		return 1
	}
	return max(1, int(p.team.size.Load()))
}

// Each calls step for each number below steps, in any order and on any thread, and returns their
// work when all have ended. A step returns its work, and must not use the pace.
func (p *Pace) Each(steps int, step func(n int) (work int)) (total int) {
	if steps < 2 || p.Hands() == 1 {
		for n := range steps {
			work := step(n)
			total += work
			p.Spend(work)
		}
		return total
	}
	var sum atomic.Int64
	t, l := p.team, &loop{steps: int32(steps), done: make(chan struct{}), step: func(n int) int {
		work := step(n)
		sum.Add(int64(work))
		return work
	}}
	t.mu.Lock()
	t.open.Store(l)
	if t.bell != nil {
		close(t.bell)
		t.bell = nil
	}
	t.mu.Unlock()
	defer t.open.Store(nil)
	for work, taken := l.take(); taken; work, taken = l.take() {
		total += work
		p.Spend(work)
	}
	if !soon(func() bool { return l.ended.Load() == l.steps }) {
		<-l.done
	}
	p.helped += int(sum.Load()) - total
	return int(sum.Load())
}

// Shared returns [Pace.Spent] and the work of all who have helped.
func (p *Pace) Shared() int { return p.spent + p.helped }

// EachRun is [Pace.Each] over the runs [from, to) of some length that make up [0, n).
func (p *Pace) EachRun(n, length int, step func(from, to int) (work int)) (total int) {
	return p.Each((n+length-1)/length, func(k int) int { return step(k*length, min(n, (k+1)*length)) })
}

// A Stock lends scratch memory to the steps of loops. It is safe for concurrent use.
type Stock[T any] struct {
	New func() *T

	mu   sync.Mutex
	free []*T
}

// Get returns one that nobody else has.
func (s *Stock[T]) Get() *T {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.free) == 0 {
		return s.New()
	}
	last := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	return last
}

// Put takes one back.
func (s *Stock[T]) Put(lent *T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.free = append(s.free, lent)
}
