package testkit

// Instances of an operator's size.

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mathext/prng"

	"symfree/rsa"
)

// Grid returns a grid of nodes, with connections of 1 to 8 slots between random pairs.
func Grid(rows, columns, connections int) *rsa.Instance {
	in, rng, nodes := &rsa.Instance{Format: 1}, rand.New(rand.NewPCG(1, 1)), rows*columns
	for n := range nodes {
		in.Nodes = append(in.Nodes, fmt.Sprint(n))
		if n%columns > 0 {
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[n-1], Target: in.Nodes[n]})
		}
		if n >= columns {
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[n-columns], Target: in.Nodes[n]})
		}
	}
	for n := range connections {
		source := rng.IntN(nodes)
		target := (source + 1 + rng.IntN(nodes-1)) % nodes
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(n), Source: in.Nodes[source], Target: in.Nodes[target], Slots: []int{1, 1, 2, 3, 4, 8}[rng.IntN(6)]})
	}
	return in
}

// Operator returns traffic by a gravity model on a backbone of piotrjurkiewicz/topohub, from the folder that TOPOHUB
// names, or skips the benchmark. Each node has a size from a Pareto distribution of shape 1.5, and a pair is drawn by
// the product of its sizes over (200 + km)^1.5. The draws are those of Python's random.Random(seed).
func Operator(b *testing.B, network string, connections int, seed uint32) *rsa.Instance {
	if os.Getenv("TOPOHUB") == "" {
		b.Skip("TOPOHUB names no folder")
	}
	in, twister := backbone(b, filepath.Join(os.Getenv("TOPOHUB"), network+".json")), prng.NewMT19937()
	twister.SeedFromKeys([]uint32{seed})
	unit := func() float64 {
		return (float64(twister.Uint32()>>5)*(1<<26) + float64(twister.Uint32()>>6)) / (1 << 53)
	}
	sizes, km := make([]float64, len(in.Nodes)), leastKm(in)
	for n := range sizes {
		sizes[n] = math.Pow(1-unit(), -1/1.5)
	}
	var pairs []rsa.Connection
	var upTo []float64
	total := 0.0
	for a, source := range in.Nodes {
		for z, target := range in.Nodes {
			if source < target {
				total += sizes[a] * sizes[z] / math.Pow(200+km[a][z], 1.5)
				pairs, upTo = append(pairs, rsa.Connection{Source: source, Target: target}), append(upTo, total)
			}
		}
	}
	for range connections {
		in.Connections = append(in.Connections, pairs[sort.SearchFloat64s(upTo, unit()*total)])
	}
	rates := []float64{100, 100, 400, 400, 1000}
	for n := 0; n < connections; {
		if rate := int(twister.Uint32() >> 29); rate < len(rates) {
			in.Connections[n].ID, in.Connections[n].Gbps = fmt.Sprint(n), rates[rate]
			n++
		}
	}
	return in
}

// backbone reads a file's links, to a tenth of a km, and their nodes in the order in which they come.
func backbone(b *testing.B, path string) *rsa.Instance {
	var file struct {
		Edges []struct {
			Source, Target json.Number
			Dist           float64
		}
	}
	Check(b, json.Unmarshal(Must(os.ReadFile(path)), &file))
	in := &rsa.Instance{Format: 1}
	for _, e := range file.Edges {
		link := rsa.Link{Source: e.Source.String(), Target: e.Target.String(), Km: new(Must(strconv.ParseFloat(fmt.Sprintf("%.1f", e.Dist), 64)))}
		for _, node := range []string{link.Source, link.Target} {
			if !slices.Contains(in.Nodes, node) {
				in.Nodes = append(in.Nodes, node)
			}
		}
		in.Links = append(in.Links, link)
	}
	return in
}

// leastKm is Floyd and Warshall's algorithm.
func leastKm(in *rsa.Instance) [][]float64 {
	km := make([][]float64, len(in.Nodes))
	for n := range km {
		km[n] = slices.Repeat([]float64{math.Inf(1)}, len(km))
	}
	for _, l := range in.Links {
		a, z := slices.Index(in.Nodes, l.Source), slices.Index(in.Nodes, l.Target)
		km[a][z], km[z][a] = *l.Km, *l.Km
	}
	for via, onward := range km {
		for _, from := range km {
			for z := range from {
				from[z] = min(from[z], from[via]+onward[z])
			}
		}
	}
	return km
}
