package schema

import (
	"iter"
	"slices"
)

// The legs of a connection, and what binds them to each other and to those of other connections.

// The legs of a connection.
const (
	WorkingLeg = iota
	BackupLeg
)

// Absent is the demand of a leg that has none.
const Absent = -1

// A Posed is a connection as a problem poses it. Its protection binds its two legs
// to each other, and its groups bind its working leg to those of other connections.
type Posed struct {
	*Connection
	Ends [2]int32 // its source and target
	// Legs holds the demands of its working leg and its backup, by their place in [Problem].Demands.
	Legs   [2]int
	Groups []int32 // by their place in the instance
	// Avoided holds the links and nodes of its Avoid.
	Avoided []Element
	// Apart holds, by leg, the elements of the pinned paths that it is bound to.
	Apart [2][]Element
	// Worth is what [MinBlocking] loses by blocking it.
	Worth int
	// Unserved, if not empty, is why [MinBlocking] can give its free legs no route. Then it has none.
	Unserved Reason
	// Shortchanged says that the search for its k shortest paths gave up, so it has fewer or longer ones.
	Shortchanged bool
	// Recounted says that a release up to 99659fd gave it other candidates, as it counted a path twice.
	Recounted bool
}

// A Tie is two entries of [Problem].Demands whose paths must be disjoint. A is below B.
type Tie struct {
	A, B   int
	ByNode bool
	// Whole says that they are the working path and the backup of one connection, and
	// so are carried together or not at all.
	Whole bool
}

func (p *Problem) poseConnections() {
	in := p.Instance
	p.connections, p.Demands = make([]Posed, len(in.Connections)), make([]Demand, len(in.Connections))
	for n, group := range in.Disjoint {
		for _, id := range group.Connections {
			c := &p.connections[p.ids[id]]
			c.Groups = append(c.Groups, int32(n))
		}
	}
	for n := range p.connections {
		c := &p.connections[n]
		c.Connection, c.Legs, p.Demands[n].Connection = &in.Connections[n], [2]int{n, Absent}, n
		c.Ends, c.Worth = [2]int32{p.g.Node[c.Source], p.g.Node[c.Target]}, TrafficOf(c.Connection)
		c.Avoided, _ = p.g.avoided(c.Connection) // validated
		if c.Protection != "" {
			c.Legs[BackupLeg], p.Demands = len(p.Demands), append(p.Demands, Demand{Connection: n, Backup: true})
		}
		p.constrained = p.constrained || !p.plain(c)
	}
}

// Connections returns them in the instance's order.
func (p *Problem) Connections() []Posed { return p.connections }

// Connection returns that of a demand.
func (p *Problem) Connection(demand int) *Posed { return &p.connections[p.Demands[demand].Connection] }

// Find returns the place of a connection in the instance, if there is one with this id.
func (p *Problem) Find(id string) (int, bool) {
	n, known := p.ids[id]
	return n, known
}

// Leg returns which leg of its connection a demand is.
func (p *Problem) Leg(demand int) int { return p.Demands[demand].leg() }

func (d *Demand) leg() int {
	if d.Backup {
		return BackupLeg
	}
	return WorkingLeg
}

// Pinned reports whether a leg's demand is there, and pinned.
func (p *Problem) Pinned(demand int) bool {
	return demand != Absent && p.Demands[demand].PinnedSlot > 0
}

// Lit reports whether a connection is in service: its working leg is pinned, and so is in every plan.
func (p *Problem) Lit(c *Posed) bool { return p.Pinned(c.Legs[WorkingLeg]) }

// FreeLegs returns the demands of a connection that are to be routed. Do not change them.
func (p *Problem) FreeLegs(c *Posed) []int {
	legs := c.Legs[:]
	if c.Legs[BackupLeg] == Absent || p.Pinned(c.Legs[BackupLeg]) {
		legs = legs[:1]
	}
	if c.Legs[WorkingLeg] == Absent || p.Pinned(c.Legs[WorkingLeg]) {
		legs = legs[1:]
	}
	if c.Unserved != "" {
		return nil
	}
	return slices.Clip(legs)
}

// FreeConnections yields those that have free legs, with these, in priority order.
func (p *Problem) FreeConnections(yield func(*Posed, []int) bool) {
	for i := 0; i < p.Free; {
		c := p.Connection(i)
		legs := p.FreeLegs(c)
		if !yield(c, legs) {
			return
		}
		i += len(legs)
	}
}

// PinOf returns the pin of one leg of a connection, or nil.
func PinOf(c *Connection, leg int) *Pin {
	if leg == BackupLeg && c.Pin != nil {
		return c.Pin.Backup
	}
	return c.Pin
}

// Constrained reports whether some connection is not [Problem.Plain].
func (p *Problem) Constrained() bool { return p.constrained }

// Plain reports whether a connection has the k shortest paths of all as its candidates.
func (p *Problem) Plain(c *Posed) bool { return !p.constrained || p.plain(c) }

func (p *Problem) plain(c *Posed) bool {
	return c.Protection == "" && c.MaxKm == 0 && c.MaxHops == 0 && len(c.Via) == 0 && c.Avoided == nil && c.Modulation == nil && c.Groups == nil &&
		(c.Pin == nil || len(c.Pin.Path) > 0) && !p.NeedsGSNR(c.Connection) && !p.Regenerates(c.Connection)
}

// AllTies returns the ties between all demands, the pinned ones too.
func (p *Problem) AllTies() (ties []Tie) {
	if !p.constrained {
		return nil
	}
	tie := func(a, b int, by Disjointness, whole bool) {
		if a != Absent && b != Absent {
			ties = append(ties, Tie{min(a, b), max(a, b), by == ByNode, whole})
		}
	}
	for n := range p.connections {
		c := &p.connections[n]
		tie(c.Legs[WorkingLeg], c.Legs[BackupLeg], c.Protection, true)
	}
	for _, group := range p.Instance.Disjoint {
		for n, a := range group.Connections {
			for _, b := range group.Connections[:n] {
				tie(p.connections[p.ids[a]].Legs[WorkingLeg], p.connections[p.ids[b]].Legs[WorkingLeg], group.By, false)
			}
		}
	}
	return ties
}

// Mates yields the working demand of each other member of a connection's groups, and whether they must be disjoint by node.
func (p *Problem) Mates(c *Posed) iter.Seq2[int, bool] {
	return func(yield func(int, bool) bool) {
		for _, n := range c.Groups {
			group := &p.Instance.Disjoint[n]
			for _, id := range group.Connections {
				if mate := p.connections[p.ids[id]].Legs[WorkingLeg]; id != c.ID && mate != Absent && !yield(mate, group.By == ByNode) {
					return
				}
			}
		}
	}
}
