package verify

// The verifier's check of a result's copy of its instance. Nodes, links and reserved
// ranges may come in any order. The name is not compared, as it often comes from a
// file's, and the capacity is checked with the fit.

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"symfree/internal/problem/schema"
)

func (p checker) checkNetwork(recorded *schema.Instance) error {
	if recorded == nil {
		return nil
	}
	in, network := p.Instance, *recorded
	if network.Connections != nil && !reflect.DeepEqual(network.Connections, in.Connections) ||
		network.Guard.Pairs != nil && !slices.Equal(network.Guard.Pairs, in.Guard.Pairs) ||
		network.Disjoint != nil && !reflect.DeepEqual(network.Disjoint, in.Disjoint) {
		return errors.New("network: its connections, groups or guard pairs are not the instance's")
	}
	network.Connections, network.Disjoint, network.Guard.Pairs = nil, nil, nil
	q, err := schema.Pose(&network, schema.Params{K: 1})
	if err == nil {
		err = cmp.Or(p.sameGraph(of(q)), p.sameSettings(&network))
	}
	if err != nil {
		return fmt.Errorf("network: %s", err.Error()) // no fault of the instance, so no InputError
	}
	return nil
}

func (p checker) sameGraph(recorded checker) error {
	in, network := p.Instance, recorded.Instance
	if network.Directed != in.Directed {
		return fmt.Errorf("directed is %t, and in the instance %t", network.Directed, in.Directed)
	}
	if len(network.Nodes) != len(in.Nodes) || len(network.Links) != len(in.Links) {
		return fmt.Errorf("it has %d nodes and %d links, and the instance %d and %d", len(network.Nodes), len(network.Links), len(in.Nodes), len(in.Links))
	}
	for _, name := range network.Nodes {
		if _, known := p.g.Node[name]; !known {
			return fmt.Errorf("the instance has no node %q", name)
		}
		if recorded.g.Site(recorded.g.Node[name]) != p.g.Site(p.g.Node[name]) {
			return fmt.Errorf("it and the instance differ on whether %q is a regenerator site", name)
		}
	}
	for n, link := range network.Links {
		l, err := p.g.FindLink(schema.RefOf(link))
		switch {
		case err != nil || link.Parallel != in.Links[l].Parallel:
			return fmt.Errorf("the instance has no link from %q to %q", link.Source, link.Target)
		case recorded.g.Metres[n] != p.g.Metres[l]:
			return fmt.Errorf("the link from %q to %q has another length in the instance", link.Source, link.Target)
		case recorded.g.Fibres[n] != p.g.Fibres[l] || recorded.g.Noise[n] != p.g.Noise[l] || !slices.Equal(riskSet(link), riskSet(in.Links[l])):
			return fmt.Errorf("the link from %q to %q has other fibres, risks or GSNR in the instance", link.Source, link.Target)
		case !slices.Equal(recorded.Reserved[n], p.Reserved[l]) && network.Guard.Default == in.Guard.Default:
			return fmt.Errorf("the link from %q to %q has other reserved slots in the instance", link.Source, link.Target)
		}
	}
	return nil
}

func riskSet(l schema.Link) []string {
	return slices.Compact(slices.Sorted(slices.Values(l.RiskNames())))
}

func (p checker) sameSettings(network *schema.Instance) error {
	in := p.Instance
	ours, theirs := schema.TableOf(in), schema.TableOf(network)
	switch {
	case p.Params.Objective == schema.MinBlocking && network.Capacity != in.Capacity:
		return fmt.Errorf("the capacity is %d, and in the instance %d", network.Capacity, in.Capacity)
	case p.Params.Objective == schema.MinBlocking && (network.BlockingOrder == schema.BlockByPriority) != (in.BlockingOrder == schema.BlockByPriority):
		return fmt.Errorf("the blocking order is %q, and in the instance %q", cmp.Or(network.BlockingOrder, schema.BlockByTraffic), cmp.Or(in.BlockingOrder, schema.BlockByTraffic))
	case network.Guard.Default != in.Guard.Default:
		return fmt.Errorf("the guard band is %d, and in the instance %d", network.Guard.Default, in.Guard.Default)
	case ours.Name != theirs.Name || !slices.Equal(ours.Gbps, theirs.Gbps) || !reflect.DeepEqual(ours.Levels, theirs.Levels):
		return fmt.Errorf("the modulation table %q differs from the instance's table %q", theirs.Name, ours.Name)
	case network.Traffic != in.Traffic && network.Traffic != (schema.Traffic{}) && !draws(in, network.Traffic):
		return fmt.Errorf("the instance's connections are not %s traffic of seed %d", network.Traffic.Mix, network.Traffic.Seed)
	}
	return nil
}

// draws reports whether the instance's connections are those of this traffic.
func draws(in *schema.Instance, traffic schema.Traffic) bool {
	drawn, err := schema.Generate(in, traffic)
	return err == nil && slices.EqualFunc(drawn.Connections, in.Connections, func(a, b schema.Connection) bool {
		b.Protection, b.MaxKm, b.MaxHops, b.Via = "", 0, 0, nil // which are not drawn
		b.Regenerators, b.Avoid, b.Tuning, b.Grid = 0, nil, nil, 0
		return reflect.DeepEqual(a, b)
	})
}
