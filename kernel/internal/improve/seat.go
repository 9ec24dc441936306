package improve

// A thread's place among the others.

import "symfree/kernel/internal/model"

// A Table is where a thread gets parts and hands them back: a [Dealer], or the way to one.
type Table interface {
	// Deal returns a part, or nil. Then wait says whether one is about to come.
	Deal() (part *Part, wait bool)
	// Holds reports whether a part is still wanted.
	Holds(id uint64) bool
	// Return takes a part back, without its bands if it has not gained.
	Return(*Part)
}

// A Role sets a thread's search apart from the others'.
type Role int

// The roles, of which all but two threads have the last.
const (
	// Lead makes the first plans, and begins with short episodes.
	Lead Role = iota
	// Second begins with longer ones, which end far lower.
	Second
	// Spare does too, and varies the style from the start.
	Spare
)

// An Improver is a lowerer or a slider.
type Improver struct {
	task    *model.Task
	waiting *bool
}

// Improve works for about budget, and returns the work done.
func (w *Improver) Improve(budget int) int { return w.task.Run(budget) }

// Waiting reports whether the last turn ended early, to wait for a part or for the relaxation.
func (w *Improver) Waiting() bool { return *w.waiting }

// A seat is a thread's place at a table.
type seat struct {
	m       *model.Model
	best    *model.Best
	rng     *model.Random
	pace    *model.Pace
	table   Table // or nil
	role    Role
	next    *Part
	waiting *bool
}

// newImprover runs part on each part that is dealt, and else whole, which must end soon after [seat.dealt] says so.
func newImprover(s seat, start func(*seat) (part func(*Part) (gained bool), whole func())) *Improver {
	s.waiting = new(bool)
	return &Improver{waiting: s.waiting, task: model.NewTask(func(pace *model.Pace) {
		s.pace = pace
		for onPart, onWhole := start(&s); ; {
			if !s.dealt() {
				onWhole()
				continue
			}
			part := s.next
			if s.next = nil; !onPart(part) {
				part.Bands = nil
			}
			s.table.Return(part)
		}
	})}
}

// dealt reports whether the thread has a part to work on.
func (s *seat) dealt() bool {
	for wait := s.table != nil && !s.best.WantsBuild(); s.next == nil && wait; {
		if s.next, wait = s.table.Deal(); wait {
			s.rest()
		}
	}
	return s.next != nil
}

func (s *seat) rest() {
	*s.waiting = true
	s.pace.Rest()
	*s.waiting = false
}
