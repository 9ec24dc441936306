package schema

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"unicode/utf8"
)

// Validate returns the first fault of the instance as an [InputError], or nil.
// Faults that depend on paths, such as two nodes with none between them, are
// found by [NewProblem].
func (in *Instance) Validate() error {
	g, err := newNetwork(in)
	if err != nil {
		return err
	}
	_, err = validate(in, g)
	return err
}

// validate checks all that newNetwork did not, and indexes the connections by id.
func validate(in *Instance, g *Network) (map[string]int, error) {
	if err := checkFormat(in.Format); err != nil {
		return nil, err
	}
	if err := overLimit("connections", len(in.Connections), MaxConnections); err != nil {
		return nil, err
	}
	if in.Capacity < 0 || in.Capacity > MaxSlot {
		return nil, Invalid("capacity", "it is %d, and must be from 1 to %d", in.Capacity, MaxSlot)
	}
	if order := in.BlockingOrder; order != "" && order != BlockByTraffic && order != BlockByPriority {
		return nil, Invalid("blocking_order", "%q is unknown; use traffic or priority", order)
	}
	if in.Modulation != nil {
		if err := in.Modulation.validate(); err != nil {
			return nil, err
		}
	}
	ids, noisy := make(map[string]int, len(in.Connections)), false
	for i := range in.Connections {
		c := &in.Connections[i]
		if c.ID == "" || !utf8.ValidString(c.ID) {
			return nil, Invalid(fmt.Sprintf("connection %d", i+1), "its id is empty or not UTF-8")
		}
		if first, repeated := ids[c.ID]; repeated {
			return nil, Invalid(fmt.Sprintf("connection %d", i+1), "the id %q repeats that of connection %d", c.ID, first+1)
		}
		ids[c.ID] = i
		if err := c.validate(g, in); err != nil {
			return nil, Fault(c, err)
		}
		if !noisy && in.needsGSNR(c) {
			if err := g.need(g.Noise, "GSNR", "gsnr_db", "a modulation table by GSNR"); err != nil {
				return nil, err
			}
			noisy = true
		}
	}
	for i, r := range in.Reserved {
		if err := r.validate(g); err != nil {
			return nil, Invalid(fmt.Sprintf("reserved range %d", i+1), "%v", err)
		}
	}
	return ids, cmp.Or(in.Guard.validate(ids), validateGroups(in.Disjoint, ids), validateCoordinates(in.Coordinates, g))
}

func validateCoordinates(coordinates map[string][2]float64, g *Network) error {
	for _, name := range slices.Sorted(maps.Keys(coordinates)) {
		if _, err := g.find(name); err != nil {
			return Invalid("coordinates", "%v", err)
		}
		if at := coordinates[name]; !(math.Abs(at[0]) <= 180 && math.Abs(at[1]) <= 90) {
			return Invalid("coordinates", "those of %q are %v; give a longitude from -180 to 180, then a latitude from -90 to 90", name, at)
		}
	}
	return nil
}

func checkFormat(format int) error {
	switch {
	case format == 0:
		return Invalid("format", `it is missing; add "format": %d`, Format)
	case format != Format:
		return Invalid("format", "version %d is unknown to this release, which reads version %d", format, Format)
	}
	return nil
}

func checkWidth(slots int) error {
	if slots < 1 || slots > MaxWidth {
		return fmt.Errorf("slots is %d; a width must be from 1 to %d", slots, MaxWidth)
	}
	return nil
}

func (c *Connection) validate(g *Network, in *Instance) error {
	if _, _, err := g.pair(c.Source, c.Target); err != nil {
		return err
	}
	if math.IsNaN(c.Priority) || math.IsInf(c.Priority, 0) {
		return errors.New("its priority is not a finite number")
	}
	err := cmp.Or(c.validateLimits(g), c.validateTuning())
	if err != nil {
		return err
	}
	switch gbps, slots, paths := c.Gbps != 0, c.Slots != 0, len(c.Paths) > 0; {
	case gbps && slots, slots && paths:
		err = errors.New("it has more than one of gbps, slots and paths")
	case gbps && (!(c.Gbps > 0) || math.IsInf(c.Gbps, 0)):
		err = fmt.Errorf("gbps is %v; it must be finite and above zero", c.Gbps)
	case c.ChannelSlots != 0 && (!gbps || checkWidth(c.ChannelSlots) != nil):
		err = fmt.Errorf("channel_slots is %d; it goes with gbps, and must be from 1 to %d", c.ChannelSlots, MaxWidth)
	case slots:
		err = checkWidth(c.Slots)
	case paths:
		err = c.validatePaths(g, in)
	case !gbps:
		err = errors.New("its width is zero or missing; give gbps or slots above zero, or paths")
	}
	if err != nil || c.Pin == nil {
		return err
	}
	if err := c.validatePin(g, WorkingLeg); err != nil {
		return fmt.Errorf("pin: %w", err)
	}
	if c.Pin.Backup != nil {
		if err := c.validatePin(g, BackupLeg); err != nil {
			return fmt.Errorf("pin: backup: %w", err)
		}
	}
	return nil
}

// Listed returns the position of a path among the connection's own, or -1.
func (g *Network) Listed(c *Connection, links []int32) int {
	return slices.IndexFunc(c.Paths, func(p Path) bool {
		own, _ := g.Walk(c, p.Nodes, p.Parallel)
		return slices.Equal(own, links)
	})
}

func (c *Connection) validatePaths(g *Network, in *Instance) error {
	for j, path := range c.Paths {
		links, err := g.Walk(c, path.Nodes, path.Parallel)
		switch {
		case err != nil:
		case c.Gbps == 0:
			err = checkWidth(path.Slots)
		case path.Slots != 0:
			err = errors.New("it has slots, though the connection has gbps; give one of the two")
		case in.width(g, c, links) == 0:
			err = errors.New("no level of the modulation table reaches as far")
		default:
			err = checkWidth(in.width(g, c, links))
		}
		if err != nil {
			return fmt.Errorf("path %d: %w", j+1, err)
		}
	}
	return nil
}

func (r Reservation) validate(g *Network) error {
	if err := (Span{r.First, r.Last}).validate(); err != nil {
		return err
	}
	for _, ref := range r.Links {
		if _, err := g.FindLinks(ref); err != nil {
			return err
		}
	}
	return nil
}

func (g Guard) validate(ids map[string]int) error {
	if g.Default < 0 || g.Default > MaxWidth {
		return Invalid("guard", "the default is %d; it must be from 0 to %d", g.Default, MaxWidth)
	}
	seen := make(map[[2]int]int, len(g.Pairs))
	for _, pair := range g.Pairs {
		fault := func(format string, args ...any) error {
			return Invalid(fmt.Sprintf("guard pair %q, %q", pair.A, pair.B), format, args...)
		}
		for _, id := range []string{pair.A, pair.B} {
			if _, ok := ids[id]; !ok {
				return fault("unknown connection %q", id)
			}
		}
		key := Unordered(ids[pair.A], ids[pair.B])
		switch before, repeated := seen[key]; {
		case pair.A == pair.B:
			return fault("a pair needs two different connections")
		case pair.Slots < 0 || pair.Slots > MaxWidth:
			return fault("slots is %d; it must be from 0 to %d", pair.Slots, MaxWidth)
		case repeated && before != pair.Slots:
			return fault("it is given as both %d and %d slots", before, pair.Slots)
		}
		seen[key] = pair.Slots
	}
	return nil
}

// Unordered returns a key for a pair in either order.
func Unordered(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }
