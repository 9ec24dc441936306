package rsa

// A plan as a result spells it out.

import (
	"math"
	"slices"
)

// A lightpath is one path and block of an [Assignment]: its own, or its backup's.
type lightpath = Backup

// legs returns the lightpaths of an assignment. The backup may be nil.
func (a *Assignment) legs() [2]*lightpath {
	return [2]*lightpath{{a.Path, a.FirstSlot, a.Slots, a.Km, a.Modulation, a.Pinned, a.Fibres, a.GSNRdB}, a.Backup}
}

func (a *Assignment) highest() int {
	if a.Backup == nil {
		return a.FirstSlot + a.Slots - 1
	}
	return max(a.FirstSlot+a.Slots, a.Backup.FirstSlot+a.Backup.Slots) - 1
}

// carries reports whether a plan has a path for each leg of a connection.
func (p *Problem) carries(plan *Plan, connection int, legs [2]int) bool {
	_, lost := p.unserved[connection]
	return !lost && (p.Params.Objective != MinBlocking || !slices.ContainsFunc(legs[:], func(i int) bool { return i != absent && plan.Route[i] == BlockedRoute }))
}

func (p *Problem) blocked(plan *Plan) []Blocked {
	blocked, reason := []Blocked{}, p.reasons(func(i int) []int32 { return p.route(plan, i).Links })
	for n, legs := range p.positions() {
		if !p.carries(plan, n, legs) {
			blocked = append(blocked, Blocked{p.Instance.Connections[n].ID, reason(n)})
		}
	}
	return blocked
}

func (p *Problem) assignments(plan *Plan) []Assignment {
	assignments := make([]Assignment, 0, len(p.Instance.Connections))
	s, err := p.lay(plan)
	if err != nil { // the verifier will refuse such a result
		return assignments
	}
	for n, legs := range p.positions() {
		c := &p.Instance.Connections[n]
		if !p.carries(plan, n, legs) {
			continue
		}
		if c.Protection != "" && p.swaps(n, s.blocks[legs[working]].links, s.blocks[legs[backup]].links) {
			legs[working], legs[backup] = legs[backup], legs[working]
		}
		l := p.lightpath(&s.blocks[legs[working]])
		a := Assignment{c.ID, l.Path, l.FirstSlot, l.Slots, c.Gbps, l.Km, l.Modulation, l.Pinned, l.Fibres, l.GSNRdB, nil}
		if c.Protection != "" {
			a.Backup = new(p.lightpath(&s.blocks[legs[backup]]))
		}
		assignments = append(assignments, a)
	}
	return assignments
}

func (p *Problem) lightpath(b *block) lightpath {
	c := p.connection(b.demand)
	l := lightpath{Path: p.g.nodeNames(p.g.node[c.Source], b.links), FirstSlot: b.first, Slots: b.last - b.first + 1, Pinned: b.demand >= p.Free, Fibres: b.fibres}
	if km, known := p.g.km(b.links); known {
		l.Km = &km
	}
	if gsnr, known := p.g.gsnr(b.links); known {
		l.GSNRdB = new(math.Round(gsnr*1000) / 1000)
	}
	if c.Gbps > 0 {
		l.Modulation = p.Instance.tableOf(c).level(p.g, b.links).Name
	}
	return l
}
