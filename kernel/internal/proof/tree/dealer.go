package tree

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
)

// Stakes tie a [Dealer] to its search. First and Known must not call the dealer, nor wait for anything that does.
type Stakes struct {
	// Step divides the difference of any two values that plans can have.
	Step int32
	// Falls says that a tree's rows do not depend on its claim, which can therefore fall. If not, a new tree is planted.
	Falls bool
	// First returns the detail to begin with, or nil if it is too early for that.
	First func() *Detail
	// Known returns the best bound, which must be a multiple of Step from the value of the best plan; and that value.
	Known func() (bound, value int32)
	// Proved is called when a tree is closed. It must raise the bound to its claim plus one.
	Proved func(*Tree)
}

// A Dealer keeps the ledger of a search's proof, and plants one tree after another until the
// bound meets the plan, or routings that fit stand in the way. It is a [Table], and does no heavy work.
type Dealer struct {
	stock
	stakes Stakes
	write  func(Piece)
	course
	restart bool // the tree is to be planted again
	workers
}

// A course is how the proof has gone so far.
type course struct {
	Detail *Detail // nil until the proof begins
	Fit    *Fit    // the best for that detail
	Ladder ladder
	Trees  uint64 // that were planted
	Proved *Tree  // the last that was closed
}

// NewDealer returns a dealer that has nothing to deal until it has a first detail.
func NewDealer(stakes Stakes) *Dealer { return &Dealer{stakes: stakes} }

// A Piece is a part of the proof file.
type Piece struct {
	Text []byte
	// Tree is the id of its tree, and Proved that of the last which was closed, or 0. No other tree's pieces will be needed again.
	Tree, Proved uint64
}

// WriteTo makes the dealer ask for the pieces of the proof file, and pass each to write before
// its subtrees count as closed. Call it before anything is dealt. write must not call the dealer.
func (d *Dealer) WriteTo(write func(Piece)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.write, d.written = write, true
}

// known returns the best bound and the value of the best plan.
func (d *Dealer) known() (bound, value int32) {
	bound, value = d.stakes.Known()
	if d.Proved != nil {
		bound = max(bound, d.Proved.Claim+1)
	}
	return bound, value
}

// change runs something that may close a tree, and tells of that outside the lock.
func (d *Dealer) change(run func()) {
	d.mu.Lock()
	before := d.Proved
	run()
	after := d.Proved
	d.mu.Unlock()
	if after != before && after != nil {
		d.stakes.Proved(after)
	}
}

// tend brings the tree into line with the bound, the plan and the routings that fit.
func (d *Dealer) tend() {
	if d.Detail == nil {
		if d.Detail = d.stakes.First(); d.Detail == nil {
			return
		}
	}
	bound, ceiling := d.known()
	if d.tree != nil && d.tree.Claim >= bound && d.ledger.Complete() {
		d.Ladder.climb()
		d.Proved, d.tree = d.tree, nil
		bound = d.Proved.Claim + 1
	}
	if d.Fit != nil && d.Fit.Value <= bound && bound < ceiling && d.Fit.Finer != nil {
		d.Detail, d.Fit, d.Ladder, d.tree = d.Fit.Finer, nil, ladder{}, nil
	}
	if d.Fit != nil {
		ceiling = min(ceiling, d.Fit.Value)
	}
	switch {
	case bound >= ceiling:
		d.tree = nil
		d.ledger.Reset()
	case d.tree == nil || d.tree.Claim < bound:
		d.plant(d.Ladder.aim(bound, ceiling, d.stakes.Step) - 1)
	case d.restart:
		d.replant(min(d.tree.Claim, ceiling-1))
	case d.tree.Claim >= ceiling:
		d.lower(ceiling - 1)
	case d.Ladder.overdue() && d.ledger.Share() < 0.5:
		d.Ladder.retreat()
		d.lower(d.Ladder.aim(bound, d.tree.Claim+1, d.stakes.Step) - 1)
	}
}

func (d *Dealer) plant(claim int32) {
	d.Ladder.Work, d.Ladder.Retreats = 0, 0
	d.replant(claim)
}

func (d *Dealer) replant(claim int32) {
	d.Trees, d.restart = d.Trees+1, false
	d.tree = &Tree{d.Trees, claim, claim, *d.Detail}
	d.ledger.Reset("")
}

func (d *Dealer) lower(claim int32) {
	if d.stakes.Falls {
		d.tree = &Tree{d.tree.ID, claim, d.tree.Planted, d.tree.Detail}
	} else {
		d.plant(claim)
	}
}

