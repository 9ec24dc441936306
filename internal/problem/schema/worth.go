package schema

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// What blocking a connection costs.

// A BlockingOrder says what decides who is blocked.
type BlockingOrder string

// The orders.
const (
	BlockByTraffic  BlockingOrder = "traffic"  // the least traffic is blocked
	BlockByPriority BlockingOrder = "priority" // the least of the highest priority, then of the next, and so on
)

// TrafficOf returns the Gbps of a connection, rounded up, or without a rate the slots of its first path.
func TrafficOf(c *Connection) int {
	switch {
	case c.Gbps > 0:
		return int(math.Ceil(min(c.Gbps, maxTotalWorth+1)))
	case c.Slots > 0:
		return c.Slots
	}
	return c.Paths[0].Slots
}

// Offered returns the worth of all connections.
func (p *Problem) Offered() (total int) {
	for n := range p.connections {
		total += p.connections[n].Worth
	}
	return total
}

// Undecided returns the worth that is in Unserved only because the search for paths gave up. No bound may count it.
func (p *Problem) Undecided() (total int) {
	for n := 0; p.Unserved > 0 && n < len(p.connections); n++ {
		if c := &p.connections[n]; c.Unserved == GaveUp {
			total += c.Worth
		}
	}
	return total
}

// A class is the connections of one priority.
type class struct {
	priority         float64
	traffic, divisor int // the sum of theirs, and what divides each
}

// weighPriorities multiplies the worth of each connection by a weight for its priority.
//
// The blocked traffic of a class changes in steps of its divisor. So if one step is worth more than
// all lower classes together, no plan gains by blocking more of it, and the order is strict. Where such weights would
// pass the limit on values, they rise from class to class by the largest ratio that does not.
func (p *Problem) weighPriorities() {
	byPriority := map[float64]class{}
	for _, c := range p.connections {
		k := byPriority[c.Priority]
		byPriority[c.Priority] = class{c.Priority, k.traffic + c.Worth, gcd(k.divisor, c.Worth)}
	}
	classes := slices.SortedFunc(maps.Values(byPriority), func(a, b class) int { return cmp.Compare(a.priority, b.priority) })
	weights, fits := classWeights(classes, math.Inf(1))
	if !fits {
		low, high := 1.0, float64(maxTotalWorth)
		for range 64 {
			middle := math.Sqrt(low * high)
			if _, fits := classWeights(classes, middle); fits {
				low = middle
			} else {
				high = middle
			}
		}
		weights, _ = classWeights(classes, low)
		p.priorityRatio = low
	}
	for n := range p.connections {
		c := &p.connections[n]
		c.Worth *= max(weights[c.Priority], 1)
	}
}

// classWeights returns the weight of each priority, as high as strictness needs but rising by at most a ratio, if all worth then fits its limit.
func classWeights(classes []class, ratio float64) (weights map[float64]int, fits bool) {
	weights, total, most := map[float64]int{}, 0, 1.0
	for _, k := range classes {
		weight := int(min(float64(total/k.divisor+1), most))
		if k.traffic > (maxTotalWorth-total)/weight {
			return nil, false
		}
		weights[k.priority], total, most = weight, total+weight*k.traffic, most*ratio
	}
	return weights, true
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
