package verify

// The check of what a result carries.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
)

// layResult checks all of a result's plan but its overlaps, and returns its blocks in the order of the demands.
func (p checker) layResult(r *schema.Result) ([]schema.Block, error) {
	blocks := make([]schema.Block, len(p.Demands))
	for i := range blocks {
		blocks[i] = schema.Block{Demand: i, First: 1}
	}
	err := EachLeg(p.Problem, r, func(i int, a *schema.Assignment, l *schema.Lightpath, links []int32) error {
		blocks[i] = schema.Block{Demand: i, Links: links, First: l.FirstSlot, Slots: l.Slots, Fibres: l.Fibres}
		if err := cmp.Or(p.checkPin(i, l, links), p.checkRoute(i, l, links), schema.Misplaced(p.Connection(i).Connection, l.FirstSlot, l.Slots)); err != nil {
			return err
		}
		return cmp.Or(p.checkLabels(r, i, a, l, links), p.checkLowPriority(r, i, links))
	})
	if err != nil {
		return nil, err
	}
	if err := p.checkDisjoint(blocks); err != nil {
		return nil, err
	}
	for _, b := range r.Blocked {
		if n, _ := p.Find(b.ID); p.Lit(&p.Connections()[n]) {
			return nil, fmt.Errorf("the plan blocks connection %q, which is pinned", b.ID)
		}
	}
	return blocks, cmp.Or(p.checkBlocked(r, blocks), p.checkMissingBackups(r, blocks))
}

// EachLeg makes sure that a result holds or blocks each connection once, and passes
// each path of the network that it takes to visit, with its demand and links.
func EachLeg(posed *schema.Problem, r *schema.Result, visit func(demand int, a *schema.Assignment, l *schema.Lightpath, links []int32) error) error {
	p, seen := of(posed), make([]bool, len(posed.Connections()))
	find := func(id string) (int, error) {
		n, known := p.Find(id)
		if !known {
			return 0, fmt.Errorf("the plan holds %q, which is no connection of the instance", id)
		}
		if seen[n] {
			return 0, fmt.Errorf("the plan holds connection %q twice", id)
		}
		seen[n] = true
		return n, nil
	}
	for k := range r.Assignments {
		a := &r.Assignments[k]
		n, err := find(a.ID)
		if err != nil {
			return err
		}
		if err := p.visitLegs(&p.Connections()[n], a, visit); err != nil {
			return fmt.Errorf("connection %q: %w", a.ID, err)
		}
	}
	for _, b := range r.Blocked {
		n, err := find(b.ID)
		if err != nil {
			return err
		}
		if p.Params.Objective != schema.MinBlocking {
			return fmt.Errorf("the plan blocks connection %q, and only min-blocking may", b.ID)
		}
		if c := &p.Connections()[n]; c.Unserved == "" && len(p.FreeLegs(c)) == 0 {
			return fmt.Errorf("the plan blocks connection %q, which is pinned", b.ID)
		}
	}
	var lacking LackingError
	for n, held := range seen {
		if !held {
			lacking.IDs = append(lacking.IDs, p.Instance.Connections[n].ID)
		}
	}
	if lacking.IDs != nil {
		return &lacking
	}
	return nil
}

// A LackingError says that [EachLeg] found no fault but that some connections are missing.
type LackingError struct{ IDs []string }

func (e *LackingError) Error() string { return fmt.Sprintf("the plan lacks connection %q", e.IDs[0]) }

