package verify

// The entry points, and the check of a result's figures. A field that another
// program may leave out is checked where it is given.

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"symfree/internal/problem/schema"
)

// A checker is the verifier's view of a problem.
type checker struct {
	*schema.Problem
	g *schema.Network
}

func of(p *schema.Problem) checker { return checker{p, p.Network()} }

// Fresh returns the first fault of a result that a search of this very problem has just made. It passes
// over the result's copy of the network and the course of its search.
func Fresh(p *schema.Problem, r *schema.Result) error { return of(p).verify(r, nil) }

// Stored returns the first fault of any result.
func Stored(posed *schema.Problem, r *schema.Result) error {
	p := of(posed)
	if err := p.verify(r, r.Network); err != nil {
		return err
	}
	return cmp.Or(checkHistory(r), p.refute(r))
}

// Blocks measures a plan that has a block for each demand, in their order, or returns its first fault.
// It takes each block's path and width as given. A draft measures [schema.NoPlan].
func Blocks(posed *schema.Problem, blocks []schema.Block) (highest, value int, err error) {
	p := of(posed)
	for c, legs := range p.FreeConnections {
		if len(legs) == 2 && (blocks[legs[0]].Slots == 0) != (blocks[legs[1]].Slots == 0) {
			return 0, 0, fmt.Errorf("connection %q: only one of its two paths is carried", c.ID)
		}
	}
	if err := p.checkDisjoint(blocks); err != nil {
		return 0, 0, err
	}
	highest, value, err = p.score(blocks)
	for n := 0; err == nil && n < p.Free; n++ {
		c, b := p.Connection(n), &blocks[n]
		switch fault := schema.Misplaced(c.Connection, b.First, b.Slots); {
		case fault == nil || b.Slots == 0:
		case schema.OnGrid(c.Connection, b.First) && p.Params.Objective != schema.MinBlocking:
			highest, value = schema.NoPlan, schema.NoPlan
		default:
			err = fmt.Errorf("connection %q: %w", c.ID, fault)
		}
	}
	return highest, value, err
}

// Pins makes sure that the blocks of the pinned demands are a feasible plan by themselves.
func Pins(posed *schema.Problem, blocks []schema.Block) error {
	p := of(posed)
	if err := p.checkDisjoint(p.pins()); err != nil {
		return err
	}
	_, _, err := p.newLayout().measure(blocks)
	return err
}

// verify names a fault of the plan before any other, and a difference of networks
// before the figures that it would upset.
func (p checker) verify(r *schema.Result, network *schema.Instance) error {
	splb := schema.Beside(p.Problem, func() int { return p.Busiest(0) })
	claims := schema.Beside(p.Problem, func() error { return cmp.Or(p.checkSpace(r), p.checkBound(r)) })
	defer func() { _, _ = splb(), claims() }() // neither may outlive the call
	blocks, err := p.layResult(r)
	if err != nil {
		return err
	}
	highest, value, err := p.score(blocks)
	if err = cmp.Or(err, p.checkNetwork(network)); err != nil {
		return err
	}
	return cmp.Or(p.checkFigures(r, highest, value, splb()), claims(), p.checkFit(r, highest), checkStatus(r))
}

// full reports whether a result is one as symfree makes it, in which a zero
// means zero. In any other, it may stand for a field that was left out.
func full(r *schema.Result) bool { return r.Network != nil }

func (p checker) checkFigures(r *schema.Result, highest, value, splb int) error {
	if !p.firstRoutesKnown() {
		splb = r.SPLB
	}
	switch {
	case value != r.Value:
		return fmt.Errorf("the plan's value is %d, not %d", value, r.Value)
	case r.HighestSlot != highest && (r.HighestSlot != 0 || full(r)):
		return fmt.Errorf("the plan's highest slot is %d, not %d", highest, r.HighestSlot)
	case r.Offered != 0 && (p.Params.Objective != schema.MinBlocking || r.Offered != p.Offered()):
		return fmt.Errorf("offered is %d; it goes with min-blocking, and is then %d", r.Offered, p.Offered())
	case r.SPLB != splb && (r.SPLB != 0 || full(r)):
		return fmt.Errorf("splb is %d, not %d", splb, r.SPLB)
	case r.H != nil && p.Params.Objective != schema.MinMax:
		return errors.New("h is given, and only min-max has one")
	case r.H != nil && !roundsTo(schema.RelativeToSPLB(value, splb), *r.H, 3):
		return fmt.Errorf("h is %v, not %v", schema.RelativeToSPLB(value, splb), *r.H)
	}
	return nil
}

// firstRoutesKnown reports whether every demand is sure to have had the same first
// route in the search. With AutoK, one whose shortest path is out of reach may not:
// a result does not say from how many paths its search began.
func (p checker) firstRoutesKnown() bool {
	for i, d := range p.Demands {
		if schema.Rank(d.Routes[0]) > 0 && p.Open(i) {
			return false
		}
	}
	return true
}

// roundsTo reports whether stated is exact, rounded to at least so many decimals.
func roundsTo(exact, stated float64, decimals int) bool {
	unit := math.Pow10(-decimals)
	for unit > 1e-6 && math.Abs(math.Remainder(stated, unit)) > 1e-9 {
		unit /= 10
	}
	return math.Abs(exact-stated) <= unit/2+1e-9
}
