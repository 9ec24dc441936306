package rsa

import (
	"errors"
	"fmt"
	"slices"
)

// A Plan gives each entry of [Problem].Demands a route and a first slot. It is
// not changed once made.
type Plan struct {
	Route     []int32 // position among the demand's routes, or −1−n for Added[n]
	FirstSlot []int32 // counted from 1
	Value     int     // of the problem's objective
	Highest   int     // the highest slot used
	// Added holds routes that the search found as it went, with AutoK. Only a model
	// from kernel.NewOpenModel makes any.
	Added []Route
}

// route returns the route that a plan gives demand i, or nil if there is no such route.
func (p *Problem) route(plan *Plan, i int) *Route {
	switch j, routes := int(plan.Route[i]), p.Demands[i].Routes; {
	case j >= 0 && j < len(routes):
		return &routes[j]
	case j < 0 && ^j < len(plan.Added):
		if r := &plan.Added[^j]; r.Slots > 0 && r.Slots == p.Width(i, r.Links) {
			return r
		}
	}
	return nil
}

// A Proof says what a lower bound rests on.
type Proof string

// The proofs. Only the first two can be checked without searching again.
const (
	ProofWeights    Proof = "link-weights"    // the result's certificate
	ProofPacking    Proof = "packing-weights" // its packing
	ProofRouting    Proof = "routing-search"  // branch and bound found no routing with less load
	ProofExhaustion Proof = "exhaustion"      // every routing and order is accounted for
	ProofZero       Proof = "zero"            // fragmentation is never negative
)

// A Bound is a lower bound on the highest slot of every plan; or under [MinBlocking], on its value.
type Bound struct {
	Highest int
	// Scope says which plans it holds for. Empty means those of the problem at hand.
	Scope Scope
	Proof Proof
	// Weights are the best link weights known. They prove Highest if Proof is
	// ProofWeights, and otherwise less.
	Weights []int64
	// Packing, if not nil, is the best packing known. It proves Highest if Proof is ProofPacking.
	Packing *Packing
}

// HoldsFor reports whether the bound's scope covers every plan of a problem.
func (b Bound) HoldsFor(p *Problem) bool { return b.Scope != ScopeCandidates || !p.Params.AutoK }

// Bounded returns the figure of a plan that a [Bound] is on.
func (p *Problem) Bounded(plan *Plan) int {
	if p.Params.Objective == MinBlocking {
		return plan.Value
	}
	return plan.Highest
}

// scope returns the plans that the problem asks about.
func (p *Problem) scope() Scope {
	if p.Params.AutoK {
		return ScopeAnyRoute
	}
	return ScopeCandidates
}

// Check returns the first fault of a plan: a route or slot that does not exist,
// a moved pin, an overlap, a missing guard band, a broken tie, or a wrong value.
func (p *Problem) Check(plan *Plan) error {
	if len(plan.Route) != len(p.Demands) || len(plan.FirstSlot) != len(p.Demands) {
		return fmt.Errorf("the plan does not have one entry for each of the %d connections", len(p.Demands))
	}
	highest, value, err := p.measure(plan)
	if err != nil {
		return err
	}
	if value != plan.Value || highest != plan.Highest {
		return fmt.Errorf("the plan's value is %d and its highest slot %d, not %d and %d", value, highest, plan.Value, plan.Highest)
	}
	return nil
}

// lay returns the blocks of a plan, in the order of the demands.
func (p *Problem) lay(plan *Plan) (*layout, error) {
	s := p.newLayout()
	for i, d := range p.Demands {
		route, first := p.route(plan, i), int(plan.FirstSlot[i])
		if route == nil || first < 1 || first > maxTotalSlots+MaxSlot || d.PinnedSlot > 0 && first != d.PinnedSlot || route.Slots == 0 && first != 1 {
			return nil, fmt.Errorf("connection %q: route %d at slot %d is not open to it", p.connection(i).ID, plan.Route[i]+1, first)
		}
		s.add(i, *route, first, nil)
	}
	return s, s.dealFibres()
}

func (p *Problem) measure(plan *Plan) (highest, value int, err error) {
	s, err := p.lay(plan)
	if err != nil {
		return 0, 0, err
	}
	links := func(i int) []int32 { return s.blocks[i].links }
	for _, t := range p.Ties {
		if t.Whole && (len(links(t.A)) == 0) != (len(links(t.B)) == 0) {
			return 0, 0, fmt.Errorf("connection %q: only one of its two paths is carried", p.connection(t.A).ID)
		}
	}
	if err := p.checkTies(p.Ties, links); err != nil {
		return 0, 0, err
	}
	return s.score()
}

// PlanOf turns an earlier result into a plan of this problem, to start a search
// from. With AutoK it adds the result's paths as routes. Under [MinBlocking], what
// reaches past the capacity is blocked. Faults are of type [InputError].
func (p *Problem) PlanOf(r *Result) (*Plan, error) {
	plan := &Plan{Route: make([]int32, len(p.Demands)), FirstSlot: slices.Repeat([]int32{1}, len(p.Demands))}
	for i, d := range p.Demands {
		if d.PinnedSlot > 0 {
			plan.FirstSlot[i] = int32(d.PinnedSlot)
		} else if p.Params.Objective == MinBlocking {
			plan.Route[i] = BlockedRoute
		}
	}
	err := p.eachLeg(r, func(i int, a *Assignment, l *lightpath, links []int32) error {
		if p.Params.Objective == MinBlocking && i < p.Free && a.highest() > p.Instance.Capacity {
			return nil
		}
		p.AddRoute(i, links)
		routes := p.Demands[i].Routes
		route := slices.IndexFunc(routes, func(r Route) bool { return r.Slots == l.Slots && slices.Equal(r.Links, links) })
		if route < 0 && l.Slots > 0 && l.Slots == p.Width(i, links) { // the demand has MaxK routes
			route, plan.Added = ^len(plan.Added), append(plan.Added, Route{links, l.Slots, MaxK})
		} else if route < 0 {
			return errors.New("its path and width are not among this search's candidates; use the earlier k, metric and modulation")
		}
		plan.Route[i], plan.FirstSlot[i] = int32(route), int32(l.FirstSlot)
		return nil
	})
	if err == nil {
		plan.Highest, plan.Value, err = p.measure(plan)
	}
	if err == nil && plan.Highest*len(p.g.ends) > maxSpectrumBits {
		err = fmt.Errorf("%d links of %d slots pass the limit of %d in all", len(p.g.ends), plan.Highest, maxSpectrumBits)
	}
	if err != nil {
		return nil, &InputError{Cause: err.Error()}
	}
	return plan, nil
}
