package search

import (
	"errors"
	"fmt"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// ErrNoPlan is wrapped by the error of a search that ends with a draft ([rsa.NoPlan]).
var ErrNoPlan = errors.New("no plan keeps every block within its tuning ranges")

// noPlan says how sure that is, and whom the draft has no room for.
func (t *Tally) noPlan(draft *rsa.Plan, bound rsa.Bound) error {
	p := (*schema.Problem)(t.Model.Problem())
	var astray []string
	for i, d := range p.Demands[:p.Free] {
		c := p.Connection(i)
		if j := draft.Route[i]; j >= 0 && !schema.InTune(c.Connection, int(draft.FirstSlot[i]), d.Routes[j].Slots) && (astray == nil || astray[len(astray)-1] != c.ID) {
			astray = append(astray, c.ID)
		}
	}
	extent := "among those that the search has tried"
	switch {
	case bound.Highest == rsa.NoPlan && p.Params.AutoK:
		extent = "on any route"
	case bound.Highest == rsa.NoPlan:
		extent = "on the candidate paths"
	}
	return fmt.Errorf("%w, %s; first fit has no room for %s. With --objective min-blocking and --slots, the plan carries what fits", ErrNoPlan, extent, words.Some(astray))
}
