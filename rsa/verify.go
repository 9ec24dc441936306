package rsa

// The verifier's entry points, and its check of the plan. A field that another
// program may leave out is checked where it is given.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"symfree/internal/phrase/words"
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
			return fmt.Errorf("its metric or priority does not suit the instance: %s", err.Error())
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
	s := p.newLayout()
	err := p.eachAssignment(r, func(i int, a *Assignment, links []int32) error {
		s.add(i, Route{Links: links, Slots: a.Slots}, a.FirstSlot)
		if err := p.checkAssignment(i, a, links); err != nil {
			return err
		}
		return cmp.Or(p.checkLabels(r, i, a, links), p.checkLowPriority(r, i, links))
	})
	if err != nil {
		return err
	}
	highest, value, err := s.measure()
	if err = cmp.Or(err, checkNetwork(r.Network)); err != nil {
		return err
	}
	if p.Params.Objective == MinMax {
		value = highest
	}
	return cmp.Or(p.checkFigures(r, highest, value, splb()), claims(), p.checkFit(r, highest), r.checkStatus())
}

// eachAssignment makes sure that a result holds each connection once, on a path
// of the network, and passes each to visit with its demand and links.
func (p *Problem) eachAssignment(r *Result, visit func(demand int, a *Assignment, links []int32) error) error {
	position, seen := p.positions(), make([]bool, len(p.Demands))
	for n := range r.Assignments {
		a := &r.Assignments[n]
		i, known := p.ids[a.ID]
		if !known {
			return fmt.Errorf("the plan holds %q, which is no connection of the instance", a.ID)
		}
		if seen[i] {
			return fmt.Errorf("the plan holds connection %q twice", a.ID)
		}
		seen[i] = true
		links, err := p.g.walk(&p.Instance.Connections[i], a.Path)
		if err == nil && (a.FirstSlot < 1 || a.FirstSlot > maxTotalSlots+MaxSlot) {
			err = fmt.Errorf("first_slot is %d; slots count from 1 to %d", a.FirstSlot, maxTotalSlots+MaxSlot)
		}
		if err == nil {
			err = visit(position[i], a, links)
		}
		if err != nil {
			return fmt.Errorf("connection %q: %w", a.ID, err)
		}
	}
	if i := slices.Index(seen, false); i >= 0 {
		return fmt.Errorf("the plan lacks connection %q", p.Instance.Connections[i].ID)
	}
	return nil
}

func (p *Problem) checkAssignment(i int, a *Assignment, links []int32) error {
	c, d := p.connection(i), &p.Demands[i]
	if c.Pin != nil && (a.FirstSlot != c.Pin.FirstSlot || !slices.Equal(a.Path, c.Pin.Path)) {
		return fmt.Errorf("it is pinned to slot %d on %q", c.Pin.FirstSlot, c.Pin.Path)
	}
	want := 0
	if p.open(i) {
		want = p.Instance.table().width(p.g, c, links)
	}
	for _, route := range d.Routes {
		if slices.Equal(route.Links, links) && want != a.Slots {
			want = route.Slots
		}
	}
	switch {
	case want == 0 && p.open(i):
		return errors.New("its path is beyond the modulation table's reach")
	case want == 0 && len(c.Paths) == 0 && p.length(links) == p.length(d.Routes[len(d.Routes)-1].Links):
		return fmt.Errorf("its path is not among its %s, as equally short paths rank by their nodes' names; a plan on other paths needs a higher k, or k_auto",
			words.Count(len(d.Routes), "candidate path"))
	case want == 0:
		return fmt.Errorf("its path is not among its %s", words.Count(len(d.Routes), "candidate path"))
	case want != a.Slots:
		return fmt.Errorf("it needs %d slots on this path, not %d", want, a.Slots)
	}
	return nil
}

func (p *Problem) length(links []int32) (sum length) {
	for _, l := range links {
		sum = sum.plus(p.g.step(l, p.Params.Metric))
	}
	return sum
}

// checkLabels checks what an assignment says besides its path and block.
func (p *Problem) checkLabels(r *Result, i int, a *Assignment, links []int32) error {
	c, level := p.connection(i), ""
	if c.Gbps > 0 && a.Modulation != "" {
		level = p.Instance.table().level(p.g, links).Name
	}
	switch km, known := p.g.km(links); {
	case a.Gbps != 0 && math.Abs(a.Gbps-c.Gbps) > 1e-9*c.Gbps:
		return fmt.Errorf("gbps is %v, not %v", c.Gbps, a.Gbps)
	case a.Km != nil && !known:
		return fmt.Errorf("km is %v, but the length of its path is unknown", *a.Km)
	case a.Km != nil && !roundsTo(km, *a.Km, 1):
		return fmt.Errorf("km is %v, not %v", km, *a.Km)
	case a.Modulation != level:
		return fmt.Errorf("modulation is %q, not %q", level, a.Modulation)
	case a.Pinned && c.Pin == nil:
		return errors.New("the result calls it pinned, and the instance does not pin it")
	case !a.Pinned && c.Pin != nil && r.full():
		return errors.New("the instance pins it, and the result does not call it pinned")
	}
	return nil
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
