package schema

// Faults of limits, protection, pins and groups.

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

func (d Disjointness) known() bool { return d == ByLink || d == ByNode }

func (c *Connection) validateLimits(g *Network) error {
	switch {
	case c.Protection != "" && !c.Protection.known():
		return fmt.Errorf("protection %q is unknown; use link or node", c.Protection)
	case c.Protection != "" && c.Unprotected:
		return fmt.Errorf("it is unprotected, and has the protection %q; give one of the two", c.Protection)
	case !(c.MaxKm >= 0) || math.IsInf(c.MaxKm, 0):
		return fmt.Errorf("max_km is %v; it must be finite and above zero", c.MaxKm)
	case c.MaxHops < 0:
		return fmt.Errorf("max_hops is %d; it must be above zero", c.MaxHops)
	case c.Regenerators < 0 || c.Regenerators > MaxRegenerators:
		return fmt.Errorf("regenerators is %d; it must be from 0 to %d", c.Regenerators, MaxRegenerators)
	case len(c.Via) > MaxVia:
		return fmt.Errorf("via has %d nodes, and the limit is %d", len(c.Via), MaxVia)
	case c.Modulation != nil && c.Gbps == 0:
		return errors.New("it has a modulation table, and no gbps to look up in it")
	}
	for n, name := range c.Via {
		if _, err := g.find(name); err != nil {
			return fmt.Errorf("via: %w", err)
		}
		if name == c.Source || name == c.Target || slices.Contains(c.Via[:n], name) {
			return fmt.Errorf("via: %q is repeated, or is an end; a path passes a node once", name)
		}
	}
	if _, err := g.avoided(c); err != nil {
		return err
	}
	if c.Modulation != nil {
		return c.Modulation.validate()
	}
	return nil
}

func (c *Connection) validatePin(g *Network, leg int) error {
	pin := PinOf(c, leg)
	switch {
	case leg == BackupLeg && c.Protection == "":
		return errors.New("the connection has no protection")
	case leg == BackupLeg && pin.Backup != nil:
		return errors.New("a backup has no backup")
	case len(pin.Path) == 0 && len(pin.Fibres) > 0:
		return errors.New("it names fibres, and no path")
	case len(pin.Path) == 0 && len(pin.Parallel) > 0:
		return errors.New("it names parallel links, and no path")
	case len(pin.Path) > 0 || leg == BackupLeg:
		if err := c.validatePinnedPath(g, leg); err != nil {
			return err
		}
	}
	if pin.FirstSlot < 1 || pin.FirstSlot > MaxSlot {
		return fmt.Errorf("first_slot is %d; it must be from 1 to %d", pin.FirstSlot, MaxSlot)
	}
	return nil
}

func (c *Connection) validatePinnedPath(g *Network, leg int) error {
	pin := PinOf(c, leg)
	links, err := g.Walk(c, pin.Path, pin.Parallel)
	switch {
	case err != nil:
		return err
	case len(c.Paths) > 0 && g.Listed(c, links) < 0:
		return errors.New("the path is not among the connection's paths")
	case len(pin.Fibres) > 0:
		if err := g.CheckFibres(links, pin.Fibres); err != nil {
			return err
		}
	}
	return g.Refuses(c, leg == BackupLeg, links)
}

// CheckFibres makes sure that there is one fibre that exists for each link of a path.
func (g *Network) CheckFibres(links []int32, fibres []int) error {
	if len(fibres) != len(links) {
		return fmt.Errorf("fibres has %d entries, and needs one for each of the path's %d links", len(fibres), len(links))
	}
	for n, l := range links {
		if fibres[n] < 1 || fibres[n] > g.Fibres[l] {
			return fmt.Errorf("%s has no fibre %d; it has %d, counted from 1", g.Describe(Element(l)), fibres[n], g.Fibres[l])
		}
	}
	return nil
}

// maxTies limits the pairs of all groups together.
const maxTies = 2_000_000

func validateGroups(groups []Group, ids map[string]int) error {
	pairs := 0
	for i, group := range groups {
		place, n := fmt.Sprintf("disjoint group %d", i+1), len(group.Connections)
		switch pairs += n * (n - 1) / 2; {
		case !group.By.known():
			return Invalid(place, "by is %q; use link or node", group.By)
		case n < 2 || n > MaxGroup:
			return Invalid(place, "it must have from 2 to %d connections, not %d", MaxGroup, n)
		case pairs > maxTies:
			return Invalid(place, "with it, the groups pass the limit of %d pairs of connections", maxTies)
		}
		for j, id := range group.Connections {
			if _, known := ids[id]; !known {
				return Invalid(place, "unknown connection %q", id)
			}
			if slices.Contains(group.Connections[:j], id) {
				return Invalid(place, "connection %q is repeated", id)
			}
		}
	}
	return nil
}
