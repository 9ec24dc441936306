package search

// longSize is the c from which the size of the space takes milliseconds to spell out.
const longSize = 10_000

// SpellAhead begins to spell out a long size of the space beside the search, so that
// the result does not have to wait for it.
func (t *Tally) SpellAhead() {
	if t.Model.Problem().HighPriority() >= longSize {
		go t.size()
	}
}
