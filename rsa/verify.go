package rsa

// The verifier's entry points, and its check of the plan. A field that another
// program may leave out is checked where it is given.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Verify returns the first fault of a result, or nil. It checks the plan, and every
// figure and claim that can be checked without searching again. A fault of the
// instance itself is an [InputError]; a fault of the result is not.
func Verify(in *Instance, r *Result) error {
	params := Params{K: r.K, AutoK: r.KAuto, Objective: r.Objective, Metric: r.Metric, Priority: r.Priority}
	if r.KAuto {
		params.K = min(r.K, MaxK)
	}
	if err := params.Validate(); err != nil {
		return errors.New(err.Error())
	}
	p, err := NewProblem(in, params)
	if err != nil {
		if _, alone := NewProblem(in, Params{K: params.K, AutoK: params.AutoK}); alone == nil {
			return fmt.Errorf("its objective, metric or priority does not suit the instance: %s", err.Error())
		}
		return err
	}
	if err := p.verify(r, p.checkNetwork); err != nil {
		return err
	}
	return cmp.Or(r.checkHistory(), p.refute(r))
}

// Verify is the package's [Verify] for a result that a search of this very problem
// has just made. It does not find the paths again, and passes over the result's
// copy of the network and the course of its search.
func (p *Problem) Verify(r *Result) error { return p.verify(r, func(*Instance) error { return nil }) }

// verify names a fault of the plan before any other, and a difference of networks
// before the figures that it would upset.
func (p *Problem) verify(r *Result, checkNetwork func(*Instance) error) error {
	splb := beside(p, func() int { return p.busiest(0) })
	claims := beside(p, func() error { return cmp.Or(p.checkSpace(r), p.checkBound(r)) })
	defer func() { _, _ = splb(), claims() }() // neither may outlive the call
	s, err := p.layResult(r)
	if err != nil {
		return err
	}
	highest, value, err := s.score()
	if err = cmp.Or(err, checkNetwork(r.Network)); err != nil {
		return err
	}
	return cmp.Or(p.checkFigures(r, highest, value, splb()), claims(), p.checkFit(r, highest), r.checkStatus())
}

func (p *Problem) length(links []int32) (sum length) {
	for _, l := range links {
		sum = sum.plus(p.g.step(l, p.Params.Metric))
	}
	return sum
}

// full reports whether a result is one as [Problem.Result] makes it, in which a zero
// means zero. In any other, it may stand for a field that was left out.
func (r *Result) full() bool { return r.Network != nil }

func (p *Problem) checkFigures(r *Result, highest, value, splb int) error {
	if !p.firstRoutesKnown() {
		splb = r.SPLB
	}
	switch {
	case value != r.Value:
		return fmt.Errorf("the plan's value is %d, not %d", value, r.Value)
	case r.HighestSlot != highest && (r.HighestSlot != 0 || r.full()):
		return fmt.Errorf("the plan's highest slot is %d, not %d", highest, r.HighestSlot)
	case r.Offered != 0 && (p.Params.Objective != MinBlocking || r.Offered != p.offered()):
		return fmt.Errorf("offered is %d; it goes with min-blocking, and is then %d", r.Offered, p.offered())
	case r.SPLB != splb && (r.SPLB != 0 || r.full()):
		return fmt.Errorf("splb is %d, not %d", splb, r.SPLB)
	case r.H != nil && p.Params.Objective != MinMax:
		return errors.New("h is given, and only min-max has one")
	case r.H != nil && !roundsTo(relativeToSPLB(value, splb), *r.H, 3):
		return fmt.Errorf("h is %v, not %v", relativeToSPLB(value, splb), *r.H)
	}
	return nil
}

// firstRoutesKnown reports whether every demand is sure to have had the same first
// route in the search. With AutoK, one whose shortest path is out of reach may not:
// a result does not say from how many paths its search began.
func (p *Problem) firstRoutesKnown() bool {
	for i, d := range p.Demands {
		if d.Routes[0].rank > 0 && p.open(i) {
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
