package rsa

import "symfree/internal/problem/schema"

// A plan as a result spells it out.

// LowerBound returns the bound on the objective that follows from a [Bound].
func (p *Problem) LowerBound(b Bound) int {
	if p.Params.Objective == MinFrag {
		return 0
	}
	return max(b.Highest-p.posed().Undecided(), 0)
}

// Summary returns the figures of [Problem.Result], without certificate, network
// and assignments.
func (p *Problem) Summary(plan *Plan, bound Bound, space Coverage) *Result {
	params := p.Params
	r := &Result{
		Format: Format, Objective: params.Objective, K: params.K, KAuto: params.AutoK,
		C: p.posed().ConnectionsOf(p.HighPriority()), CAll: params.C == All, Metric: params.Metric, Priority: params.Priority, Seed: params.Seed, Flags: p.Instance.Flags,
		Value: plan.Value, LowerBound: p.LowerBound(bound), Status: Stopped, BoundProof: ProofZero, BoundScope: ScopeCandidates,
		HighestSlot: plan.Highest, SPLB: p.posed().Busiest(0), Space: space, Caveats: p.posed().Caveats(),
	}
	findsRoutes := params.AutoK && r.CAll && params.Objective != MinFrag // which its space lacks
	if r.Value == r.LowerBound && plan.Highest != NoPlan {
		r.Status = Optimal
	} else if space.Covered == space.Size && !findsRoutes {
		r.Status = Complete
	}
	if params.AutoK {
		r.BoundScope = ScopeAnyRoute
		for i := range p.Free {
			r.K = max(r.K, len(p.posed().Connection(i).Paths), p.posed().Candidates(i))
		}
	}
	if params.Objective != MinFrag {
		r.BoundProof = bound.Proof
	}
	if params.Objective == MinBlocking {
		r.Offered = p.posed().Offered()
		r.Blocked, r.MissingBackups = p.routes().Blocked(plan)
	}
	if params.Objective == MinMax {
		r.H = new(schema.RelativeToSPLB(r.Value, r.SPLB))
	}
	if capacity := p.Instance.Capacity; capacity > 0 && params.Objective != MinBlocking {
		r.Fit = &Fit{Capacity: capacity, Fits: plan.Highest <= capacity, Impossible: bound.Highest > capacity, Needed: bound.Highest}
	}
	return r
}

// Result spells out a plan that has passed [Problem.Check]. Seconds and History
// are the caller's to fill.
func (p *Problem) Result(plan *Plan, bound Bound, space Coverage) *Result {
	assignments := schema.Beside(p.posed(), func() []Assignment { return p.routes().Assignments(plan) })
	r := p.Summary(plan, bound, space)
	network := *p.Instance
	network.Connections, network.Disjoint, network.Guard.Pairs, network.Flags = nil, nil, nil, nil
	r.Network, r.Certificate = &network, p.certificate(bound)
	for _, b := range r.Blocked {
		n, _ := p.posed().Find(b.ID)
		r.BlockedConnections = append(r.BlockedConnections, p.Instance.Connections[n])
	}
	r.Assignments = assignments()
	return r
}
