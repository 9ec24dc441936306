package coordinator

// Parts of the plan, in a search by any means. They go out in replies and come back in
// reports, beside the ranges. Nobody waits for a part: one that is lost, late or overtaken
// is dropped, and the plan is whole without it.

import (
	"fmt"
	"slices"

	"symfree/internal/cluster/wire"
	"symfree/kernel"
)

type dealing struct {
	dealer  *kernel.Dealer // nil unless the search is by any means
	dealt   map[uint64]*member
	threads int // of all members
}

// deal takes back a worker's parts and gives it new ones.
func (d *dispatcher) deal(m *member, r *wire.Report) (deal wire.Deal) {
	if d.dealer == nil {
		return deal
	}
	for _, part := range r.Hand.Finished {
		if d.dealt[part.ID] == m {
			if err := d.dealer.Return(kernel.Part(part)); err != nil {
				d.cfg.Log(fmt.Sprintf("refused a part of worker %s: %v", m.id, err))
			}
		}
	}
	d.dealer.Spend(r.Turns, d.threads)
	d.dropParts(m, r.Hand.Held)
	for _, id := range r.Hand.Held {
		if d.dealt[id] != m {
			deal.Overtaken = append(deal.Overtaken, id)
		}
	}
	if r.Leaving || d.ending {
		return deal
	}
	for range min(r.Hand.Wanted, m.threads-len(m.parts)) {
		part, ok := d.dealer.Deal()
		if !ok {
			break
		}
		d.dealt[part.ID], m.parts, deal.Dealt = m, append(m.parts, part.ID), append(deal.Dealt, wire.PlanPart(part))
	}
	deal.Threads = d.threads
	return deal
}

// dropParts forgets a worker's parts, but for those among some that are still wanted.
func (d *dispatcher) dropParts(m *member, but []uint64) (dropped []uint64) {
	m.parts = slices.DeleteFunc(m.parts, func(id uint64) bool {
		if slices.Contains(but, id) && d.dealer.Holds(id) {
			return false
		}
		d.dealer.Drop(id)
		delete(d.dealt, id)
		dropped = append(dropped, id)
		return true
	})
	return dropped
}

// recallOvertaken tells workers of the parts that a gain has made useless.
func (d *dispatcher) recallOvertaken() {
	for id, m := range d.dealt {
		if !d.dealer.Holds(id) {
			d.notify(d.session.Worker(m.id), &wire.Notice{Overtaken: d.dropParts(m, slices.Clone(m.parts))})
		}
	}
}

// dismiss forgets a worker, with its parts and its subtrees.
func (d *dispatcher) dismiss(m *member) {
	delete(d.members, m.id)
	d.dropParts(m, nil)
	d.threads -= m.threads
	if d.proof != nil {
		d.proof.Drop(m.id)
	}
}
