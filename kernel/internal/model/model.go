// Package model lays a problem out for search, and holds what the engines share:
// the objective, the link weights, and the best plan and bound.
//
// Throughout the kernel slots count from 0, and a block is [start, end). So a
// block's end is its highest slot as the user counts.
package model

import (
	"math"
	"slices"
	"sync"

	"symfree/internal/fibres"
	"symfree/internal/problem/schema"
	"symfree/partition"
	"symfree/rsa"
)

// TurnWork is the work of one turn. Work is counted in units of about a
// nanosecond on a server core of today.
const TurnWork = 1_000_000

// NoCeiling lies above every slot that the limits of package rsa allow.
const NoCeiling = rsa.NoPlan - 1

// A Model is a problem laid out for search. It does not change once made.
type Model struct {
	Problem   *rsa.Problem
	Objective Objective
	Routes    [][]Route // by demand
	// Connections are in the order of their demands.
	Connections []Connection
	Links       int
	MeanHops    int  // of first routes
	Free        int  // demands from here on are pinned
	C           int  // demands from here on have low priority
	AnyMeans    bool // the search may leave the (k, c) space
	Open        bool // and may take routes that are not in Routes

	// Guard bands take one of two forms. If every pair has the same, it is
	// UniformGuard and Guards is nil. Otherwise Guards has them and UniformGuard is 0.
	UniformGuard int32
	Guards       *GuardTable
	// TopGuard is how far the load of a link may pass the highest slot: load counts a
	// guard band above every block, and the top block needs none. It is the largest
	// Load − Slots of any route.
	TopGuard   int32
	HighestPin int32 // the highest slot of a pinned demand

	// Starts holds, by demand, those of the free ones that have a grid or tuning ranges. It is nil if none has.
	Starts []*Starts
	// Ties holds each demand's ties. It is nil if there are none at all.
	Ties [][]Tie
	// Fibres holds each link's fibres, and is nil if all have one. Blocks fit a link if
	// no slot is held more often than that; but where Named is not nil, only if they can be dealt.
	Fibres []int32
	Named  []*fibres.Link

	connectionOf []int32 // by demand
	exposer      *exposer

	// Space returns the (k, c) space.
	Space func() *partition.Space
	// Transitive reports whether keeping the guard band from the nearest block keeps
	// it from all, and no pin names a fibre. Then only what a block meets keeps it from a start.
	Transitive func() bool
	// Scope says what holds for any plan on Routes. With AutoK on a small network they may be every route.
	Scope func() rsa.Scope
	// Network returns the graph, for finding more routes.
	Network func() *Network
}

// A Route is a path and the size of a demand's block on it. The size is Slots. The
// other three add a guard band above the block, and satisfy
//
//	Slots ≤ Padded ≤ Load ≤ MaxLoad
//
// With a uniform guard band those three are equal. The route that blocks a demand has no
// links and no slots; the other three are 1, so that it ends above where it starts.
type Route struct {
	Links []int32
	Index int32 // among the demand's routes in the model, or Unlisted
	Slots int32
	// Padded adds [Model].UniformGuard. Two blocks keep that guard band exactly when
	// their padded blocks do not overlap, so this is what a spectrum stores.
	Padded int32
	// Load adds the demand's least guard band. Every plan spends at least this of
	// each link, so bounds on the highest slot add it up.
	Load int32
	// MaxLoad adds the demand's largest guard band. A block further away than this is
	// never in its way, and a gap beyond it is a fragment.
	MaxLoad int32
	// Worth is the traffic that is lost by a route that blocks.
	Worth int32

	// Starts is nil if the block may start anywhere.
	Starts *Starts

	exposure *exposure // only for a demand with ties
}

// Blocks reports whether the route blocks its demand.
func (r *Route) Blocks() bool { return r.Slots == 0 }

// Unlisted is the index of a route that was found during the search.
const Unlisted = -1

// New lays out a problem.
func New(p *rsa.Problem) *Model {
	m := &Model{
		Problem: p, Links: len(p.Instance.Links), Free: p.Free, C: p.HighPriority(),
		AnyMeans: p.Params.C == rsa.All && !p.Params.Exhaustive, Guards: newGuardTable(p),
	}
	m.Objective = newObjective(m)
	if m.Guards == nil {
		m.UniformGuard = int32(p.Instance.Guard.Default)
	}
	m.layTies()
	m.layConnections()
	m.layStarts()
	m.layRoutes()
	m.layFibres()
	for i := m.Free; i < len(m.Routes); i++ {
		m.HighestPin = max(m.HighestPin, m.PinStart(i)+m.Routes[i][0].Slots)
	}
	m.Space = sync.OnceValue(func() *partition.Space {
		counts := make([]int, m.C)
		for i := range counts {
			counts[i] = len(m.Routes[i])
		}
		return partition.NewSpace(counts)
	})
	m.Transitive = sync.OnceValue(func() bool { return m.Named == nil && (m.Guards == nil || m.Guards.transitive(m)) })
	m.Network = sync.OnceValue(func() *Network { return newNetwork(m) })
	m.Scope = sync.OnceValue(func() rsa.Scope {
		if p.Params.AutoK && m.Network().listsAll() {
			return rsa.ScopeAnyRoute
		}
		return rsa.ScopeCandidates
	})
	return m
}

