package tree

// Which claim to refute next.
//
// A tree proves nothing until it is closed, and grows steeply with its claim. So the claims climb
// from the bound in strides that make each tree a few times the last, as in iterative deepening.
// A tree that outgrows that has its claim lowered, which reopens nothing.
//
// The first decisions of a tree matter most, and are made when least is known of branching. Many
// threads make hundreds of them at once. So a young tree is planted again each time that its work has
// trebled, with all that has been learnt, and is then often a tenth of the size.

const (
	// smallWork is that of a tree which costs too little to matter: 25 turns.
	smallWork = 25_000_000
	// The stride doubles if a tree took less than slowGrowth times the work of the last. It is
	// halved when one takes wildGrowth times that work, and is not half done.
	slowGrowth, wildGrowth = 4, 16
	// A tree is first planted again after firstRestart, or the work of the last. It is never after lastRestart: 200 and 100,000 turns.
	firstRestart, lastRestart, restartGrowth = 200_000_000, 100_000_000_000, 3
)

// A ladder holds the state of the climb.
type ladder struct {
	Stride   int32 // in steps between possible values
	Work     int64 // on the tree at hand, in all its plantings
	LastWork int64 // on the one before it
	Retreats int64 // of the tree at hand
}

// The first stride is at most these shares of the gap and of the bound. An early plan may be far too high.
const gapStrides, boundStrides = 4, 100

// aim returns the bound to prove next: above the one that is known, and at most the ceiling.
func (l *ladder) aim(bound, ceiling, step int32) int32 {
	gap := (int64(ceiling-bound) + int64(step) - 1) / int64(step)
	if l.Stride <= 0 {
		l.Stride = int32(max(1, min(gap/gapStrides, int64(bound/step)/boundStrides)))
	}
	if stride := int64(l.Stride); gap > stride+stride/2 {
		return bound + l.Stride*step
	}
	l.Stride = int32(gap)
	return ceiling
}

// spend takes note of work on the tree at hand, and reports whether it is time to plant that again.
func (l *ladder) spend(work int64) (restart bool) {
	next := max(firstRestart, l.LastWork)
	for next <= min(l.Work, lastRestart) {
		next *= restartGrowth
	}
	l.Work += work
	return next <= min(l.Work, lastRestart)
}

// climb takes note that the tree at hand is closed.
func (l *ladder) climb() {
	if l.Retreats == 0 && l.Work < max(slowGrowth*l.LastWork, smallWork) {
		l.Stride = min(l.Stride, 1<<29) * 2
	}
	l.LastWork = l.Work
}

// overdue reports whether the tree at hand has taken too long for its stride.
func (l *ladder) overdue() bool {
	return l.Stride > 1 && l.Work > (l.Retreats+1)*wildGrowth*max(l.LastWork, smallWork)
}

func (l *ladder) retreat() { l.Stride, l.Retreats = l.Stride/2, l.Retreats+1 }
