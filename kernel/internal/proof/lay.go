package proof

// The problem of a model.

import (
	"cmp"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/internal/problem/schema"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof/tree"
)

// mostChoices is the most choices of a problem. Beyond it, one step of the relaxation takes a turn.
const mostChoices = 300_000

// lay returns the problem in which the first so many demands choose their routes: among the model's,
// or if links are watched, among all. It returns nil if the choices are too many.
func lay(m *model.Model, choosing int, d *tree.Detail, pace *model.Pace) *Problem {
	p := &Problem{Links: layLinks(m), Watched: d.Watched, Windowed: d.Windowed, TopGuard: m.TopGuard, Seed: m.Problem.Params.Seed}
	if blocker, ok := m.Objective.(model.Blocker); ok {
		p.Capacity, p.Unserved = blocker.Capacity(), int32(m.Problem.Unserved)
	}
	free, net := m.ConnectionsOf(0, m.Free), m.Network()
	p.Connections = make([]Connection, len(free))
	order, corridor, groups := make([]int, len(free)), newCorridor(m, p, pace), newGroups(m, p)
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(net.Source[free[a].Working], net.Source[free[b].Working]) })
	left := mostChoices
	for _, n := range order {
		c, laid := &free[n], &p.Connections[n]
		laid.Number, laid.Worth = int32(m.Problem.Demands[c.Working].Connection), c.Worth
		if len(p.Watched) > 0 && net.Reach[c.Working] != nil {
			first := &m.Routes[c.Working][0]
			legs, ok := corridor.outlines(c.Working, first.Load-first.Slots)
			if !ok {
				return nil
			}
			laid.Choices = outlined(legs, c.Protected(), left, pace)
		} else {
			laid.Choices = groups.listed(c, int(c.Working) < choosing, pace)
		}
		if left -= len(laid.Choices); left < 0 {
			return nil
		}
		if p.Capacity > 0 {
			laid.Choices = append(laid.Choices, Choice{})
		}
	}
	return p
}

func layLinks(m *model.Model) []Link {
	links := make([]Link, m.Links)
	for l := range links {
		link := &links[l]
		link.Fibres = m.FibresOf(l)
		for _, r := range m.Problem.Reserved[l] {
			link.Held = append(link.Held, Run{int32(r.First - 1), int32(r.Last + m.Problem.Instance.Guard.Default), link.Fibres})
		}
	}
	for i := m.Free; i < len(m.Routes); i++ {
		r := &m.Routes[i][0]
		for _, l := range r.Links {
			links[l].Held = append(links[l].Held, Run{m.PinStart(i), m.PinStart(i) + r.Load, 1})
		}
	}
	return links
}

// outlined returns each outline as a choice, or each two that share no link. It stops once they are more than most.
func outlined(legs []Leg, paired bool, most int, pace *model.Pace) (choices []Choice) {
	for n, a := range legs {
		if !paired {
			choices = append(choices, Choice{Legs: legs[n : n+1]})
			continue
		}
		for _, b := range legs[:n+1] {
			if len(choices) <= most && !slices.ContainsFunc(a.Links, func(l int32) bool { return slices.Contains(b.Links, l) }) {
				choices = append(choices, Choice{Legs: []Leg{a, b}})
			}
		}
		pace.Spend(30 * n)
	}
	return choices
}

// groups gives a problem a row for each element that two working paths of a group may not share.
type groups struct {
	m       *model.Model
	p       *Problem
	network *schema.Network
	rows    map[[3]int32]int32 // by the two connections and the element
}

func newGroups(m *model.Model, p *Problem) *groups {
	return &groups{m, p, m.Posed().Network(), map[[3]int32]int32{}}
}

// listed returns the choices that carry a connection, on all its routes in the model or only the first.
func (g *groups) listed(c *model.Connection, all bool, pace *model.Pace) []Choice {
	var choices []Choice
	add := func(working, backup *model.Route) {
		choice := Choice{Conflicts: g.conflicts(c, working)}
		for _, r := range []*model.Route{working, backup}[:len(c.Legs())] {
			choice.Legs = append(choice.Legs, Leg{r.Links, r.Load, r.Links, anywhere})
		}
		choices = append(choices, choice)
		pace.Spend(100 + 60*len(choice.Conflicts))
	}
	g.m.Choices(c, all, func(working, backup *model.Route) {
		if !working.Blocks() {
			add(working, backup)
		}
		// In a group, it matters which of two paths is the backup.
		if backup != nil && len(g.m.Ties[c.Working]) > 1 && !working.Blocks() {
			if a, b := g.find(c.Working, backup), g.find(c.Backup, working); a != nil && b != nil {
				add(a, b)
			}
		}
	})
	return choices
}

// find returns the route of demand i that is like another's, or nil.
func (g *groups) find(i int32, like *model.Route) *model.Route {
	for j := range g.m.Routes[i] {
		if r := &g.m.Routes[i][j]; slices.Equal(r.Links, like.Links) {
			return r
		}
	}
	return nil
}

// conflicts returns the rows that a working path is in.
func (g *groups) conflicts(c *model.Connection, r *model.Route) (rows []int32) {
	posed := g.m.Posed()
	own := posed.Connection(int(c.Working))
	if own.Legs[schema.WorkingLeg] != int(c.Working) {
		return nil
	}
	for mate, byNode := range posed.Mates(own) {
		if mate >= g.m.Free {
			continue
		}
		a, b := int32(posed.Demands[c.Working].Connection), int32(posed.Demands[mate].Connection)
		add := func(e schema.Element) {
			key := [3]int32{min(a, b), max(a, b), int32(e)}
			if _, known := g.rows[key]; !known {
				g.rows[key], g.p.Conflicts = int32(len(g.p.Conflicts)), append(g.p.Conflicts, prooffile.Row{Kind: prooffile.Apart, Of: key[:]})
			}
			rows = append(rows, g.rows[key])
		}
		for _, l := range r.Links {
			add(schema.Element(l))
			for _, risk := range g.network.Risks[l] {
				add(g.network.RiskElement(risk))
			}
			for _, node := range g.network.Ends[l] {
				if byNode && (!slices.Contains(own.Ends[:], node) || !slices.Contains(posed.Connection(mate).Ends[:], node)) {
					add(g.network.NodeElement(node))
				}
			}
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}