// Posed returns the problem with its network and connections, which package rsa does not publish.
func (m *Model) Posed() *schema.Problem { return (*schema.Problem)(m.Problem) }

// NewOpen is New for a search that finds routes as it goes, if the problem asks for any route.
func NewOpen(p *rsa.Problem) *Model {
	m := New(p)
	m.Open = p.Params.AutoK && m.AnyMeans && m.Scope() == rsa.ScopeCandidates
	return m
}

func (m *Model) layRoutes() {
	total := 0
	for _, d := range m.Problem.Demands {
		total, m.MeanHops = total+len(d.Routes), m.MeanHops+len(d.Routes[0].Links)
	}
	m.MeanHops /= max(len(m.Problem.Demands), 1)
	flat := make([]Route, total)
	m.Routes = make([][]Route, len(m.Problem.Demands))
	for i := range m.Routes {
		routes := m.Problem.Demands[i].Routes
		m.Routes[i], flat = slices.Clip(flat[:len(routes)]), flat[len(routes):]
		for j := range routes {
			m.lay(&m.Routes[i][j], i, &routes[j], int32(j))
		}
		m.TopGuard = max(m.TopGuard, m.Routes[i][0].Load-m.Routes[i][0].Slots)
	}
}

// Lay works out the sizes of a route of demand i.
func (m *Model) Lay(i int, r rsa.Route, index int32) (laid Route) {
	m.lay(&laid, i, &r, index)
	return laid
}

// lay fills in an empty route. Copying whole ones would be a tenth of a study's time.
func (m *Model) lay(laid *Route, i int, r *rsa.Route, index int32) {
	laid.Index = index
	if r.Slots == 0 {
		laid.Padded, laid.Load, laid.MaxLoad, laid.Worth = 1, 1, 1, int32(m.Problem.Demands[i].Worth)
		return
	}
	slots, least, most := int32(r.Slots), m.UniformGuard, m.UniformGuard
	if m.Guards != nil {
		least, most = m.Guards.least[i], m.Guards.most[i]
	}
	laid.Links, laid.Slots, laid.Padded, laid.Load, laid.MaxLoad = r.Links, slots, slots+m.UniformGuard, slots+least, slots+most
	if m.Starts != nil {
		laid.Starts = m.Starts[i]
	}
	if m.Tied(i) {
		laid.exposure = m.exposer.exposure(r.Links)
	}
}

// Slowness is how many times as long a look at a route's links takes as on a small network, where they stay in the cache.
func (m *Model) Slowness() int {
	const manyLinks, manyDemands = 256, 2000
	if m.Links > manyLinks && m.Free > manyDemands {
		return 2
	}
	return 1
}

// Narrowest returns the first of demand i's routes with the fewest slots.
func (m *Model) Narrowest(i int) (best int32) {
	routes := m.Routes[i]
	for j := range routes {
		if routes[j].Slots < routes[best].Slots && !routes[j].Blocks() {
			best = int32(j)
		}
	}
	return best
}

// PinStart returns the start of a pinned demand.
func (m *Model) PinStart(i int) int32 { return int32(m.Problem.Demands[i].PinnedSlot) - 1 }

// Room returns the load that a link can carry in a plan with this highest slot.
// Each reserved range takes the default guard band above it along.
func (m *Model) Room(link int, highest int32) int32 {
	top := int(highest + m.TopGuard)
	room := top
	for _, r := range m.Problem.Reserved[link] {
		room -= max(0, min(top, r.Last+m.Problem.Instance.Guard.Default)-r.First+1)
	}
	return int32(min(room*int(m.FibresOf(link)), math.MaxInt32))
}

// BaseLoad returns each link's load from the demands from `from` on, on their first routes.
func (m *Model) BaseLoad(from int) []int32 {
	load := make([]int32, m.Links)
	for _, routes := range m.Routes[from:] {
		for _, l := range routes[0].Links {
			load[l] += routes[0].Load
		}
	}
	return load
}
