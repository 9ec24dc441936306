package rsa

import (
	"slices"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
)

// A Problem is an instance made ready for search. Treat its fields as read-only.
// Links are numbered by their position in the instance.
//
// It has the Instance and its Params; the Demands in priority order, of which the first Free
// are not pinned; and their Guards, Reserved slots and Ties. [schema.Problem] describes each.
type Problem schema.Problem

func (p *Problem) posed() *schema.Problem { return (*schema.Problem)(p) }

func (p *Problem) routes() routes.Problem { return routes.Of(p.posed()) }

// A PathCache saves finding the same paths again for many instances on one
// network. The zero value is ready. It is not safe for concurrent use.
type PathCache struct{ cache routes.PathCache }

// NewProblem validates an instance and finds its candidate paths. Faults are of
// type [InputError].
func NewProblem(in *Instance, params Params) (*Problem, error) {
	return new(PathCache).NewProblem(in, params)
}

// NewProblem is the package's [NewProblem], with paths from the cache.
func (pc *PathCache) NewProblem(in *Instance, params Params) (*Problem, error) {
	p, err := schema.Pose(in, params)
	if err != nil {
		return nil, err
	}
	if err := routes.Find(p, &pc.cache); err != nil {
		return nil, err
	}
	if err := p.CheckSize(); err != nil {
		return nil, err
	}
	if err := (*Problem)(p).checkPins(); err != nil {
		return nil, schema.Invalid("pinned connections", "%v", err)
	}
	return (*Problem)(p), nil
}

// checkPins makes sure that the pinned connections are a feasible plan by themselves.
func (p *Problem) checkPins() error {
	if p.Free == len(p.Demands) {
		return nil
	}
	blocks, err := p.routes().LayPins()
	if err != nil {
		return err
	}
	return verify.Pins(p.posed(), blocks)
}

// HighPriority returns how many demands the search reroutes and reorders: those of c connections.
func (p *Problem) HighPriority() int { return p.posed().HighPriority() }

// Narrow returns the same problem with another c and at most k routes for each demand.
func (p *Problem) Narrow(k, c int) *Problem {
	q := *p
	q.Params.K, q.Params.C, q.Params.AutoK = max(1, min(k, p.Params.K)), max(c, All), false
	if p.posed().Constrained() { // whose candidates are not the first of a longer list
		if again, err := NewProblem(p.Instance, q.Params); err == nil {
			return again
		}
	}
	q.Demands = slices.Clone(p.Demands)
	for i := range q.Demands {
		routes := q.Demands[i].Routes
		n := 1
		for n < len(routes) && schema.Rank(routes[n]) < q.Params.K {
			n++
		}
		q.Demands[i].Routes = routes[:n:n]
	}
	return &q
}

// Clone returns a copy to which routes can be added without changing this problem.
func (p *Problem) Clone() *Problem {
	q := *p
	q.Demands = slices.Clone(p.Demands)
	for i := range q.Demands {
		q.Demands[i].Routes = slices.Clip(q.Demands[i].Routes)
	}
	return &q
}

// AddRoute makes a path one more candidate of a demand, and reports whether it
// did. It does not unless the problem has AutoK, the demand neither lists its
// paths nor is pinned nor has [MaxK] routes already, and the path is new,
// loopless and allowed. Add routes before the search begins.
func (p *Problem) AddRoute(demand int, links []int32) bool { return p.routes().AddRoute(demand, links) }

// Width returns the slots that a demand needs on some links, or 0 unless it may take any
// route and they are a loopless path that it is allowed. Ties to free demands are not looked at.
func (p *Problem) Width(demand int, links []int32) int { return p.routes().Width(demand, links) }

// Reaches returns the widths of a demand that may take any route, and else nil. A
// path takes the first that it is within, and is closed to the demand if there is none.
// Unless the demand is [Problem.Simple], it may be closed for more reasons, or with regenerators take any that it is within.
func (p *Problem) Reaches(demand int) []Reach {
	if !p.posed().Open(demand) {
		return nil
	}
	return p.posed().Reaches(p.posed().Connection(demand).Connection, nil)
}

// Simple reports whether [Problem.Reaches] says all about the paths of a demand: it has
// no via nodes, no need of GSNR, no backup, no use for regenerators, and nothing to avoid or keep apart from.
func (p *Problem) Simple(demand int) bool { return p.routes().Simple(demand) }

// CheapestRoutes calls visit, for each simple demand that may take any route, with its
// lightest path under the link weights at each level of modulation that might
// serve it. No route of the demand at that level is narrower or lighter. The
// route's links are valid only during the call.
func (p *Problem) CheapestRoutes(weights []int64, visit func(demand int, route Route)) {
	p.routes().CheapestRoutes(weights, visit)
}

// Quotes calls visit for each connection that may take any route and is not [Problem.Simple].
// It looks for nothing at or above the price that known has for its first demand.
// Groups are left out of account, which can only lower a price.
func (p *Problem) Quotes(k *Packing, known []int64, visit func(Quote)) {
	p.routes().Quotes((*schema.Packing)(k), known, visit)
}
