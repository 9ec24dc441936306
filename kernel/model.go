package kernel

import (
	"context"
	"sync"

	"symfree/kernel/internal/bound"
	"symfree/kernel/internal/fit"
	"symfree/kernel/internal/model"
	"symfree/partition"
	"symfree/rsa"
)

// maxCovered is the most connections for which a search by any means also covers
// ranges. Beyond it, reaching a range's first index takes longer than a turn.
const maxCovered = 2000

// A Model is a problem laid out for search. It is safe for concurrent use.
type Model struct {
	laid       *model.Model
	duties     []*duty
	oneRouting bool
	headPrices func() *model.Prices // for the (k, c) space
}

// NewModel lays out a problem.
func NewModel(p *rsa.Problem) *Model { return wrap(model.New(p)) }

// NewOpenModel is [NewModel], but with AutoK and [rsa.All] its threads find routes as they
// go, and their plans hold those in [rsa.Plan].Added. The space stays that of the problem's routes.
func NewOpenModel(p *rsa.Problem) *Model { return wrap(model.NewOpen(p)) }

func wrap(m *model.Model) *Model {
	return &Model{laid: m, duties: dutiesOf(m), oneRouting: fit.OneRouting(m), headPrices: sync.OnceValue(func() *model.Prices { return bound.PriceHead(m) })}
}

// AddRoutes gives a problem with AutoK the routes that its link weights ask for,
// and returns a bound that holds for any route. Call it before [NewModel]. If ctx
// ends, it returns what it has.
func AddRoutes(ctx context.Context, p *rsa.Problem) rsa.Bound { return bound.AddRoutes(ctx, p) }

// AddAllRoutes gives a problem with AutoK every route, if no connection has more than
// [rsa.MaxK], and reports whether it did. Then whatever is proved holds for any route.
// Failing that, a tiny problem with [rsa.All] gets the candidates of the largest k.
func AddAllRoutes(p *rsa.Problem) bool { return bound.AddAllRoutes(p) }

// Problem returns the problem that the model lays out.
func (m *Model) Problem() *rsa.Problem { return m.laid.Problem }

// Space returns the (k, c) space.
func (m *Model) Space() *partition.Space { return m.laid.Space() }

// Better reports whether plan a is better than plan b. It differs from comparing
// values only for min-frag under a capacity, where fitting comes first.
func (m *Model) Better(a, b *rsa.Plan) bool { return m.laid.Cost(a) < m.laid.Cost(b) }

// Improvable reports whether threads can find better plans outside any range,
// and so are worth running without one.
func (m *Model) Improvable() bool { return m.laid.AnyMeans }

// Coverable reports whether threads work on ranges at all. They do unless the
// search is by any means and has thousands of connections.
func (m *Model) Coverable() bool { return !m.laid.AnyMeans || m.laid.C <= maxCovered }

// Exhaustible reports whether nothing is left to find once the space is covered.
func (m *Model) Exhaustible() bool { return !m.laid.AnyMeans || !m.laid.Open && m.firstFitSuffices() }

// Open reports whether threads find routes that the space lacks.
func (m *Model) Open() bool { return m.laid.Open }

// Exact reports whether covering the whole space proves the best plan optimal.
func (m *Model) Exact() bool {
	return m.laid.C == m.laid.Free && rsa.Bound{Scope: m.laid.Scope()}.HoldsFor(m.Problem()) && m.firstFitSuffices()
}

// firstFitSuffices reports whether some order of first fit gives an optimal plan.
//
// Sort any plan by first slot. If guard bands are transitive, first fit in that
// order puts each block no higher than it was, since the blocks before it have
// only moved down. That bounds the highest slot, and so carries what the plan did
// within a capacity, but does not bound the fragmentation.
func (m *Model) firstFitSuffices() bool {
	return model.Is[model.Monotone](m.laid.Objective) && m.laid.Transitive()
}

// Relax returns the link-weight bound, or the best found when ctx ends. Threads
// work this out as they go; Relax is for a search that ended before they had.
func (m *Model) Relax(ctx context.Context) rsa.Bound { return bound.Relax(ctx, m.laid) }
