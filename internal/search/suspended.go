package search

import "time"

// Discount takes a spell for which the search was suspended out of its elapsed time.
func (t *Tally) Discount(spell time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.began = t.began.Add(spell)
}
