package schema

// How far a path reaches, and how far a connection allows.

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// An Extent is what adds up along a path, in whole numbers.
type Extent struct{ Hops, Metres, Noise int64 }

// NoLimit is a measure that no path passes.
const NoLimit = math.MaxInt64

// The range of a GSNR, in dB.
const leastGSNR, mostGSNR = -20, 100

func checkGSNR(field string, gsnr float64) error {
	if !(gsnr >= leastGSNR && gsnr <= mostGSNR) {
		return fmt.Errorf("%s is %v; it must be from %d to %d", field, gsnr, leastGSNR, mostGSNR)
	}
	return nil
}

// noiseScale is the noise of a GSNR of 0 dB.
const noiseScale = 1e12

// noiseOf returns the inverse ratio of a GSNR in dB.
func noiseOf(gsnr float64) int64 { return int64(math.Round(noiseScale * math.Pow(10, -gsnr/10))) }

// Plus adds two extents.
func (a Extent) Plus(b Extent) Extent {
	return Extent{a.Hops + b.Hops, a.Metres + b.Metres, a.Noise + b.Noise}
}

// Less returns what is left of a limit after b.
func (a Extent) Less(b Extent) Extent {
	left := func(limit, used int64) int64 {
		if limit == NoLimit {
			return NoLimit
		}
		return limit - used
	}
	return Extent{left(a.Hops, b.Hops), left(a.Metres, b.Metres), left(a.Noise, b.Noise)}
}

// Within reports whether no measure passes that of b.
func (a Extent) Within(b Extent) bool {
	return a.Hops <= b.Hops && a.Metres <= b.Metres && a.Noise <= b.Noise
}

// UpTo lowers each measure to that of b.
func (a Extent) UpTo(b Extent) Extent {
	return Extent{min(a.Hops, b.Hops), min(a.Metres, b.Metres), min(a.Noise, b.Noise)}
}

// Beyond raises each measure past that of a limit, where it has one.
func (a Extent) Beyond(limit Extent) Extent {
	past := func(far, limit int64) int64 {
		if limit == NoLimit {
			return far
		}
		return max(far, limit+1)
	}
	return Extent{past(a.Hops, limit.Hops), past(a.Metres, limit.Metres), past(a.Noise, limit.Noise)}
}

// Extent returns that of a link. What is unknown counts as 0.
func (g *Network) Extent(link int32) Extent {
	return Extent{1, max(g.Metres[link], 0), max(g.Noise[link], 0)}
}

// GSNR returns that of a path, in dB, and whether all of it is known.
func (g *Network) GSNR(links []int32) (float64, bool) {
	if slices.ContainsFunc(links, func(l int32) bool { return g.Noise[l] < 0 }) {
		return 0, false
	}
	return -10 * math.Log10(float64(g.noiseAlong(links))/noiseScale), true
}

func (g *Network) noiseAlong(links []int32) (sum int64) {
	for _, l := range links {
		sum += max(g.Noise[l], 0)
	}
	return sum
}

// mostNoise returns what a least GSNR allows, with room for the rounding of each link's.
func mostNoise(gsnr float64) int64 {
	if gsnr == 0 {
		return NoLimit
	}
	return noiseOf(gsnr) + noiseOf(gsnr)/1e7
}

// Most returns the most that a path within the reach may have.
func Most(r Reach) Extent {
	most := Extent{NoLimit, NoLimit, mostNoise(r.MinGSNRdB)}
	if r.MaxHops > 0 && r.MaxHops < MaxNodes {
		most.Hops = int64(r.MaxHops)
	}
	if r.MaxKm > 0 && r.MaxKm < MaxKm*MaxNodes {
		for most.Metres = int64(r.MaxKm*1000) + 1; float64(most.Metres)/1000 > r.MaxKm; {
			most.Metres--
		}
	}
	return most
}

// tighter returns the lower of two limits, of which zero means none.
func tighter[T int | float64](a, b T) T {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

// Refuses says why a connection's own limits rule out a path as its working path or its backup, or returns nil.
func (g *Network) Refuses(c *Connection, backup bool, links []int32) error {
	if c.MaxHops > 0 && len(links) > c.MaxHops {
		return fmt.Errorf("the path has %d hops, and max_hops is %d", len(links), c.MaxHops)
	}
	if c.MaxKm > 0 {
		if km, _ := g.Km(links); km > c.MaxKm {
			return fmt.Errorf("the path has %v km, and max_km is %v", km, c.MaxKm)
		}
	}
	if err := g.trespass(c, links); err != nil || backup || len(c.Via) == 0 {
		return err
	}
	at, via := g.Node[c.Source], c.Via
	for _, l := range links {
		if at = g.Across(at, l); len(via) > 0 && g.Names[at] == via[0] {
			via = via[1:]
		}
	}
	if len(via) > 0 {
		return errors.New("the path does not pass its via nodes in order")
	}
	return nil
}

// A Reach is the width of a demand on paths within some limits. A limit of zero means none.
type Reach struct {
	MaxHops int
	MaxKm   float64
	Slots   int // above [MaxWidth] if such paths may not be taken

	MinGSNRdB float64
}

// Reaches appends the widths of a connection that lists no paths. A path takes the first that it is within.
// If it [Problem.Regenerates], they say less: each path that it may take is within one that is no wider.
func (p *Problem) Reaches(c *Connection, list []Reach) []Reach {
	if c.Slots > 0 {
		return append(list, Reach{MaxHops: c.MaxHops, MaxKm: c.MaxKm, Slots: c.Slots})
	}
	table := p.Table(c)
	for j := range table.Levels {
		level := &table.Levels[j]
		list = append(list, Reach{tighter(level.MaxHops, c.MaxHops), tighter(level.MaxKm, c.MaxKm), table.channels(level, c), level.MinGSNRdB})
	}
	for j := 0; p.Regenerates(c) && j < len(table.Levels); j++ {
		if whole, some := p.regenerated(c, table.channels(&table.Levels[j], c)); some {
			list = append(list, whole)
		}
	}
	return list
}
