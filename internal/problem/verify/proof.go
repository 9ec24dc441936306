package verify

// The question that a proof file answers (package refutation), as plain data.

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify/refutation"
)

// Proof returns nil if a proof file shows that no plan of a problem has a value below a bound; or
// if that is certified anyway, if the file has no fault.
func Proof(posed *schema.Problem, file io.Reader, bound, certified int) error {
	p := of(posed)
	widening := p.LeastGuards()
	q := &refutation.Problem{TopGuard: int64(slices.Max(append(widening, 0))), Apart: p.apart,
		Connections: func(watched []int32, gaps [][]refutation.Span) ([]refutation.Connection, error) {
			return p.choicesOf(watched, gaps, widening)
		}}
	if p.Params.Objective == schema.MinBlocking {
		q.Capacity, q.Unserved = int64(p.Instance.Capacity), int64(p.Unserved)
	}
	for l, fibres := range p.g.Fibres {
		link := refutation.Link{Fibres: int64(fibres)}
		for _, r := range p.Reserved[l] {
			link.Held = append(link.Held, refutation.Span{First: int64(r.First), Last: int64(r.Last + p.Instance.Guard.Default), Fibres: link.Fibres})
		}
		q.Links = append(q.Links, link)
	}
	for i := p.Free; i < len(p.Demands); i++ {
		first, route := p.Demands[i].PinnedSlot, p.Demands[i].Routes[0]
		for _, l := range route.Links {
			q.Links[l].Held = append(q.Links[l].Held, refutation.Span{First: int64(first), Last: int64(first + route.Slots + widening[i] - 1), Fibres: 1})
		}
	}
	err := refutation.Check(q, file, max(int64(bound+p.Undecided())-1, 0)) // a tree takes all that is unserved to stay so
	if errors.Is(err, refutation.ErrOpen) && bound <= certified {
		return nil
	}
	return err
}

// apart reports whether a group keeps the working paths of two connections from sharing an element.
func (p checker) apart(a, b, element int32) bool {
	all := p.Connections()
	if int(max(a, b)) >= len(all) {
		return false
	}
	node := element - int32(p.g.NodeElement(0))
	isNode := node >= 0 && int(node) < len(p.g.Names)
	if isNode && slices.Contains(all[a].Ends[:], node) && slices.Contains(all[b].Ends[:], node) {
		return false
	}
	for mate, byNode := range p.Mates(&all[a]) {
		if mate == all[b].Legs[schema.WorkingLeg] && (byNode || !isNode) {
			return true
		}
	}
	return false
}

// maxChoices limits the memory that a proof on any route can ask for.
const maxChoices = 1 << 22

func (p checker) choicesOf(watched []int32, gaps [][]refutation.Span, widening []int) ([]refutation.Connection, error) {
	lister, err := p.newLister(watched, gaps)
	if err != nil {
		return nil, err
	}
	list, left := make([]refutation.Connection, len(p.Connections())), maxChoices
	for n := range list {
		c := &p.Connections()[n]
		legs, routes := p.FreeLegs(c), [2][]refutation.Leg{{{}}, {{}}}
		for k, i := range legs {
			if routes[k], err = lister.legsOf(i, widening[i]); err != nil {
				return nil, fmt.Errorf("connection %q: %w", c.ID, err)
			}
		}
		if left -= len(routes[0]) * len(routes[1]); left < 0 {
			return nil, fmt.Errorf("the connections have more than %d choices", maxChoices)
		}
		whole := len(legs) > 0 && (len(watched) == 0 || !p.Open(legs[0])) // its routes are paths
		for _, a := range routes[0] {
			for _, b := range routes[1] {
				if whole && len(lister.common(path{c.Ends, a.Links}, path{c.Ends, b.Links}, c.Protection == schema.ByNode)) > 0 ||
					slices.ContainsFunc(a.Links, func(l int32) bool { return slices.Contains(b.Links, l) }) {
					continue
				}
				choice := refutation.Choice{Legs: []refutation.Leg{a, b}[:len(legs)]}
				if whole && c.Groups != nil && p.Leg(legs[0]) == schema.WorkingLeg {
					for e := range p.exposed(path{c.Ends, a.Links}, [2]int32{-1, -1}, true) {
						choice.Elements = append(choice.Elements, int32(e))
					}
				}
				list[n].Choices = append(list[n].Choices, choice)
			}
		}
		if len(legs) > 0 && p.Params.Objective == schema.MinBlocking {
			list[n].Choices = append(list[n].Choices, refutation.Choice{Blocked: int64(c.Worth)})
		}
	}
	return list, nil
}
