package routes

// A plan names no fibres: they are dealt last, and the same each time.

import (
	"fmt"
	"slices"

	"symfree/internal/fibres"
	"symfree/internal/problem/schema"
)

// dealFibres gives each block its fibres, if any link has several.
func (p Problem) dealFibres(blocks []schema.Block) error {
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
		if stuck := fibres.NewLink(p.g.Fibres[l], named[l]).Deal(free); stuck != fibres.Dealt {
			return fmt.Errorf("none of the %d fibres of %s is free for %s", p.g.Fibres[l], p.g.Describe(schema.Element(l)), p.Describe(&blocks[free[stuck].Owner]))
		}
		for _, dealt := range free {
			b := &blocks[dealt.Owner]
			b.Fibres[slices.Index(b.Links, int32(l))] = int(dealt.Fibre) + 1
		}
	}
	return nil
}
