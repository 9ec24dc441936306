package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"symfree/rsa"
)

// addPlanning gives an instance each feature of planning now and then. A capacity asks for min-blocking.
func addPlanning(rng *rand.Rand, in *rsa.Instance, shape Shape) {
	some := func() bool { return rng.IntN(5) < 2 }
	by := func() rsa.Disjointness { return []rsa.Disjointness{rsa.ByLink, rsa.ByNode}[rng.IntN(2)] }
	fibres, risks, noise, protection, limits, pins := some(), some(), shape.Rates && some(), some(), some(), !shape.Loose && some()
	tangled := shape.Tangled || rng.IntN(8) == 0
	if tangled {
		protection, limits, pins = true, true, !shape.Loose
	}
	if some() {
		in.Capacity = 1 + rng.IntN(3*shape.Width)
	}
	if fibres || in.Capacity > 0 {
		in.Guard.Pairs = nil
	}
	for l := range in.Links {
		link := &in.Links[l]
		if fibres {
			link.Fibres = 1 + rng.IntN(3)
		}
		if risks && some() {
			link.Risks = &[]string{fmt.Sprint("r", rng.IntN(4))}
		}
		if noise {
			link.GSNRdB = new(float64(17 + rng.IntN(10)))
		}
	}
	for n := 0; noise && n < len(in.Modulation.Levels); n++ {
		in.Modulation.Levels[n] = rsa.Level{MinGSNRdB: float64(20 - 3*n - rng.IntN(3)), Slots: in.Modulation.Levels[n].Slots}
	}
	if shape.Rates && some() {
		addRegenerators(rng, in)
	}
	for n := range in.Connections {
		c := &in.Connections[n]
		if protection && some() {
			c.Protection = by()
		}
		if limits {
			addLimits(rng, in, c)
			addAvoidance(rng, in, c)
		}
		if c.Gbps > 0 && rng.IntN(4) == 0 {
			c.Gbps, c.Modulation = 10.5, &rsa.Modulation{Gbps: []float64{40}, Levels: in.Modulation.Levels[rng.IntN(3):]}
		}
		if pins && rng.IntN(max(3, shape.Connections/3)) == 0 {
			c.Pin = drawPin(rng, in, c, false, shape)
		}
	}
	for len(in.Connections) > 1 && some() {
		group := rsa.Group{By: by()}
		for _, n := range rng.Perm(len(in.Connections))[:min(len(in.Connections), 2+rng.IntN(4)/3)] {
			group.Connections = append(group.Connections, in.Connections[n].ID)
		}
		in.Disjoint = append(in.Disjoint, group)
	}
	if tangled && len(in.Connections) > 1 {
		addOverlappingGroups(rng, in)
	}
}

// addOverlappingGroups puts two connections in a group by link and in one by node, each perhaps with a third.
func addOverlappingGroups(rng *rand.Rand, in *rsa.Instance) {
	members, kinds := rng.Perm(len(in.Connections)), []rsa.Disjointness{rsa.ByLink, rsa.ByNode}
	for _, kind := range rng.Perm(len(kinds)) {
		group := rsa.Group{By: kinds[kind]}
		for _, n := range members[:min(len(members), 2+rng.IntN(4)/3)] {
			group.Connections = append(group.Connections, in.Connections[n].ID)
		}
		in.Disjoint = append(in.Disjoint, group)
	}
}

// addRegenerators shortens the table's reach, and gives most connections regenerators, perhaps at some sites only.
func addRegenerators(rng *rand.Rand, in *rsa.Instance) {
	for n := range in.Modulation.Levels {
		if level := &in.Modulation.Levels[n]; level.MinGSNRdB == 0 {
			level.MaxHops, level.MaxKm = rng.IntN(3), float64(100*(1+n+rng.IntN(2)))
		}
	}
	for n := range in.Connections {
		in.Connections[n].Regenerators = rng.IntN(4)
	}
	if rng.IntN(2) == 0 {
		in.RegeneratorSites = slices.DeleteFunc(slices.Clone(in.Nodes), func(string) bool { return rng.IntN(2) == 0 })
	}
}

func addLimits(rng *rand.Rand, in *rsa.Instance, c *rsa.Connection) {
	switch rng.IntN(6) {
	case 0:
		c.MaxHops = 1 + rng.IntN(4)
	case 1:
		c.MaxKm = float64(100 * (1 + rng.IntN(6)))
	case 2:
		for _, n := range rng.Perm(len(in.Nodes))[:1+rng.IntN(2)] {
			if node := in.Nodes[n]; node != c.Source && node != c.Target {
				c.Via = append(slices.Clip(c.Via), node)
			}
		}
	}
}

func addAvoidance(rng *rand.Rand, in *rsa.Instance, c *rsa.Connection) {
	node, link := in.Nodes[rng.IntN(len(in.Nodes))], in.Links[rng.IntN(len(in.Links))]
	switch kind := rng.IntN(10); {
	case kind == 0:
		c.Avoid = &rsa.Avoidance{Links: []rsa.LinkRef{{Source: link.Source, Target: link.Target, Parallel: link.Parallel % 2}}}
	case kind == 1 && node != c.Source && node != c.Target && !slices.Contains(c.Via, node):
		c.Avoid = &rsa.Avoidance{Nodes: []string{node}}
	}
}

func drawPin(rng *rand.Rand, in *rsa.Instance, c *rsa.Connection, backup bool, shape Shape) *rsa.Pin {
	pin, paths := &rsa.Pin{FirstSlot: 1 + rng.IntN(2*shape.Width)}, Allowed(in, *c, backup)
	if len(paths) == 0 || !backup && rng.IntN(4) == 0 {
		return pin
	}
	path := paths[rng.IntN(len(paths))]
	pin.Path, pin.Parallel = path.Nodes, path.Parallel
	if rng.IntN(3) > 0 {
		for _, l := range Links(in, pin.Path, pin.Parallel...) {
			pin.Fibres = append(pin.Fibres, 1+rng.IntN(max(in.Links[l].Fibres, 1)))
		}
	}
	if !backup && c.Protection != "" && rng.IntN(3) == 0 {
		pin.Backup = drawPin(rng, in, c, true, shape)
	}
	return pin
}
