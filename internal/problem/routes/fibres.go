package routes

// A plan names no fibres: they are dealt last, and the same each time.

import (
	"fmt"
	"slices"

	"symfree/internal/fibres"
	"symfree/internal/problem/schema"
)

// A dealing gives the blocks of one link their fibres, or returns the place of one that finds none, and whether it gave up.
type dealing func(*fibres.Link, []fibres.Block) (stuck int, gaveUp bool)

func quickly(l *fibres.Link, blocks []fibres.Block) (int, bool) { return l.Deal(blocks), true }

// LayPins returns the blocks of the pinned demands, each with its fibres. Where the quick deal that
// every plan gets cannot find those, the pins keep the fibres that a thorough one finds, as if they named them.
func (p Problem) LayPins() (blocks []schema.Block, err error) {
	for i := p.Free; i < len(p.Demands); i++ {
		d := &p.Demands[i]
		blocks = append(blocks, schema.Block{Demand: i, Links: d.Routes[0].Links, First: d.PinnedSlot, Slots: d.Routes[0].Slots})
	}
	if p.dealFibres(blocks, quickly) == nil {
		return blocks, nil
	}
	if err := p.dealFibres(blocks, (*fibres.Link).Insist); err != nil {
		return nil, err
	}
	for _, b := range blocks {
		p.Demands[b.Demand].Fibres = b.Fibres
	}
	return blocks, nil
}

// dealFibres gives each block its fibres, if any link has several.
func (p Problem) dealFibres(blocks []schema.Block, deal dealing) error {
	if !p.g.Bundled() {
		return nil
	}
	named, loose := make([][]fibres.Block, len(p.g.Ends)), make([][]fibres.Block, len(p.g.Ends))
	for n := range blocks {
		b, pinned := &blocks[n], p.Demands[blocks[n].Demand].Fibres
		b.Fibres = slices.Repeat([]int{1}, len(b.Links))
		copy(b.Fibres, pinned)
		for hop, l := range b.Links {
			block := fibres.Block{Start: int32(b.First), End: int32(b.Last() + 1 + p.Instance.Guard.Default), Owner: int32(n), Fibre: int32(b.Fibres[hop] - 1)}
			if len(pinned) > 0 {
				named[l] = append(named[l], block)
			} else if p.g.Fibres[l] > 1 {
				loose[l] = append(loose[l], block)
			}
		}
	}
	for l, free := range loose {
		if stuck, gaveUp := deal(fibres.NewLink(p.g.Fibres[l], named[l]), free); stuck != fibres.Dealt {
			format := "none of the %d fibres of %s is free for %s"
			if gaveUp {
				format = "the search among the %d fibres of %s gave up at %s, though there may be room; name the fibres of more pins"
			}
			return fmt.Errorf(format, p.g.Fibres[l], p.g.Describe(schema.Element(l)), p.Describe(&blocks[free[stuck].Owner]))
		}
		for _, dealt := range free {
			b := &blocks[dealt.Owner]
			b.Fibres[slices.Index(b.Links, int32(l))] = int(dealt.Fibre) + 1
		}
	}
	return nil
}
