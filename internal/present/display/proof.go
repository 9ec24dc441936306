package display

import (
	"fmt"
	"time"

	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// leastShare is that of a tree below which no time is guessed from it.
const leastShare = 0.001

// proofFacts tell how far branch and bound is, and whether more threads would shorten it.
func proofFacts(r *rsa.Result) []Fact {
	if r.Gains == nil || r.Gains.Proving == nil {
		return nil
	}
	p, threads := r.Gains.Proving, max(r.Gains.Sharing.Threads, 1)
	var text string
	switch {
	case p.Fits:
		text = fmt.Sprintf("a routing fits at %d, so branch and bound can prove no more, with any time or threads; the gap lies in the packing", p.Bound)
	case p.Share < leastShare:
		text = fmt.Sprintf("hardly begun on the tree for a bound of %d; more threads or workers would share it, but it may be out of reach", p.Bound)
	default:
		// The share makes too little of the last subtrees, which are deep.
		left := time.Duration(min(max(max(p.TurnsLeft, p.Turns/4)/int64(threads), 1), 1e12)) * time.Millisecond
		text = fmt.Sprintf("about %.2g%% through the tree for a bound of %d; roughly %s or more to go on %s, which more threads or workers would shorten",
			min(100*p.Share, 99), p.Bound, words.Duration(left), words.Count(threads, "thread"))
	}
	return []Fact{{"proof", text}}
}
