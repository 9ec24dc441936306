package oracle

import (
	"fmt"
	"math/rand/v2"

	"pgregory.net/rapid"

	"symfree/rsa"
)

// A Shape limits a random problem.
type Shape struct {
	Connections, Width, K, C int
	// Pairs always gives guard bands by pair that keep the triangle inequality, which is otherwise rare.
	Pairs bool
	// Sparse draws trees, stars and rings with a chord or two, where odd sets of links bite.
	Sparse bool
	// Twins repeats some connections, now and then the other way round.
	Twins bool
	// Loose leaves out pins.
	Loose bool
	AutoK bool
	// Rates gives some connections a rate, under a table by hops and km whose widths need not rise.
	Rates bool
	// Planning mixes in protection, groups, risks, fibres, limits, GSNR and min-blocking.
	Planning bool
	// Tangled, with Planning, always draws protection, limits, pins with backups, and groups by link and by node that overlap.
	Tangled bool
	// Channels mixes in grids and tuning ranges, so that there may be no plan.
	Channels bool
	// Parallel doubles some links.
	Parallel bool
	// Nodes, if not 0, is the size of a network with many chords.
	Nodes int
}

// Problem draws a small problem: directed or not, either objective, no guard band
// or a uniform one or a matrix that may break the triangle inequality, uneven
// numbers of paths with widths of their own, and now and then reserved slots and pins.
//
// rapid draws only a seed. Its own draws favour small values, which give instances
// too easy to test a pruning rule.
func Problem(t *rapid.T, shape Shape) *rsa.Problem {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
	for {
		params := rsa.Params{K: 1 + rng.IntN(shape.K), AutoK: shape.AutoK, C: shape.C, Objective: rsa.MinMax, Seed: rng.Int64()}
		if shape.C > 0 && rng.IntN(3) == 0 {
			params.C = rng.IntN(shape.C)
		}
		if rng.IntN(3) == 0 {
			params.Objective = rsa.MinFrag
		}
		in := Instance(rng, shape)
		if in.Capacity > 0 {
			params.Objective = rsa.MinBlocking
		}
		if p, err := rsa.NewProblem(in, params); err == nil { // pins may clash
			return p
		}
	}
}

// Network returns a ring of nodes with some chords, or now and then a star.
func Network(rng *rand.Rand, nodes int, directed bool) *rsa.Instance {
	in := &rsa.Instance{Format: rsa.Format, Directed: directed}
	for _, n := range rng.Perm(nodes) {
		in.Nodes = append(in.Nodes, fmt.Sprint("n", n))
	}
	star, chords := !directed && rng.IntN(5) == 0, 2+rng.IntN(6)
	for a := range nodes {
		for b := range nodes {
			spine := b == (a+1)%nodes || !directed && a == (b+1)%nodes
			if star {
				spine = a == 0
			}
			if a != b && (directed || a < b) && (spine || rng.IntN(chords) == 0) {
				in.Links = append(in.Links, rsa.Link{Source: in.Nodes[a], Target: in.Nodes[b], Km: new(float64(100 * rng.IntN(4)))})
			}
		}
	}
	return in
}

// sparse returns a tree, a star or a path, and then up to three more links: the first closes a path to a ring.
func sparse(rng *rand.Rand, nodes int) *rsa.Instance {
	in, joined := &rsa.Instance{Format: rsa.Format}, map[[2]int]bool{}
	join := func(a, b int) {
		if a < b && !joined[[2]int{a, b}] {
			joined[[2]int{a, b}] = true
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[a], Target: in.Nodes[b], Km: new(float64(100 * rng.IntN(3)))})
		}
	}
	kind := rng.IntN(3)
	for n := range nodes {
		in.Nodes = append(in.Nodes, fmt.Sprint("n", n))
		if n > 0 {
			join([]int{rng.IntN(n), 0, n - 1}[kind], n)
		}
	}
	if kind == 2 {
		join(0, nodes-1)
	}
	for range rng.IntN(3) {
		join(rng.IntN(nodes), rng.IntN(nodes))
	}
	return in
}