// Outlook implements [Table].
func (d *Dealer) Outlook() Outlook {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tend()
	return d.outlook()
}

func (d *Dealer) outlook() Outlook { return Outlook{d.tree != nil, d.Fit} }

// Deal implements [Table].
func (d *Dealer) Deal() (Lease, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tend()
	return d.deal()
}

// Look implements [Table].
func (d *Dealer) Look(lease uint64) (t *Tree, wanted bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tend()
	return d.look(lease)
}

// Enter implements [Table].
func (d *Dealer) Enter(r Report) (err error) {
	d.change(func() {
		err = d.enter(r)
		d.tend()
	})
	return err
}

func (d *Dealer) enter(r Report) error {
	if err := d.ledger.Enter(r.Lease, r.Closed, r.Given); err != nil {
		return err
	}
	if len(r.Closed) > 0 && r.Claim < d.tree.Claim {
		d.tree = &Tree{d.tree.ID, r.Claim, d.tree.Planted, d.tree.Detail}
	}
	if d.write != nil && len(r.Piece) > 0 {
		d.write(Piece{r.Piece, d.tree.ID, cmp.Or(d.Proved, new(Tree)).ID})
	}
	if r.Fit != nil && (d.Fit == nil || r.Fit.Value < d.Fit.Value) {
		d.Fit = r.Fit
	}
	d.restart, d.gains = d.Ladder.spend(r.Work) || d.restart, d.gains.Add(r.Gains)
	return nil
}

// Progress says how far a proof is. Work is in the units of a turn's work.
type Progress struct {
	Begun  bool
	Tree   *Tree // at hand, or nil
	Proved *Tree // the last that was closed, or nil
	Fit    *Fit  // the best routing that fits, or nil

	Share      float64 // of the tree at hand that is closed, by a rough guess
	Open       int     // its subtrees
	Work, Left int64   // on it so far, and a guess of what remains; 0 if there is none
}

// Progress returns that of the proof.
func (d *Dealer) Progress() Progress {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tend()
	p := Progress{Begun: d.Detail != nil, Tree: d.tree, Proved: d.Proved, Fit: d.Fit}
	if d.tree != nil {
		p.Share, p.Open, p.Work = d.ledger.Share(), len(d.ledger.Open()), d.Ladder.Work
	}
	if p.Share > 0 {
		p.Left = int64(min(float64(p.Work)*(1-p.Share)/p.Share, math.MaxInt64/2))
	}
	return p
}

// savedFormat changes with the layout of a saved proof, and with what a decision means.
const savedFormat = 1

type saved struct {
	Format  int
	Course  course
	Tree    *Tree
	Open    []Subtree
	Gains   Gains
	Written bool
}

// Save returns all that is needed to go on with the proof. Each piece that it relies on has been written.
func (d *Dealer) Save() []byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tend()
	return encode(saved{savedFormat, d.course, d.tree, d.ledger.Open(), d.gains, d.written})
}

// Restore takes up a saved proof of the same problem in a new dealer. On an error it changes nothing.
// If pieces are asked for now and were not then, the tree at hand starts again.
func (d *Dealer) Restore(data []byte) error {
	var s saved
	if err := msgpack.Unmarshal(data, &s); err != nil {
		return fmt.Errorf("the saved proof is damaged: %w", err)
	}
	if s.Format != savedFormat {
		return fmt.Errorf("the saved proof has format %d, and this release reads %d", s.Format, savedFormat)
	}
	if _, err := subtract([]Subtree{""}, s.Open); err != nil || (s.Tree == nil) != (len(s.Open) == 0) {
		return errors.New("the saved proof is damaged: its subtrees are not those of one tree")
	}
	d.change(func() {
		if d.written && !s.Written {
			s.Tree, s.Open, s.Course.Proved = nil, nil, nil
		}
		d.course, d.tree, d.gains = s.Course, s.Tree, slices.Clip(s.Gains)
		d.ledger.Reset(s.Open...)
	})
	return nil
}

func encode[T saved | request | reply](message T) []byte {
	var data bytes.Buffer
	encoder := msgpack.NewEncoder(&data)
	encoder.UseArrayEncodedStructs(true)
	encoder.UseCompactInts(true)
	if err := encoder.Encode(message); err != nil {
		panic(err) // these types always encode
	}
	return data.Bytes()
}
