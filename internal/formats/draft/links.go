package draft

// What becomes of the edges that join the same two nodes.

import (
	"cmp"
	"fmt"
	"slices"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/rules"
	"symfree/rsa"
)

// A bundle is the edges that make one link.
type bundle struct {
	ends  [2]int    // as its first edge has them
	edges [2][]Edge // that way round, and the other
}

func (d *Network) joinLinks(f *input.File, in *rsa.Instance, names *naming.Index, r *rules.Rules) error {
	bundles, measured, err := d.bundle(f, names, in.Directed && d.Direction != Undirected)
	if err != nil {
		return err
	}
	// Where only some links are listed both ways round, the order of their ends means nothing.
	eachWay := d.Direction == Directed || d.Symmetric()
	var parallel, reversed, spare, uneven, unknown, apart, unpaired int
	for _, b := range bundles {
		all := slices.Concat(b.edges[0], b.edges[1])
		link := weakest(all)
		link.Source, link.Target = in.Nodes[b.ends[0]], in.Nodes[b.ends[1]]
		ways := [][]Edge{all}
		if eachWay && b.edges[1] != nil {
			ways = b.edges[:]
		}
		extra := max(len(ways[0]), len(ways[len(ways)-1])) - 1
		if extra > 0 && r.AsRoutes() {
			routes, err := asRoutes(link, ways)
			if err != nil {
				return err
			}
			in.Links, apart, unpaired = append(in.Links, routes...), apart+len(routes), unpaired+extra+1-len(routes)
			reversed += len(routes) * (len(ways) - 1)
			continue
		}
		if extra > 0 && r.AsFibres() {
			out, back := countFibres(ways[0], r), countFibres(ways[len(ways)-1], r)
			link.Fibres = min(out, back)
			if link.Fibres > rsa.MaxFibres {
				return input.FaultAt(all[len(all)-1].Place, "the parallel links have %d fibres, and pass the limit of %d", link.Fibres, rsa.MaxFibres)
			} else if out != back {
				uneven++
			}
			spare, reversed = spare+extra, reversed+len(ways)-1
		} else {
			d.Merged = d.Merged || extra > 0
			turned := min(len(b.edges[1]), 1)
			parallel, reversed = parallel+len(all)-1-turned, reversed+turned
		}
		in.Links = append(in.Links, link)
		if link.Km == nil {
			unknown++
		}
	}
	f.Tally(parallel, "parallel link", "merged %s, keeping one spectrum and the longer length (--parallel-links fibres keeps a spectrum for each, and routes keeps them apart)")
	f.Tally(apart, "parallel link", "kept %s as routes of their own, numbered in the file's order")
	f.Tally(unpaired, "parallel link", "left out %s with no way back")
	f.Tally(spare, "parallel link", "made further fibres of %s, keeping the longer length")
	f.Tally(uneven, "link", "went by the direction with fewer fibres for %s")
	if d.Merged && parallel == 0 {
		f.Tally(reversed, "link", "merged the two directions of %s (--directed keeps them apart, and --parallel-links fibres makes two fibres of them)")
	} else {
		f.Tally(reversed, "link", "merged the two directions of %s (--directed keeps them apart)")
	}
	f.Tally(measured, "length", "took %s from coordinates, as great circles")
	f.Tally(unknown, "link", "left %s without a length")
	if in.Directed && d.Direction == Undirected {
		for _, link := range in.Links {
			link.Source, link.Target = link.Target, link.Source
			in.Links = append(in.Links, link)
		}
	}
	return nil
}

// asRoutes makes a link like another of each edge; or if they are listed each way, of the n-th of each.
func asRoutes(like rsa.Link, ways [][]Edge) (links []rsa.Link, err error) {
	out, back := ways[0], ways[len(ways)-1]
	for n := range min(len(out), len(back)) {
		if n == rsa.MaxParallel {
			return nil, input.FaultAt(out[n].Place, "the parallel links pass the limit of %d", rsa.MaxParallel)
		}
		link := weakest([]Edge{out[n], back[n]})
		link.Source, link.Target, link.Parallel = like.Source, like.Target, n+1
		links = append(links, link)
	}
	return links, nil
}

// bundle sorts the edges by their ends, and counts those that it gives a length from coordinates.
func (d *Network) bundle(f *input.File, names *naming.Index, oneWay bool) (bundles []*bundle, measured int, err error) {
	loops := 0
	byEnds := map[[2]int]*bundle{}
	for n, e := range d.Edges {
		e.Place = cmp.Or(e.Place, fmt.Sprint("link ", n+1))
		var ends [2]int
		for i, key := range []string{e.From, e.To} {
			var known bool
			if ends[i], known = names.Keys[key]; !known {
				return nil, 0, input.FaultAt(e.Place, "unknown node %q%s", key, names.KeyHint(key))
			}
		}
		if e.Km != nil && !(*e.Km >= 0 && *e.Km <= rsa.MaxKm) {
			return nil, 0, input.FaultAt(e.Place, "the length is %v km; it must be from 0 to %d", *e.Km, rsa.MaxKm)
		}
		if ends[0] == ends[1] {
			loops++
			continue
		}
		if e.Km == nil {
			e.Km = greatCircle(d.Nodes[ends[0]], d.Nodes[ends[1]])
			if e.Km != nil {
				measured++
			}
		}
		b := byEnds[ends]
		if b == nil {
			b = &bundle{ends: ends}
			bundles = append(bundles, b)
			byEnds[ends] = b
			if !oneWay {
				byEnds[[2]int{ends[1], ends[0]}] = b
			}
		}
		way := slices.Index(b.ends[:], ends[0])
		b.edges[way] = append(b.edges[way], e)
	}
	f.Tally(loops, "self-loop", "dropped %s")
	return bundles, measured, nil
}

// weakest returns a link that is safe to plan on, whichever of the edges a block takes: it
// has the longest length, the lowest GSNR and every risk. Its fibres are those of one edge.
func weakest(edges []Edge) (link rsa.Link) {
	var risks []string
	seen := map[string]bool{}
	for _, e := range edges {
		if e.Km != nil && (link.Km == nil || *e.Km > *link.Km) {
			link.Km = e.Km
		}
		if e.GSNRdB != nil && (link.GSNRdB == nil || *e.GSNRdB < *link.GSNRdB) {
			link.GSNRdB = e.GSNRdB
		}
		link.Fibres = max(link.Fibres, e.Fibres)
		for _, name := range e.Risks {
			if !seen[name] {
				seen[name], risks = true, append(risks, name)
			}
		}
	}
	if risks != nil {
		link.Risks = &risks
	}
	return link
}

func countFibres(edges []Edge, r *rules.Rules) (n int) {
	for _, e := range edges {
		n += max(r.FibresOf(e.Fibres), 1)
	}
	return n
}
