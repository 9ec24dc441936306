package rsa

// A plan names no fibres: they are dealt last, and the same each time.

import (
	"fmt"
	"slices"

	"symfree/internal/fibres"
)

// dealFibres gives each block its fibres, if any link has several.
func (s *layout) dealFibres() error {
	p := s.p
	if !p.g.bundled() {
		return nil
	}
	named, loose := make([][]fibres.Block, len(p.g.ends)), make([][]fibres.Block, len(p.g.ends))
	for n := range s.blocks {
		b, pinned := &s.blocks[n], p.Demands[s.blocks[n].demand].Fibres
		b.fibres = slices.Repeat([]int{1}, len(b.links))
		copy(b.fibres, pinned)
		for hop, l := range b.links {
			block := fibres.Block{Start: int32(b.first), End: int32(b.last + 1 + p.Instance.Guard.Default), Owner: int32(n), Fibre: int32(b.fibres[hop] - 1)}
			if len(pinned) > 0 {
				named[l] = append(named[l], block)
			} else if p.g.fibres[l] > 1 {
				loose[l] = append(loose[l], block)
			}
		}
	}
	for l, blocks := range loose {
		if stuck := fibres.NewLink(p.g.fibres[l], named[l]).Deal(blocks); stuck != fibres.Dealt {
			return fmt.Errorf("none of the %d fibres of %s is free for %s", p.g.fibres[l], p.g.describe(hazard(l)), s.describe(s.blocks[blocks[stuck].Owner].holding))
		}
		for _, dealt := range blocks {
			b := &s.blocks[dealt.Owner]
			b.fibres[slices.Index(b.links, int32(l))] = int(dealt.Fibre) + 1
		}
	}
	return nil
}
