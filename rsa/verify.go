package rsa

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// Verify returns the first fault of a result, or nil. It checks the plan, its
// value, the certificate, and that status and bound agree with them. A fault of
// the instance itself is an [InputError]; a fault of the result is not.
func Verify(in *Instance, r *Result) error {
	params := Params{K: r.K, AutoK: r.KAuto, Objective: r.Objective, Metric: r.Metric}
	if r.KAuto {
		params.K = min(r.K, MaxK)
	}
	if err := params.Validate(); err != nil {
		return errors.New(err.Error())
	}
	p, err := NewProblem(in, params)
	if err != nil {
		return err
	}
	return p.Verify(r)
}

// Verify is the package's [Verify] for a result of this very problem, whose
// paths need not be found again.
func (p *Problem) Verify(r *Result) error {
	s := p.newLayout()
	err := p.eachAssignment(r, func(i int, a *Assignment, links []int32) error {
		s.add(i, Route{Links: links, Slots: a.Slots}, a.FirstSlot)
		return p.checkAssignment(i, a, links)
	})
	if err != nil {
		return err
	}
	highest, value, err := s.measure()
	if err != nil {
		return err
	}
	if p.Params.Objective == MinMax {
		value = highest
	}
	if value != r.Value {
		return fmt.Errorf("the plan's value is %d, not %d", value, r.Value)
	}
	if r.HighestSlot != 0 && r.HighestSlot != highest {
		return fmt.Errorf("the plan's highest slot is %d, not %d", highest, r.HighestSlot)
	}
	if f := r.Fit; f != nil && (f.Fits != (highest <= f.Capacity) || f.Impossible != (f.Needed > f.Capacity) || f.Needed > highest) {
		return fmt.Errorf("fit disagrees with the plan's highest slot, %d", highest)
	}
	if splb := p.busiest(0); r.SPLB != 0 && r.SPLB != splb {
		return fmt.Errorf("splb is %d, not %d", splb, r.SPLB)
	}
	if r.H != nil && r.SPLB != 0 && p.Params.Objective == MinMax && math.Abs(*r.H-relativeToSPLB(value, r.SPLB)) > 1e-3 {
		return fmt.Errorf("h is %v, not %v", relativeToSPLB(value, r.SPLB), *r.H)
	}
	if err := p.checkBound(r); err != nil {
		return err
	}
	return r.checkStatus()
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
	// Another program may break ties between equally short paths its own way.
	if p.open(i) || len(c.Paths) == 0 && c.Pin == nil && !p.length(d.Routes[len(d.Routes)-1].Links).less(p.length(links)) {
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
	case want == 0:
		return fmt.Errorf("its path is not among its %d candidate paths", len(d.Routes))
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

func (p *Problem) checkBound(r *Result) error {
	if r.LowerBound > r.Value {
		return fmt.Errorf("lower_bound, %d, is above the value, %d", r.LowerBound, r.Value)
	}
	if r.BoundScope == ScopeAnyRoute && !r.KAuto {
		return errors.New("the bound claims any route, but k is not auto")
	}
	proved := 0
	if r.Certificate != nil {
		var err error
		if proved, err = p.checkCertificate(r.Certificate); err != nil {
			return err
		}
	}
	switch r.BoundProof {
	case ProofWeights:
		if r.Objective != MinMax || r.LowerBound > proved {
			return fmt.Errorf("lower_bound is %d, but the certificate does not prove it", r.LowerBound)
		}
	case ProofZero:
		if r.LowerBound > 0 {
			return fmt.Errorf("lower_bound is %d, but its proof is for 0", r.LowerBound)
		}
	case ProofExhaustion:
		if r.Space.Covered != r.Space.Size || r.C < p.Free {
			return errors.New("the bound rests on exhaustion, but the whole space is not covered")
		}
	case ProofRouting, "":
	default:
		return fmt.Errorf("bound_proof %q is unknown", r.BoundProof)
	}
	return nil
}

func (r *Result) checkStatus() error {
	switch {
	case r.Status != Optimal && r.Status != Complete && r.Status != Stopped:
		return fmt.Errorf("status %q is unknown", r.Status)
	case (r.Status == Optimal) != (r.LowerBound == r.Value):
		return fmt.Errorf("status is %s, with value %d and lower_bound %d", r.Status, r.Value, r.LowerBound)
	case r.Status == Complete && r.Space.Covered != r.Space.Size:
		return errors.New("status is complete, but part of the space is not covered")
	case r.Space.Searched == "" && r.Space.Pruned == "":
		return nil
	}
	searched, ok1 := new(big.Int).SetString(r.Space.Searched, 10)
	pruned, ok2 := new(big.Int).SetString(r.Space.Pruned, 10)
	if !ok1 || !ok2 || searched.Add(searched, pruned).String() != r.Space.Covered {
		return errors.New("searched and pruned do not add up to covered")
	}
	return nil
}
