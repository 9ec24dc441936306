package fibres

import "math/rand/v2"

// A deal that is worth some effort: that of the pins, which are lit and so do fit.
//
// Among pins that name a fibre, dealing is NP-hard. A local search finds most deals that exist.
// It keeps every block on some fibre, and removes overlaps by swapping what two fibres hold
// between two slots. Where it is stuck, the slots that overlap grow dearer.

// The retries that prove that there is no deal, and the swaps that seek one: about a second in all.
const insistRetries, insistSwaps = 200_000, 30_000

// Insist is [Link.Deal] with more effort. If it finds no deal, it reports whether it gave up, so that there may be one.
func (l *Link) Insist(blocks []Block) (stuck int, gaveUp bool) {
	stuck, gaveUp = l.deal(blocks, leastRetries)
	if !gaveUp {
		return stuck, false
	}
	if l.repair(blocks) {
		return Dealt, false
	}
	return l.deal(blocks, insistRetries)
}

// repair gives sorted blocks fibres that keep them apart from each other, and moves them until they are clear of the pins too.
func (l *Link) repair(blocks []Block) bool {
	if NewLink(len(l.pins), nil).Deal(blocks) != Dealt {
		return false
	}
	r := repair{Link: l, blocks: blocks, weight: make([]int32, len(blocks)*len(l.pins)), rng: rand.New(rand.NewPCG(0, 0))}
	for n, b := range blocks {
		for fibre := range l.pins {
			if l.roof(fibre, b.Start) < b.End {
				*r.cost(n, int32(fibre)) = 1
			}
		}
	}
	for range insistSwaps {
		var faulty []int
		for n, b := range blocks {
			if *r.cost(n, b.Fibre) > 0 {
				faulty = append(faulty, n)
			}
		}
		if faulty == nil {
			return true
		}
		r.move(faulty[r.rng.IntN(len(faulty))])
	}
	return false
}

type repair struct {
	*Link
	blocks []Block
	weight []int32 // by block and fibre: what it costs there, or 0 if that is clear of pins
	rng    *rand.Rand
}

func (r *repair) cost(block int, fibre int32) *int32 { return &r.weight[block*len(r.pins)+int(fibre)] }

// move makes the best swap that takes a block off its fibre, unless that costs more. Then the block grows dearer where it is.
func (r *repair) move(n int) {
	from := r.blocks[n].Fibre
	var best []int
	bestFibre, least := from, int32(1)
	for _, to := range r.rng.Perm(len(r.pins)) {
		if to := int32(to); to != from {
			if chain, change := r.chain(n, to); change < least {
				best, bestFibre, least = chain, to, change
			}
		}
	}
	if least >= 0 {
		*r.cost(n, from)++
	}
	for _, m := range best {
		r.blocks[m].Fibre = from + bestFibre - r.blocks[m].Fibre
	}
}

// chain returns the blocks of two fibres that must change places if block n goes to the other: those that
// a chain of overlaps leads to, as in Kempe's. It also returns how that changes the cost.
func (r *repair) chain(n int, to int32) (chain []int, change int32) {
	from, end := r.blocks[n].Fibre, int32(0)
	for m, b := range r.blocks {
		if b.Fibre != from && b.Fibre != to {
			continue
		}
		if b.Start >= end {
			if m > n {
				break
			}
			chain, change = chain[:0], 0
		}
		chain, end = append(chain, m), max(end, b.End)
		change += *r.cost(m, from+to-b.Fibre) - *r.cost(m, b.Fibre)
	}
	return chain, change
}
