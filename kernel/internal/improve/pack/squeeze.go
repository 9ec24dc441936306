package pack

// What a thread does with a part.

import (
	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

// dealt reports whether the thread has a part to work on. It takes none while the plan is to be rebuilt.
func (w *search) dealt() bool {
	for wait := w.best.Stage() != model.Rebuilding; w.part == nil && wait; {
		if w.part, wait = w.Parts.Deal(); wait {
			w.wait()
		}
	}
	return w.part != nil
}

func (w *search) workOnPart() {
	part := w.part
	w.part = nil
	if !w.tighten(part) {
		part.Bands = nil
	}
	w.Parts.Return(part)
}

// tighten works on a part until its turns are spent, or it is no longer wanted. It leaves
// the part's last state without overlaps in it, and reports whether that is a gain.
func (w *search) tighten(part *parts.Part) (gained bool) {
	p := w.packer
	defer func(whole style) {
		p.style = whole
		if !gained && w.Parts.Holds(part.ID) { // a style is kept while it gains
			w.partStyle = w.first.vary(w.rng)
		}
	}(p.style)
	p.style = w.partStyle
	if !p.begin(part, w.best.Relaxed()) {
		return false
	}
	began := p.pace.Spent()
	until := began + part.Turns*model.TurnWork
	settle := func() bool {
		for p.pace.Spent() < until && w.Parts.Holds(part.ID) {
			if p.run(model.TurnWork) {
				return true
			}
		}
		return false
	}
	for step := max(part.Step, 1); settle() && p.tightenOnce(step); {
		before := p.pace.Spent()
		if !settle() {
			break
		}
		p.result(part)
		// Others may be waiting for a gain, or be about to overtake it.
		gained, until = true, min(until, p.pace.Spent()+part.Turns*model.TurnWork/4)
		if p.pace.Spent()-before < part.Turns*model.TurnWork/16 {
			step *= 2
		} else {
			step = max(1, step/2)
		}
	}
	return gained
}

// tightenOnce brings in a block from outside, or else takes up to some slots out of the
// bands. It reports whether it could do either.
func (p *packer) tightenOnce(slots int32) bool {
	if last := len(p.outside) - 1; last >= 0 {
		b := &p.blocks[p.outside[last]]
		p.unplaced, p.outside = append(p.unplaced, p.outside[last]), p.outside[:last]
		return p.holds(b, b.options[0].route)
	}
	for taken := range slots {
		band, slot := p.thinnest()
		if band < 0 {
			return taken > 0 && p.price()
		}
		p.squeeze(band, slot)
	}
	return p.price()
}

// thinnest returns a slot that can be taken out of a band, or band −1: of some at random, the
// one that holds the least of the scarce links.
func (p *packer) thinnest() (band int, slot int32) {
	band, least := -1, int64(0)
	for range 8 {
		n := p.rng.Below(len(p.bands))
		b := p.bands[n]
		if b.looseHi <= b.looseLo || b.hi-b.lo <= p.widest {
			continue
		}
		at, held := b.looseLo+int32(p.rng.Below(int(b.looseHi-b.looseLo))), int64(0)
		for l, w := range p.relaxed.Prices.ByRow[:p.m.Links] {
			held += int64(min(1, p.difficulty[l*p.stride+int(at)])) * (w + p.heaviest/8)
		}
		p.pace.Spend(5 * p.m.Links)
		if band < 0 || held < least {
			band, slot, least = n, at, held
		}
	}
	return band, slot
}

// squeeze takes a slot out of a band. All that lies above it there moves down, and the
// blocks that held it overlap whatever they meet.
func (p *packer) squeeze(n int, slot int32) {
	band := &p.bands[n]
	end := band.hi + p.spacing.widest
	var held []int32
	for k := range p.blocks {
		switch b := &p.blocks[k]; {
		case !b.placed || int(b.band) != n:
		case b.start > slot:
			b.start--
		case b.start+int32(b.cells()) > slot:
			p.take(int32(k))
			held = append(held, int32(k))
		}
	}
	planes := [][]uint16{p.cost, p.difficulty, p.owners, p.penalty}
	if p.users != nil {
		planes = append(planes, p.cells.room, p.depth)
		p.followStarts()
	}
	for l := range p.m.Links {
		for _, plane := range planes {
			row := plane[l*p.stride:][slot : end+1]
			copy(row, row[1:])
		}
	}
	band.hi, band.looseHi = band.hi-1, band.looseHi-1
	for _, k := range held {
		if p.allowed(&p.blocks[k]) {
			p.put(k, 0)
		} else {
			p.unplaced = append(p.unplaced, k)
		}
	}
	for k := 0; p.m.Guards != nil && k < p.free; k++ {
		p.flag(int32(k))
	}
	p.pace.Spend(2*len(p.blocks) + p.m.Links*(40+int(end-slot)/4)*p.m.Slowness())
}
