package rsa

// How far a path reaches, and how far a connection allows.

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// An extent is what adds up along a path, in whole numbers.
type extent struct{ hops, metres, noise int64 }

// noLimit is a measure that no path passes.
const noLimit = math.MaxInt64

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

func (a extent) plus(b extent) extent {
	return extent{a.hops + b.hops, a.metres + b.metres, a.noise + b.noise}
}

func (a extent) within(b extent) bool {
	return a.hops <= b.hops && a.metres <= b.metres && a.noise <= b.noise
}

func (a extent) upTo(b extent) extent {
	return extent{min(a.hops, b.hops), min(a.metres, b.metres), min(a.noise, b.noise)}
}

// beyond raises each measure past that of a limit, where it has one.
func (a extent) beyond(limit extent) extent {
	past := func(far, limit int64) int64 {
		if limit == noLimit {
			return far
		}
		return max(far, limit+1)
	}
	return extent{past(a.hops, limit.hops), past(a.metres, limit.metres), past(a.noise, limit.noise)}
}

// extent returns that of a link. What is unknown counts as 0.
func (g *graph) extent(link int32) extent {
	return extent{1, max(g.metres[link], 0), max(g.noise[link], 0)}
}

// gsnr returns that of a path, in dB, and whether all of it is known.
func (g *graph) gsnr(links []int32) (float64, bool) {
	if slices.ContainsFunc(links, func(l int32) bool { return g.noise[l] < 0 }) {
		return 0, false
	}
	return -10 * math.Log10(float64(g.noiseAlong(links))/noiseScale), true
}

func (g *graph) noiseAlong(links []int32) (sum int64) {
	for _, l := range links {
		sum += max(g.noise[l], 0)
	}
	return sum
}

// mostNoise returns what a least GSNR allows, with room for the rounding of each link's.
func mostNoise(gsnr float64) int64 {
	if gsnr == 0 {
		return noLimit
	}
	return noiseOf(gsnr) + noiseOf(gsnr)/1e7
}

// extent returns the most that a path within the reach may have.
func (r Reach) extent() extent {
	most := extent{noLimit, noLimit, mostNoise(r.MinGSNRdB)}
	if r.MaxHops > 0 && r.MaxHops < MaxNodes {
		most.hops = int64(r.MaxHops)
	}
	if r.MaxKm > 0 && r.MaxKm < MaxKm*MaxNodes {
		for most.metres = int64(r.MaxKm*1000) + 1; float64(most.metres)/1000 > r.MaxKm; {
			most.metres--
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

// refuses says why a connection's own limits rule out a path as its working path or its backup, or returns nil.
func (g *graph) refuses(c *Connection, backup bool, links []int32) error {
	if c.MaxHops > 0 && len(links) > c.MaxHops {
		return fmt.Errorf("the path has %d hops, and max_hops is %d", len(links), c.MaxHops)
	}
	if c.MaxKm > 0 {
		if km, _ := g.km(links); km > c.MaxKm {
			return fmt.Errorf("the path has %v km, and max_km is %v", km, c.MaxKm)
		}
	}
	if backup || len(c.Via) == 0 {
		return nil
	}
	at, via := g.node[c.Source], c.Via
	for _, l := range links {
		if at = g.across(at, l); len(via) > 0 && g.names[at] == via[0] {
			via = via[1:]
		}
	}
	if len(via) > 0 {
		return errors.New("the path does not pass its via nodes in order")
	}
	return nil
}