func (p checker) visitLegs(c *schema.Posed, a *schema.Assignment, visit func(int, *schema.Assignment, *schema.Lightpath, []int32) error) error {
	switch {
	case a.Backup == nil && p.Params.Objective == schema.MinBlocking && p.Lit(c) && !p.Pinned(c.Legs[schema.BackupLeg]):
	case c.Unserved == schema.GaveUp:
		return errors.New("it is carried, but the search for its candidates gave up; list its paths in the instance")
	case c.Unserved != "":
		return fmt.Errorf("it is carried, though it has no allowed route (%s)", c.Unserved)
	case a.Backup == nil && c.Protection != "":
		return errors.New("it is protected, and has no backup")
	case a.Backup != nil && c.Protection == "":
		return errors.New("it has a backup, and the instance asks for none")
	}
	for leg, l := range schema.Lightpaths(a) {
		if l == nil {
			continue
		}
		links, err := p.g.Walk(c.Connection, l.Path, l.Parallel)
		if err == nil && (l.FirstSlot < 1 || l.FirstSlot > schema.MaxTotalSlots+schema.MaxSlot) {
			err = fmt.Errorf("first_slot is %d; slots count from 1 to %d", l.FirstSlot, schema.MaxTotalSlots+schema.MaxSlot)
		}
		if err == nil && l.Fibres != nil {
			err = p.g.CheckFibres(links, l.Fibres)
		}
		if err == nil {
			err = visit(c.Legs[leg], a, l, links)
		}
		if err != nil && leg == schema.BackupLeg {
			return fmt.Errorf("backup: %w", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (p checker) checkPin(i int, l *schema.Lightpath, links []int32) error {
	d, fibres := &p.Demands[i], l.Fibres
	if d.PinnedSlot > 0 && (l.FirstSlot != d.PinnedSlot || !slices.Equal(links, d.Routes[0].Links)) {
		return fmt.Errorf("it is pinned to slot %d on %q", d.PinnedSlot, p.g.NodeNames(p.Connection(i).Ends[0], d.Routes[0].Links))
	}
	pin := schema.PinOf(p.Connection(i).Connection, p.Leg(i))
	if pin == nil || len(pin.Fibres) == 0 {
		return nil
	}
	if fibres == nil {
		fibres = slices.Repeat([]int{1}, len(links))
	}
	if !slices.Equal(fibres, pin.Fibres) {
		return fmt.Errorf("it is pinned to the fibres %v", pin.Fibres)
	}
	return nil
}

func (p checker) checkRoute(i int, l *schema.Lightpath, links []int32) error {
	c, d := p.Connection(i), &p.Demands[i]
	if err := p.g.Refuses(c.Connection, d.Backup, links); err != nil {
		return err
	}
	want := 0
	if p.Open(i) {
		want = p.Slots(c.Connection, links)
	}
	for _, route := range d.Routes {
		if slices.Equal(route.Links, links) && want != l.Slots {
			want = route.Slots
		}
	}
	if want == l.Slots && want > 0 {
		return nil
	}
	candidates := p.Candidates(i)
	switch {
	case want == 0 && p.Open(i):
		return errors.New("its path is beyond the modulation table's reach")
	case want == 0 && len(c.Paths) == 0 && p.equallyLong(links, d.Routes[len(d.Routes)-1].Links):
		return fmt.Errorf("its path is not among its %s, as equally short paths rank by their nodes' names; a plan on other paths needs a higher k, or k_auto",
			words.Count(candidates, "candidate path"))
	case want == 0:
		return fmt.Errorf("its path is not among its %s", words.Count(candidates, "candidate path"))
	}
	return fmt.Errorf("it needs %d slots on this path, not %d", want, l.Slots)
}

func (p checker) equallyLong(a, b []int32) bool {
	aKm, _ := p.g.Km(a)
	bKm, _ := p.g.Km(b)
	return len(a) == len(b) && aKm == bKm
}

// checkLabels checks what an assignment says besides its path and block.
func (p checker) checkLabels(r *schema.Result, i int, a *schema.Assignment, l *schema.Lightpath, links []int32) error {
	c, level, pinned := p.Connection(i), "", i >= p.Free
	segments, err := p.segments(c.Connection, l, links)
	if err != nil {
		return err
	}
	if c.Gbps > 0 && l.Modulation != "" {
		level = p.worstLevel(c.Connection, segments, l.Modulation)
	}
	km, kmKnown := p.g.Km(links)
	switch gsnr, gsnrKnown := p.worstGSNR(segments); {
	case a.Gbps != 0 && math.Abs(a.Gbps-c.Gbps) > 1e-9*c.Gbps:
		return fmt.Errorf("gbps is %v, not %v", c.Gbps, a.Gbps)
	case l.Km != nil && !kmKnown:
		return fmt.Errorf("km is %v, but the length of its path is unknown", *l.Km)
	case l.Km != nil && !roundsTo(km, *l.Km, 1):
		return fmt.Errorf("km is %v, not %v", km, *l.Km)
	case l.GSNRdB != nil && !gsnrKnown:
		return fmt.Errorf("gsnr_db is %v, but the GSNR of its path is unknown", *l.GSNRdB)
	case l.GSNRdB != nil && !roundsTo(gsnr, *l.GSNRdB, 1):
		return fmt.Errorf("gsnr_db is %.3f, not %v", gsnr, *l.GSNRdB)
	case l.Modulation != level:
		return fmt.Errorf("modulation is %q, not %q", level, l.Modulation)
	case l.Pinned && !pinned:
		return errors.New("the result calls it pinned, and the instance does not pin it")
	case !l.Pinned && pinned && full(r):
		return errors.New("the instance pins it, and the result does not call it pinned")
	}
	return nil
}
