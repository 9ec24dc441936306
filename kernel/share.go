package kernel

// One plan across processes. The threads that share a Best race on one plan, or
// work on its parts if it is too large for that. A [Dealer] and some [Hand]s stretch that over many Bests.

import (
	"maps"
	"math"
	"slices"
	"sync"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// A Part is some bands of a plan's spectrum, to be worked on or worked on. Its data mean
// something only to a model of the same problem, in the same release.
type Part struct {
	ID   uint64
	Data []byte
}

// A Dealer deals parts of a Best's plan, and merges what comes back. A part that never does
// loses nothing but the work on it. It is safe for concurrent use.
type Dealer struct {
	best *Best
}

// Dealer returns the dealer of a search by any means, and else nil.
func (b *Best) Dealer() *Dealer {
	if b.dealer == nil {
		return nil
	}
	return &Dealer{b}
}

// Spend tells the dealer how many threads there are in all processes. The turns that they took do not matter.
func (d *Dealer) Spend(_ int64, threads int) {
	d.best.crew.setSize(threads)
	d.best.dealer.Divide(threads)
}

// Dealing reports whether the plan is too large to be worked on whole, for now.
func (d *Dealer) Dealing() bool { return d.best.dealer.Dealing() }

// Deal returns a part, if there is one to deal.
func (d *Dealer) Deal() (Part, bool) {
	part, _ := d.best.dealer.Deal()
	if part == nil {
		return Part{}, false
	}
	return Part{part.ID, part.Encode()}, true
}

// Holds reports whether a part is still wanted: no gain has overtaken it.
func (d *Dealer) Holds(id uint64) bool { return d.best.dealer.Holds(id) }

// Drop forgets a part that will not come back.
func (d *Dealer) Drop(id uint64) { d.best.dealer.Drop(id) }

// Return merges a part into the plan, if it is still wanted, gains, and the verifier passes the outcome.
func (d *Dealer) Return(p Part) error {
	part, err := parts.Decode(d.best.m, p.ID, p.Data)
	if err != nil {
		d.Drop(p.ID)
		return err
	}
	d.best.dealer.Return(part)
	return nil
}

// Sharing says how the threads share the plan.
func (d *Dealer) Sharing() rsa.Sharing {
	c := d.best.dealer.Count()
	return rsa.Sharing{Threads: d.best.crew.size(), SideBySide: d.best.dealer.SideBySide(), Parts: c.Returned + c.Overtaken, Merged: c.Gained, Overtaken: c.Overtaken}
}

// LastRound is that of the weights once the relaxation has ended, in this process or another.
const LastRound = math.MaxInt32

// Weighed reports whether the weights are those of the [LastRound]. Then no thread works on them.
func (b *Best) Weighed() bool { return b.shared.Relaxed().Round == LastRound }

// Steering returns the weights of the relaxation once they have settled and a plan has been
// built from them, and before that nil. Its round counts their changes. All processes take
// the same steps, so the latest round is that of the one which has come furthest.
func (b *Best) Steering() (weights *rsa.Packing, round int) {
	if relaxed := b.shared.Relaxed(); relaxed.Settled && b.shared.Stage() >= model.Improving {
		return relaxed.Prices.Packing(), relaxed.Round
	}
	return nil, 0
}

// Steer takes another process's [Best.Steering], if its round is later, in place of the weights of its own relaxation.
func (b *Best) Steer(weights *rsa.Packing, round int) error {
	if err := weights.Validate(b.m.Problem); err != nil {
		return err
	}
	if relaxed := b.shared.Relaxed(); round > relaxed.Round || !relaxed.Settled {
		b.shared.SetRelaxed(&model.Relaxed{Prices: b.m.NewPrices(b.m.Weights(weights), b.m.Free), Settled: true, Round: round})
	}
	if b.shared.Stage() < model.Improving {
		b.shared.Built()
	}
	return nil
}

// A Hand holds the parts that a Best's threads get from a dealer elsewhere. It is safe for concurrent use.
type Hand struct {
	best     *Best
	onChange func()

	mu       sync.Mutex
	dealing  bool // the dealer may have a part
	asked    bool // since the last call of Give
	waiting  []*parts.Part
	held     map[uint64]bool // waiting or under way, and whether still wanted
	finished []Part
}

// NewHand makes the threads of a search by any means take their parts from the hand, and
// leave the bound to another process until told otherwise. Call it before they are made.
// onChange is called when they want a part or have finished one. For other searches it returns nil.
func (b *Best) NewHand(onChange func()) *Hand {
	if b.dealer == nil {
		return nil
	}
	h := &Hand{best: b, onChange: onChange, held: map[uint64]bool{}}
	b.dealer, b.parts = nil, handSource{h}
	b.crew.following.Store(true)
	return h
}

// Lead says whether this process works on the relaxation, and how many threads there are in all. Any number
// may: then none waits for another, and all stop when [Best.Steer] brings the weights of the first to end.
func (h *Hand) Lead(lead bool, threads int) {
	h.best.crew.following.Store(!lead)
	h.best.crew.setSize(threads)
}

// Expect says whether to ask for parts. Threads that expect none search the whole plan.
func (h *Hand) Expect(dealing bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dealing = dealing
}

// Show returns the parts that are finished, the ids of the others, and how many more are wanted.
func (h *Hand) Show() (finished []Part, held []uint64, wanted int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, id := range slices.Sorted(maps.Keys(h.held)) {
		if h.held[id] {
			held = append(held, id)
		}
	}
	if h.asked {
		wanted = max(0, int(h.best.crew.here.Load())-len(held))
	}
	return slices.Clone(h.finished), held, wanted
}

// Give takes the dealer's answer to [Hand.Show]: it has the first so many finished parts, and deals these.
func (h *Hand) Give(delivered int, dealt []Part) {
	var decoded []*parts.Part
	for _, p := range dealt {
		if part, err := parts.Decode(h.best.m, p.ID, p.Data); err == nil && len(part.Bands) > 0 { // else the dealer will miss it, and drop it
			decoded = append(decoded, part)
		}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.finished, h.waiting, h.asked = h.finished[delivered:], append(h.waiting, decoded...), false
	for _, part := range decoded {
		h.held[part.ID] = true
	}
}

// Recall gives up parts.
func (h *Hand) Recall(ids []uint64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, id := range ids {
		if h.held[id] {
			h.held[id] = false
		}
	}
}

// handSource is a hand as its threads see it.
type handSource struct{ *Hand }

func (h handSource) Deal() (part *parts.Part, wait bool) {
	h.mu.Lock()
	ask := len(h.waiting) == 0 && h.dealing && !h.asked
	if len(h.waiting) > 0 {
		part, h.waiting = h.waiting[0], h.waiting[1:]
	}
	h.asked, wait = h.asked || ask, part == nil && h.dealing
	h.mu.Unlock()
	if ask {
		h.onChange()
	}
	return part, wait
}

func (h handSource) Holds(id uint64) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.held[id]
}

func (h handSource) Return(part *parts.Part) {
	part.Blocks = part.Blocks[:part.Free]
	data := part.Encode()
	h.mu.Lock()
	if h.held[part.ID] {
		h.finished = append(h.finished, Part{part.ID, data})
	}
	delete(h.held, part.ID)
	h.asked = h.dealing
	h.mu.Unlock()
	h.onChange()
}
