package rules

import (
	"errors"

	"symfree/internal/formats/naming"
	"symfree/internal/problem/routes"
	"symfree/rsa"
)

// ToSites gives a network that names no regenerator sites those of the flag.
func (r *Rules) ToSites(in *rsa.Instance, nodes *naming.Index) error {
	var sites []string
	for _, value := range r.sites {
		named, err := nodes.Avoidance(value)
		if err == nil && named.Links != nil {
			err = errors.New("it names a link; regenerators stand at nodes")
		}
		if err != nil {
			return fault(RegeneratorSites, err)
		}
		sites = append(sites, named.Nodes...)
	}
	if in.RegeneratorSites == nil && sites != nil {
		in.RegeneratorSites = sites
		r.use(RegeneratorSites)
	}
	return nil
}

// Regenerate gives regenerators to the connections that need them by a table. It comes
// last, as what they need depends on all else. A fault of the instance is left for whoever validates it.
func (r *Rules) Regenerate(in *rsa.Instance, table *rsa.Modulation) {
	if r.regenerators == 0 {
		return
	}
	trial := *in
	trial.Modulation = table
	fewest, _ := routes.FewestRegenerators(&trial, r.regenerators)
	for n, count := range fewest {
		if count > 0 {
			in.Connections[n].Regenerators = count
			r.use(Regenerators)
		}
	}
}
