package pack

// Packing for min-blocking. The blocked traffic is one more row, whose room is the target.
// A block that overlaps may take the route that blocks it. While too much is blocked, that
// grows dearer, and blocked ones are moved too.

import (
	"math"

	"symfree/kernel/internal/model"
)

// While too much is blocked, each block that stays or becomes so adds blockingStep to the price,
// and the blocked are moved as often as readmitted flagged blocks. From sweeps on three networks.
const blockingStep, readmitted = 30, 20

// The step falls with each manyBlocked blocks that are. And of those, the one to move is the least reluctant of one
// more for each drawnFrom, up to mostDrawn. With thousands blocked, the two took a quarter off the gap in four seconds.
const manyBlocked, drawnFrom, mostDrawn = 1000, 100, 16

type blocking struct {
	blocks []int32 // those that are blocked
	worth  int64   // theirs
	most   int64
	price  int64 // a cost for each slot that the traffic above most would take
}

func (k *blocking) reset() { k.blocks, k.worth, k.price = k.blocks[:0], 0, 0 }

// aim sets the most traffic that may be blocked, to meet a target.
func (p *packer) aim(target int32) {
	p.blocking.most = p.m.Objective.Within(target).Blocked
}

func (p *packer) overblocked() bool { return p.blocking.worth > p.blocking.most }

func (p *packer) block(n int32) {
	k := &p.blocking
	p.blocks[n].seats = append(p.blocks[n].seats[:0], int32(len(k.blocks)))
	k.blocks, k.worth, p.blocks[n].placed = append(k.blocks, n), k.worth+int64(p.blocks[n].route.Worth), true
	p.pace.Spend(20)
	if p.overblocked() && p.moves > 0 {
		k.price += max(1, blockingStep/int64(1+len(k.blocks)/manyBlocked))
	}
}

func (p *packer) unblock(n int32) {
	k := &p.blocking
	last, seat := k.blocks[len(k.blocks)-1], p.blocks[n].seats[0]
	k.blocks[seat], k.blocks, p.blocks[last].seats[0] = last, k.blocks[:len(k.blocks)-1], seat
	k.worth, p.blocks[n].placed = k.worth-int64(p.blocks[n].route.Worth), false
	p.pace.Spend(20)
}

// blockingCost returns the price of a route that blocks, beyond the cost of that option.
func (p *packer) blockingCost(r *model.Route) int64 {
	k := &p.blocking
	over := min(int64(r.Worth), max(0, k.worth+int64(r.Worth)-k.most))
	return int64(float64(k.price) * float64(over) * float64(p.relaxed.Prices.Scale) / float64(p.heaviest))
}

// readmit moves a blocked block if it is time to, and reports whether it was.
func (p *packer) readmit() bool {
	k := &p.blocking
	if len(k.blocks) == 0 || !p.overblocked() || p.rng.Below(len(p.flagged)+readmitted) >= readmitted {
		return false
	}
	n := k.blocks[p.rng.Below(len(k.blocks))]
	for range min(len(k.blocks)/drawnFrom, mostDrawn) {
		if other := k.blocks[p.rng.Below(len(k.blocks))]; p.blocks[other].reluctance() < p.blocks[n].reluctance() {
			n = other
		}
		p.pace.Spend(30)
	}
	p.take(n)
	p.settle(n)
	return true
}

// reluctance returns what the weights say is lost by carrying a block, for each unit of its traffic.
func (b *block) reluctance() int64 {
	for k := range b.options {
		if o := &b.options[k]; !o.route.Blocks() {
			return o.detour / int64(max(b.route.Worth, 1))
		}
	}
	return math.MaxInt64
}
