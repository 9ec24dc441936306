package report

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
)

// A point is a place in the network picture, which is mapWidth by mapHeight.
type point struct{ X, Y float64 }

const mapWidth, mapHeight, mapMargin = 400, 340, 22

// A networkMap is the picture of a network.
type networkMap struct {
	Nodes      []pageNode
	Links      []pageLink
	MaxLoad    int
	Radius     float64
	Labelled   bool
	Geographic bool

	directed bool
}

type pageNode struct {
	Name string
	point
}

// draw places the nodes, by their coordinates if there are enough, and colours the links by their load.
func (m *networkMap) draw(coordinates map[string][2]float64) {
	places := m.project(coordinates)
	m.Geographic = places != nil
	if places == nil {
		places = layOut(len(m.Nodes), m.Links)
	}
	for i, place := range fit(places, m.Geographic) {
		m.Nodes[i].point = place
	}
	m.Radius, m.Labelled = min(5, math.Round(300/math.Sqrt(float64(len(m.Nodes)+1)))/10), len(m.Nodes) <= 60
	between := map[[2]int][]*pageLink{}
	for i := range m.Links {
		l := &m.Links[i]
		ends := [2]int{min(l.ends[0], l.ends[1]), max(l.ends[0], l.ends[1])}
		m.MaxLoad, between[ends] = max(m.MaxLoad, l.Load), append(between[ends], l)
	}
	for ends, links := range between { // which lie side by side
		a, b := m.Nodes[ends[0]], m.Nodes[ends[1]]
		length := max(math.Hypot(b.X-a.X, b.Y-a.Y), 1e-9)
		for n, l := range links {
			aside, load := (float64(n)-float64(len(links)-1)/2)*m.Radius/length, float64(l.Load)/float64(max(m.MaxLoad, 1))
			dx, dy := (a.Y-b.Y)*aside, (b.X-a.X)*aside
			l.From, l.To = rounded(a.X+dx, a.Y+dy), rounded(b.X+dx, b.Y+dy)
			l.Width = math.Round(m.Radius*(2+7*load)) / 10
			l.Colour = fmt.Sprintf("hsl(212 %.0f%% %.0f%%)", 35+45*load, 82-56*load)
		}
	}
}

func rounded(x, y float64) point { return point{math.Round(10*x) / 10, math.Round(10*y) / 10} }

// A spring wants two nodes a number of hops apart.
type spring struct {
	a, b int
	hops float64
}

// layOut places nodes so that distances match hops, by stochastic gradient descent
// on the stress (Zheng, Pawar and Goodman, 2018).
func layOut(nodes int, links []pageLink) []point {
	rng, springs := rand.New(rand.NewPCG(1, 1)), springsOf(nodes, links)
	places, longest := make([]point, nodes), 1.0
	for i := range places {
		places[i] = point{rng.Float64(), rng.Float64()}
	}
	for _, s := range springs {
		longest = max(longest, s.hops)
	}
	const rounds, lastStep = 60, 0.02
	for round := range rounds {
		step := longest * longest * math.Pow(lastStep/(longest*longest), float64(round)/(rounds-1))
		rng.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			a, b := &places[s.a], &places[s.b]
			dx, dy := a.X-b.X, a.Y-b.Y
			length := max(math.Sqrt(dx*dx+dy*dy), 1e-9)
			pull := min(step/(s.hops*s.hops), 1) * (length - s.hops) / (2 * length)
			a.X, a.Y, b.X, b.Y = a.X-pull*dx, a.Y-pull*dy, b.X+pull*dx, b.Y+pull*dy
		}
	}
	return places
}

// springsOf joins neighbours, and every node to a sample of the others.
func springsOf(nodes int, links []pageLink) (springs []spring) {
	const mostSprings = 300_000
	neighbours := make([][]int, nodes)
	for _, l := range links {
		a, b := l.ends[0], l.ends[1]
		neighbours[a], neighbours[b], springs = append(neighbours[a], b), append(neighbours[b], a), append(springs, spring{a, b, 1})
	}
	for source := 0; source < nodes; source += 1 + nodes*nodes/mostSprings {
		hops := make([]float64, nodes)
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				if hops[next] == 0 && next != source {
					hops[next], queue = hops[queue[0]]+1, append(queue, next)
				}
			}
		}
		for other, h := range hops {
			if other != source { // parts with no path between them stand a little apart
				springs = append(springs, spring{source, other, cmp.Or(h, math.Sqrt(float64(nodes)))})
			}
		}
	}
	return springs
}

// fit spreads places over the picture, and stretches them unless they are to keep their shape.
func fit(places []point, keepShape bool) []point {
	lo, hi := point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}
	for _, p := range places {
		lo, hi = point{min(lo.X, p.X), min(lo.Y, p.Y)}, point{max(hi.X, p.X), max(hi.Y, p.Y)}
	}
	scale := point{(mapWidth - 4*mapMargin) / max(hi.X-lo.X, 1e-9), (mapHeight - 2*mapMargin) / max(hi.Y-lo.Y, 1e-9)}
	if keepShape {
		least := min((mapWidth-2*mapMargin)/max(hi.X-lo.X, 1e-9), scale.Y)
		scale = point{least, least}
	}
	for i, p := range places {
		places[i] = rounded(mapWidth/2+(p.X-(lo.X+hi.X)/2)*scale.X, mapHeight/2+(p.Y-(lo.Y+hi.Y)/2)*scale.Y)
	}
	return places
}
