package routes

import (
	"fmt"
	"math"

	"symfree/internal/problem/schema"
)

// A plan, as blocks and as a result spells it out.

// taken returns the route that a plan gives demand i, or nil if there is no such route.
func (p Problem) taken(plan *schema.Plan, i int) *schema.Route {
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

// Lay returns the blocks of a plan, in the order of the demands and each with its fibres.
func (p Problem) Lay(plan *schema.Plan) ([]schema.Block, error) { return p.LayBut(plan, nil) }

// LayBut is [Problem.Lay] without the demands that are marked, if any are. Their blocks have no links.
func (p Problem) LayBut(plan *schema.Plan, lacking []bool) ([]schema.Block, error) {
	if len(plan.Route) != len(p.Demands) || len(plan.FirstSlot) != len(p.Demands) {
		return nil, fmt.Errorf("the plan does not have one entry for each of the %d connections", len(p.Demands))
	}
	blocks := make([]schema.Block, len(p.Demands))
	for i := range p.Demands {
		if lacking != nil && lacking[i] {
			blocks[i] = schema.Block{Demand: i, First: 1}
			continue
		}
		route, first, pinned := p.taken(plan, i), int(plan.FirstSlot[i]), p.Demands[i].PinnedSlot
		if route == nil || first < 1 || first > schema.MaxTotalSlots+schema.MaxSlot || pinned > 0 && first != pinned || route.Slots == 0 && first != 1 {
			return nil, fmt.Errorf("connection %q: route %d at slot %d is not open to it", p.Connection(i).ID, plan.Route[i]+1, first)
		}
		blocks[i] = schema.Block{Demand: i, Links: route.Links, First: first, Slots: route.Slots}
	}
	return blocks, p.dealFibres(blocks, quickly)
}

// Assignments spells out the connections that a plan carries, and all that are lit.
func (p Problem) Assignments(plan *schema.Plan) []schema.Assignment {
	assignments := make([]schema.Assignment, 0, len(p.Connections()))
	blocks, err := p.Lay(plan)
	if err != nil { // the verifier will refuse such a result
		return assignments
	}
	for n := range p.Connections() {
		c := &p.Connections()[n]
		work, backup := c.Legs[schema.WorkingLeg], c.Legs[schema.BackupLeg]
		if !p.carries(plan, c) {
			if !p.Lit(c) {
				continue
			}
			backup = schema.Absent
		}
		if backup != schema.Absent && p.swaps(c, blocks[work].Links, blocks[backup].Links) {
			work, backup = backup, work
		}
		l := p.lightpath(&blocks[work])
		a := schema.Assignment{ID: c.ID, Path: l.Path, FirstSlot: l.FirstSlot, Slots: l.Slots, Gbps: c.Gbps, Km: l.Km,
			Modulation: l.Modulation, Pinned: l.Pinned, Fibres: l.Fibres, GSNRdB: l.GSNRdB, Regenerators: l.Regenerators, Parallel: l.Parallel}
		if backup != schema.Absent {
			a.Backup = new(p.lightpath(&blocks[backup]))
		}
		assignments = append(assignments, a)
	}
	return assignments
}

func (p Problem) lightpath(b *schema.Block) schema.Lightpath {
	c := p.Connection(b.Demand)
	l := schema.Lightpath{Path: p.g.NodeNames(c.Ends[0], b.Links), FirstSlot: b.First, Slots: b.Slots, Pinned: p.Pinned(b.Demand), Fibres: b.Fibres, Parallel: p.g.Numbers(b.Links)}
	if km, known := p.g.Km(b.Links); known {
		l.Km = &km
	}
	var line schema.Line
	if c.Gbps > 0 {
		line = p.Line(c.Connection, b.Links)
		l.Modulation = line.Level.Name
	}
	for _, cut := range line.Cuts {
		l.Regenerators = append(l.Regenerators, l.Path[cut])
	}
	if _, known := p.g.GSNR(b.Links); known {
		worst, from := math.Inf(1), 0
		for _, to := range append(line.Cuts, len(b.Links)) {
			gsnr, _ := p.g.GSNR(b.Links[from:to])
			worst, from = min(worst, gsnr), to
		}
		l.GSNRdB = new(math.Round(worst*1000) / 1000)
	}
	return l
}
