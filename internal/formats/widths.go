package formats

// The widths of pinned blocks, which are what is lit and not what a table asks for.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// legs returns a pin, and its backup if it has one.
func legs(pin *rsa.Pin) []*rsa.Pin {
	if pin.Backup == nil {
		return []*rsa.Pin{pin}
	}
	return []*rsa.Pin{pin, pin.Backup}
}

// fixWidths makes a pinned connection exactly so wide on each of its legs. It keeps the rate if
// the modulation table agrees that it fits, by rounding up to channels of a leg's width.
func (l *loader) fixWidths(c *rsa.Connection, widths []int) {
	listed, channels := c.Paths, []int{widths[0]}
	if c.Protection == "" {
		c.Paths = nil
	} else { // a backup that is still free should be no wider than it needs
		channels = []int{c.ChannelSlots, widths[0], widths[len(widths)-1]}
	}
	for _, c.ChannelSlots = range channels {
		if (c.Gbps > 0 || c.ChannelSlots == 0) && slices.EqualFunc(legs(c.Pin), widths, func(leg *rsa.Pin, slots int) bool { return l.width(*c, pathOf(leg)) == slots }) {
			return
		}
	}
	demand := *c
	c.Gbps, c.ChannelSlots, c.Modulation, c.Paths, c.Slots, c.Regenerators = 0, 0, nil, nil, 0, 0
	if free := c.Protection != "" && c.Pin.Backup == nil; widths[0] == widths[len(widths)-1] && (!free || listed == nil) {
		c.Slots = widths[0]
		return
	}
	for i, leg := range legs(c.Pin) {
		c.Paths = append(c.Paths, rsa.Path{Nodes: leg.Path, Slots: widths[i], Parallel: leg.Parallel})
	}
	for _, path := range listed {
		demand.ChannelSlots = channels[0]
		if c.Pin.Backup == nil && !l.samePath(path, pathOf(c.Pin)) {
			c.Paths = append(c.Paths, rsa.Path{Nodes: path.Nodes, Slots: l.width(demand, path), Parallel: path.Parallel})
		}
	}
}

// width returns the slots that a connection needs on a sound path, or 0 if the table cannot tell.
func (l *loader) width(c rsa.Connection, path rsa.Path) int {
	for _, listed := range c.Paths {
		if listed.Slots > 0 && l.samePath(listed, path) {
			return listed.Slots
		}
	}
	if l.table == nil {
		l.table = cmp.Or(l.chosenTable, l.in.Modulation, l.spareTable)
		if l.table == nil {
			l.table, _ = rsa.BuiltinModulation("hops")
		}
		if slices.ContainsFunc(l.table.Levels, func(level rsa.Level) bool { return level.MaxKm > 0 }) &&
			slices.ContainsFunc(l.in.Links, func(link rsa.Link) bool { return link.Km == nil }) {
			l.table = new(rsa.Modulation) // which reaches nowhere
		}
	}
	if c.Slots <= 0 && !(c.Gbps > 0) {
		return 0
	}
	km, _ := l.walk(path)
	table := cmp.Or(c.Modulation, l.table)
	if slots := l.levelsFor(table, path).Width(&c, len(path.Nodes)-1, km); slots > 0 || c.Regenerators == 0 {
		return slots
	}
	return l.regeneratedWidth(table, c, path)
}

func (l *loader) regeneratedWidth(table *rsa.Modulation, c rsa.Connection, path rsa.Path) int {
	if l.graph == nil {
		l.graph, _ = schema.NetworkOf(l.in) // it has been validated
	}
	c.Source, c.Target = path.Nodes[0], path.Nodes[len(path.Nodes)-1]
	links, err := l.graph.Walk(&c, path.Nodes, path.Parallel)
	if _, known := l.graph.GSNR(links); err != nil || !known && asksGSNR(table) {
		return 0
	}
	return schema.LineOf(table, l.graph, &c, links).Slots
}

// levelsFor returns a table less the levels that ask for more GSNR than a path is known to have.
func (l *loader) levelsFor(table *rsa.Modulation, path rsa.Path) *rsa.Modulation {
	if !asksGSNR(table) {
		return table
	}
	noise := 0.0
	for i := 1; i < len(path.Nodes); i++ {
		if link := l.hop(path, i); link != nil && link.GSNRdB != nil {
			noise += math.Pow(10, -*link.GSNRdB/10)
		} else {
			noise = math.Inf(1)
		}
	}
	const slack = 1e-9 // a path of one link meets that link's own figure
	met := rsa.Modulation{Gbps: table.Gbps}
	for _, level := range table.Levels {
		if level.MinGSNRdB == 0 || level.MinGSNRdB <= slack-10*math.Log10(noise) {
			level.MinGSNRdB = 0
			met.Levels = append(met.Levels, level)
		}
	}
	return &met
}
