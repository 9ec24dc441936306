package schema

import (
	"fmt"
	"math/rand/v2"

	"symfree/configs"
)

// Traffic names one random draw of connections.
type Traffic struct {
	Mix  string `json:"mix"` // "low", "uniform" or "high"
	Seed int64  `json:"seed"`
}

var (
	trafficRates = [...]float64{10, 40, 100, 400, 1000}
	// trafficMixes holds the chance of each rate, in percent, from section 3.B of the paper.
	trafficMixes = map[string][len(trafficRates)]uint64{
		"low":     {30, 25, 20, 15, 10},
		"uniform": {20, 20, 20, 20, 20},
		"high":    {10, 15, 20, 25, 30},
	}
)

// BuiltinNetwork returns the network named "nsfnet" or "geant2", without connections.
func BuiltinNetwork(name string) (*Instance, bool) {
	data, ok := configs.Network(name)
	if !ok {
		return nil, false
	}
	in, err := ParseInstance(data)
	return in, err == nil
}

// Generate returns a copy of a network whose connections are one for each pair
// of nodes that a path joins (each ordered pair, if it is directed), at a rate
// drawn from the mix. A seed gives the same draw in every release.
func Generate(network *Instance, traffic Traffic) (*Instance, error) {
	chances, ok := trafficMixes[traffic.Mix]
	if !ok {
		return nil, Invalid("traffic", "unknown mix %q; use low, uniform or high", traffic.Mix)
	}
	g, err := newNetwork(network)
	if err != nil {
		return nil, err
	}
	in := *network
	in.Connections, in.Disjoint, in.Guard.Pairs, in.Traffic = nil, nil, nil, traffic
	in.Name = fmt.Sprintf("%s-%s-%d", network.Name, traffic.Mix, traffic.Seed)
	rng := rand.NewPCG(uint64(traffic.Seed), chances[0])
	taken := map[string]bool{}
	for a, source := range in.Nodes {
		reached := g.reachable(int32(a))
		for b, target := range in.Nodes {
			if !reached[b] || b == a || b < a && !in.Directed {
				continue
			}
			if len(in.Connections) == MaxConnections {
				return nil, Invalid("traffic", "%d nodes have more pairs than the limit of %d connections", len(in.Nodes), MaxConnections)
			}
			rate := 0
			for draw := rng.Uint64() % 100; draw >= chances[rate]; rate++ {
				draw -= chances[rate]
			}
			id := source + "-" + target
			for taken[id] { // "a-b" to "c" and "a" to "b-c"
				id += "'"
			}
			taken[id] = true
			in.Connections = append(in.Connections, Connection{ID: id, Source: source, Target: target, Gbps: trafficRates[rate]})
		}
	}
	return &in, nil
}

func (g *Network) reachable(from int32) []bool {
	reached := make([]bool, len(g.Names))
	reached[from] = true
	for queue := []int32{from}; len(queue) > 0; queue = queue[1:] {
		for _, a := range g.Out[queue[0]] {
			if !reached[a.Node] {
				reached[a.Node] = true
				queue = append(queue, a.Node)
			}
		}
	}
	return reached
}
