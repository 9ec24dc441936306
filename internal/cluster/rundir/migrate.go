package rundir

// The releases that wrote version 1 counted some paths twice, and so gave some connections too few candidates.

import (
	"fmt"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
	"symfree/internal/search"
	"symfree/rsa"
)

// recounted returns the connections whose candidates are not those of a checkpoint of version 1.
// With AutoK there are none, since the folder stores the routes.
func recounted(p *rsa.Problem) (ids []string) {
	if p.Params.AutoK {
		return nil
	}
	for _, c := range (*schema.Problem)(p).Connections() {
		if c.Recounted {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

// restorePlan takes up the plan of a checkpoint whose ranges and bound were for other candidates, and reports whether it could.
func restorePlan(plan *rsa.Plan, t *search.Tally, ids []string, warn func(string)) bool {
	cause := fmt.Sprintf("the release that wrote its checkpoint missed candidate paths of %s", words.Some(ids))
	_, bound := t.Best.Get()
	if err := t.Restore(search.Snapshot{Plan: plan, Bound: bound}, warn); err != nil {
		warn(cause + "; its plan is for other candidates, so the search starts afresh")
		return false
	}
	warn(cause + "; its plan is kept, but its bound and what it had covered do not hold, so the search starts again")
	return true
}