// Instance draws the instance of a [Problem], which may have no plan.
func Instance(rng *rand.Rand, shape Shape) *rsa.Instance {
	in := Network(rng, 3+rng.IntN(4), rng.IntN(3) == 0)
	for shape.Nodes > 0 && len(in.Links) < 2*shape.Nodes || len(in.Nodes) < shape.Nodes {
		in = Network(rng, shape.Nodes, in.Directed)
	}
	if shape.Sparse {
		in = sparse(rng, 4+rng.IntN(4))
	}
	for l := 0; shape.Parallel && l < len(in.Links); l++ {
		if link := in.Links[l]; link.Parallel == 0 && rng.IntN(4) == 0 {
			in.Links[l].Parallel, link.Parallel, link.Km = 1, 2, new(float64(100*rng.IntN(4)))
			in.Links = append(in.Links, link)
		}
	}
	width := func() int { return 1 + rng.IntN(shape.Width) }
	for i := range shape.Connections - rng.IntN(shape.Connections/2+1) {
		ends := rng.Perm(len(in.Nodes))
		c := rsa.Connection{ID: fmt.Sprint("c", i), Source: in.Nodes[ends[0]], Target: in.Nodes[ends[1]], Priority: float64(rng.IntN(8) / 6)}
		paths := numberedPaths(in, c.Source, c.Target)
		rng.Shuffle(len(paths), func(a, b int) { paths[a], paths[b] = paths[b], paths[a] })
		switch {
		case shape.Rates && rng.IntN(2) == 0:
			c.Gbps = 100
		case rng.IntN(2) == 0 || shape.Sparse && rng.IntN(4) > 0:
			c.Slots = width()
		default:
			for _, path := range paths[:min(len(paths), 1+rng.IntN(3))] {
				path.Slots = width()
				c.Paths = append(c.Paths, path)
			}
		}
		if rng.IntN(max(20, shape.Connections/2)) == 0 && !shape.Loose {
			c.Pin = &rsa.Pin{Path: paths[0].Nodes, Parallel: paths[0].Parallel, FirstSlot: 1 + rng.IntN(2*shape.Width)}
		}
		if shape.Twins && i > 0 && rng.IntN(3) > 0 {
			id := c.ID
			if c = in.Connections[rng.IntN(i)]; !in.Directed && len(c.Paths) == 0 && rng.IntN(3) == 0 {
				c.Source, c.Target = c.Target, c.Source
			}
			c.ID, c.Pin = id, nil
		}
		in.Connections = append(in.Connections, c)
	}
	if shape.Rates {
		in.Modulation = &rsa.Modulation{Gbps: []float64{100}}
		for range 3 {
			in.Modulation.Levels = append(in.Modulation.Levels, rsa.Level{MaxHops: rng.IntN(4), MaxKm: float64(100 * rng.IntN(6)), Slots: []int{width()}})
		}
	}
	for rng.IntN(4) == 0 {
		r := rsa.Reservation{First: 1 + rng.IntN(3*shape.Width)}
		r.Last = r.First + rng.IntN(2)
		if rng.IntN(3) > 0 {
			link := in.Links[rng.IntN(len(in.Links))]
			r.Links = []rsa.LinkRef{{Source: link.Source, Target: link.Target, Parallel: link.Parallel % 2}}
		}
		in.Reserved = append(in.Reserved, r)
	}
	if shape.Pairs {
		in.Guard = guard(rng, in.Connections, 1, 0.8, 1, 3)
	} else if rng.IntN(2) == 0 {
		in.Guard = guard(rng, in.Connections, rng.IntN(3), []float64{0, 0.3, 0.7, 1}[rng.IntN(4)], rng.IntN(2), []int{2, 3, 7}[rng.IntN(3)])
	}
	if shape.Planning {
		addPlanning(rng, in, shape)
	}
	if shape.Channels {
		addChannels(rng, in, shape)
	}
	return in
}

// guard gives a share of the pairs one of spread guard bands from least up.
func guard(rng *rand.Rand, connections []rsa.Connection, fallback int, share float64, least, spread int) rsa.Guard {
	g := rsa.Guard{Default: fallback}
	for i, a := range connections {
		for _, b := range connections[:i] {
			if rng.Float64() < share {
				g.Pairs = append(g.Pairs, rsa.GuardPair{A: a.ID, B: b.ID, Slots: least + rng.IntN(spread)})
			}
		}
	}
	return g
}
