package routes

// Pins that fix slots and leave the path open, as GNPy's N and M do.

import (
	"errors"
	"fmt"
	"slices"

	"symfree/internal/fibres"
	"symfree/internal/problem/schema"
)

// A book holds the pins of each link, with the default guard band above them.
type book struct {
	*router
	named, loose [][]fibres.Block
	unsure       bool // some search for the pin at hand gave up
}

func (b *book) block(first, slots int) fibres.Block {
	return fibres.Block{Start: int32(first), End: int32(first + slots + b.Instance.Guard.Default)}
}

func (b *book) add(d *schema.Demand) {
	for n, l := range d.Routes[0].Links {
		block := b.block(d.PinnedSlot, d.Routes[0].Slots)
		if len(d.Fibres) == 0 {
			b.loose[l] = append(b.loose[l], block)
		} else {
			block.Fibre = int32(d.Fibres[n] - 1)
			b.named[l] = append(b.named[l], block)
		}
	}
}

// full reports whether a link has no room for a block, or the search for a fibre gave up.
func (b *book) full(link int32, block fibres.Block) bool {
	reserved := func(r schema.Span) bool {
		return r.First < int(block.End) && int(block.Start) <= r.Last+b.Instance.Guard.Default
	}
	if slices.ContainsFunc(b.Reserved[link], reserved) {
		return true
	}
	stuck, gaveUp := fibres.NewLink(b.g.Fibres[link], b.named[link]).Insist(append(slices.Clone(b.loose[link]), block))
	b.unsure = b.unsure || gaveUp
	return stuck != fibres.Dealt
}

// pinSlots gives each pin without a path the shortest on which its slots are free, in the instance's order.
func (r *router) pinSlots() error {
	var b *book
	for n := range r.Connections() {
		c := &r.Connections()[n]
		if c.Pin == nil || len(c.Pin.Path) > 0 {
			continue
		}
		if b == nil {
			b = &book{router: r, named: make([][]fibres.Block, len(r.g.Ends)), loose: make([][]fibres.Block, len(r.g.Ends))}
			for i := range r.Demands {
				if r.Demands[i].PinnedSlot > 0 {
					b.add(&r.Demands[i])
				}
			}
		}
		err := b.pin(c)
		if err != nil && c.Pin.Backup != nil { // which is lit, so the connection cannot be blocked
			return schema.Fault(c.Connection, err)
		}
		if err := r.refuse(c, err); err != nil {
			return err
		}
	}
	return nil
}

// pin chooses the path so that all that are tied to it can still be routed, if it can.
func (b *book) pin(c *schema.Posed) error {
	if err := schema.Misplaced(c.Connection, c.Pin.FirstSlot, 1); err != nil {
		return fmt.Errorf("pin: %w", err)
	}
	own := b.FreeLegs(c)
	needed := own
	if b.Params.Objective == schema.MinBlocking { // which keeps a pin even without its backup
		needed = own[:1]
	}
	if _, err := b.paths(needed); err != nil {
		return err
	}
	b.unsure = false
	for _, demands := range slices.CompactFunc([][]int{b.tangle(c), own, needed}, slices.Equal) {
		var found []schema.Route
		for _, slots := range b.widths(own[0]) {
			route, err := b.freeRoute(demands, slots)
			b.unsure = b.unsure || errors.Is(err, errGaveUp)
			if route.Links != nil {
				found = append(found, route)
			}
		}
		if len(found) > 0 {
			shortest := slices.MinFunc(found, func(x, y schema.Route) int { return b.length(x.Links).compare(b.length(y.Links)) })
			b.fix(own[0], shortest, c.Pin)
			b.add(&b.Demands[own[0]])
			return nil
		}
	}
	if b.unsure {
		return refusal{fmt.Errorf("pin: the search for a path that is free from slot %d on gave up, though there may be one; name its path", c.Pin.FirstSlot), schema.GaveUp}
	}
	return refusal{fmt.Errorf("pin: no path that it may take is free from slot %d on", c.Pin.FirstSlot), schema.NoSpectrum}
}

// widths returns those that a demand can have. It must be in tune, and under min-blocking within the capacity.
func (b *book) widths(i int) (widths []int) {
	l, c := b.legOf(i), b.Connection(i)
	for _, level := range l.levels {
		widths = append(widths, level.slots)
	}
	for _, r := range l.listed {
		widths = append(widths, r.Slots)
	}
	slices.Sort(widths)
	return slices.DeleteFunc(slices.Compact(widths), func(slots int) bool {
		return slots > schema.MaxWidth || schema.Misplaced(c.Connection, c.Pin.FirstSlot, slots) != nil || b.Params.Objective == schema.MinBlocking && c.Pin.FirstSlot+slots-1 > b.Instance.Capacity
	})
}

// freeRoute returns a route of at most so many slots for the first of some demands, on links where those are free.
func (b *book) freeRoute(demands []int, slots int) (schema.Route, error) {
	c, legs := b.Connection(demands[0]), b.legs(demands)
	l, block := legs[0], b.block(c.Pin.FirstSlot, slots)
	l.levels = slices.DeleteFunc(l.levels, func(level limit) bool { return level.slots > slots })
	if l.relay != nil {
		l.relay.levels = slices.DeleteFunc(l.relay.levels, func(level limit) bool { return level.slots > slots })
	}
	l.listed = slices.DeleteFunc(l.listed, func(r schema.Route) bool { return r.Slots > slots })
	find := b.anyhow
	if len(demands) > len(b.FreeLegs(c)) { // it can still go alone
		find = b.together
	}
	for {
		paths, err := find(demands, legs, anySteps/10)
		if err != nil {
			return schema.Route{}, err
		}
		before := len(l.avoid)
		for _, link := range paths[0] {
			if b.full(link, block) {
				l.avoid = append(l.avoid, schema.Element(link))
			}
		}
		if len(l.avoid) > before {
			continue
		}
		routes, err := b.along(c, paths[:1])
		if err != nil || routes[0].Slots > slots {
			return schema.Route{}, err
		}
		return routes[0], nil
	}
}
