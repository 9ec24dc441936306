package tree

// Which claim to refute next.
//
// A tree proves nothing until it is closed, and grows steeply with its claim. So the claims climb
// from the bound in strides that make each tree a few times the last, as in iterative deepening.
// A tree that outgrows that has its claim lowered, which reopens nothing.

const (
	// smallWork is that of a tree which costs too little to matter: 25 turns.
	smallWork = 25_000_000
	// The stride doubles if a tree took less than slowGrowth times the work of the last. It is
	// halved when one takes wildGrowth times that work, and is not half done.
	slowGrowth, wildGrowth = 4, 16
)

// A ladder holds the state of the climb.
type ladder struct {
	Stride   int32 // in steps between possible values
	Work     int64 // on the tree at hand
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
