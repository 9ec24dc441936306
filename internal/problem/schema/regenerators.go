package schema

// Regenerators cut a path into segments, each within the reach of the modulation table. A path takes the
// fewest that make it possible, placed so that its block is narrowest. The block is as wide as its
// worst segment needs, and keeps its slots from end to end.

import (
	"cmp"
	"math"
	"slices"
)

func (g *Network) markSites(names []string) error {
	if names != nil {
		g.sites = make([]bool, len(g.Names))
	}
	for _, name := range names {
		node, err := g.find(name)
		if err != nil {
			return Invalid("regenerator_sites", "%v", err)
		}
		g.sites[node] = true
	}
	return nil
}

// Site reports whether a regenerator may stand at a node.
func (g *Network) Site(node int32) bool { return g.sites == nil || g.sites[node] }

// A Line is how a connection's rate is carried along one path.
type Line struct {
	Slots int    // 0 if the path is out of reach, and perhaps above [MaxWidth]
	Level *Level // of its worst segment
	Cuts  []int  // the number of links before each regenerator
}

// LineOf returns the line of a connection with a rate, by a table, on a path from its source.
func LineOf(table *Modulation, g *Network, c *Connection, links []int32) Line {
	if level := table.level(g, links); level != nil {
		return Line{Slots: table.channels(level, c), Level: level}
	}
	if c.Regenerators == 0 {
		return Line{}
	}
	return table.regenerate(g, c, links)
}

// A relay is the best way to carry a signal to one node of a path.
type relay struct {
	segments, slots int
	worst           Extent // of its segments, each measure by itself
	level           *Level
	from            int // where its last segment begins
}

// compare puts first the fewest segments, then the narrowest, and then the most even.
func (a *relay) compare(b *relay) int {
	return cmp.Or(a.segments-b.segments, a.slots-b.slots,
		cmp.Compare(a.worst.Noise, b.worst.Noise), cmp.Compare(a.worst.Metres, b.worst.Metres), cmp.Compare(a.worst.Hops, b.worst.Hops))
}

// regenerate finds the best relay to each node in turn. The best placement has the fewest segments up to each of its regenerators, so that is exact.
func (m *Modulation) regenerate(g *Network, c *Connection, links []int32) Line {
	relays, at := make([]relay, len(links)+1), g.Node[c.Source]
	for to := 1; to <= len(links); to++ {
		at = g.Across(at, links[to-1])
		best, segment := &relays[to], Extent{}
		best.segments = math.MaxInt32
		for from := to - 1; from >= 0 && (to == len(links) || g.Site(at)); from-- {
			segment = segment.Plus(g.Extent(links[from]))
			level := m.levelAt(int(segment.Hops), float64(segment.Metres)/1000, func() int64 { return segment.Noise })
			if level == nil {
				break
			}
			before, slots := &relays[from], m.channels(level, c)
			if before.segments > c.Regenerators {
				continue
			}
			next := relay{before.segments + 1, before.slots, before.worst.atLeast(segment), before.level, from}
			if slots > next.slots || slots == next.slots && segment == next.worst {
				next.slots, next.level = slots, level
			}
			if next.compare(best) < 0 {
				*best = next
			}
		}
	}
	last := &relays[len(links)]
	line := Line{Slots: last.slots, Level: last.level}
	for cut := last.from; cut > 0; cut = relays[cut].from {
		line.Cuts = append(line.Cuts, cut)
	}
	slices.Reverse(line.Cuts)
	return line
}

func (a Extent) atLeast(b Extent) Extent {
	return Extent{max(a.Hops, b.Hops), max(a.Metres, b.Metres), max(a.Noise, b.Noise)}
}

// Line returns that of a connection with a rate, on a path from its source.
func (p *Problem) Line(c *Connection, links []int32) Line { return LineOf(p.Table(c), p.g, c, links) }

// Regenerates reports whether some path of a connection could take a regenerator.
func (p *Problem) Regenerates(c *Connection) bool { return c.Regenerators > 0 && p.Limited(c) }

// Limited reports whether a connection has a rate, and its table a longest reach.
func (p *Problem) Limited(c *Connection) bool {
	return c.Gbps > 0 && !slices.ContainsFunc(p.Table(c).Levels, func(l Level) bool { return l.MaxHops == 0 && l.MaxKm == 0 && l.MinGSNRdB == 0 })
}

// Segments returns the widths of a connection with a rate on one segment, whatever its own limits.
func (p *Problem) Segments(c *Connection) (list []Reach) {
	table := p.Table(c)
	for j := range table.Levels {
		level := &table.Levels[j]
		list = append(list, Reach{level.MaxHops, level.MaxKm, table.channels(level, c), level.MinGSNRdB})
	}
	return list
}

// regenerated returns a reach that holds every path which has some width with regenerators, and false if there is no such path.
//
// Each of its segments is within a level that is no wider, and so within the loosest limits of those.
// But if a level reaches over two such segments, the path would do without the regenerator between them.
func (p *Problem) regenerated(c *Connection, slots int) (Reach, bool) {
	segments := p.Segments(c)
	var loosest *Reach
	for _, r := range segments {
		if r.Slots <= slots {
			loosest = new(r.or(*cmp.Or(loosest, &r)))
		}
	}
	two := Most(*loosest).twice()
	if slices.ContainsFunc(segments, func(r Reach) bool { return two.Within(Most(r)) }) {
		return Reach{}, false
	}
	n := c.Regenerators + 1
	whole := Reach{MaxHops: min(loosest.MaxHops, MaxNodes) * n, Slots: slots}
	if loosest.MaxKm > 0 {
		whole.MaxKm = (loosest.MaxKm + 1e-6) * float64(n) // rounding must not cost a metre
	}
	if loosest.MinGSNRdB != 0 {
		whole.MinGSNRdB = loosest.MinGSNRdB - 10*math.Log10(float64(n)) - 1e-3
	}
	whole.MaxHops, whole.MaxKm = tighter(whole.MaxHops, c.MaxHops), tighter(whole.MaxKm, c.MaxKm)
	return whole, true
}

// or returns the looser of each two limits.
func (r Reach) or(other Reach) Reach {
	looser := Reach{}
	if r.MaxHops > 0 && other.MaxHops > 0 {
		looser.MaxHops = max(r.MaxHops, other.MaxHops)
	}
	if r.MaxKm > 0 && other.MaxKm > 0 {
		looser.MaxKm = max(r.MaxKm, other.MaxKm)
	}
	if r.MinGSNRdB != 0 && other.MinGSNRdB != 0 {
		looser.MinGSNRdB = min(r.MinGSNRdB, other.MinGSNRdB)
	}
	return looser
}

func (a Extent) twice() Extent {
	double := func(limit int64) int64 { return limit + min(limit, NoLimit-limit) }
	return Extent{double(a.Hops), double(a.Metres), double(a.Noise)}
}
