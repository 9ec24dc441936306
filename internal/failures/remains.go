package failures

// What a failure leaves: a small instance whose only free connections are those to restore.
// All else is taken spectrum: reserved ranges, or on a link of several fibres, pins that name theirs.

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// A tenant is a block on one link.
type tenant struct {
	fibre, first, last int
	demand             int
}

func (s *Sweep) layOut() {
	s.onLink = make([][]tenant, len(s.Instance.Links))
	for _, b := range s.service.Blocks {
		for hop, l := range b.Links {
			t := tenant{1, b.First, b.Last(), b.Demand}
			if b.Fibres != nil {
				t.fibre = b.Fibres[hop]
			}
			s.onLink[l] = append(s.onLink[l], t)
		}
	}
	for _, tenants := range s.onLink {
		slices.SortFunc(tenants, func(a, b tenant) int { return cmp.Or(a.fibre-b.fibre, a.first-b.first) })
	}
	s.prefix = "taken "
	for slices.ContainsFunc(s.Instance.Connections, func(c rsa.Connection) bool { return strings.HasPrefix(c.ID, s.prefix) }) {
		s.prefix += "'"
	}
}

// damage is what a failure does to the plan.
type damage struct {
	down     []bool // by link
	cut      []bool // by demand
	stranded []int  // the connections without a whole path, rising
}

func (s *Sweep) damageOf(f Failure) damage {
	p := s.service.Problem
	d := damage{down: make([]bool, len(s.onLink)), cut: make([]bool, len(p.Demands))}
	for _, l := range f.Links {
		d.down[l] = true
		for _, t := range s.onLink[l] {
			d.cut[t.demand] = true
		}
	}
	for n := range p.Connections() {
		legs := p.Connections()[n].Legs
		if d.cut[legs[schema.WorkingLeg]] && (legs[schema.BackupLeg] == schema.Absent || d.cut[legs[schema.BackupLeg]]) {
			d.stranded = append(d.stranded, n)
		}
	}
	return d
}

// bare returns a connection as it is restored, and whether it has any path left of those that it lists.
func (s *Sweep) bare(n int, d damage) (c rsa.Connection, routable bool) {
	p := s.service.Problem
	c = s.Instance.Connections[n]
	listed := c.Paths
	c.Protection, c.Paths = "", nil
	if c.Avoid != nil { // it must not name a link that is gone
		c.Avoid = &rsa.Avoidance{Nodes: c.Avoid.Nodes}
		for _, e := range p.Connections()[n].Avoided {
			if int(e) < len(d.down) && !d.down[e] {
				c.Avoid.Links = append(c.Avoid.Links, schema.RefOf(s.Instance.Links[e]))
			}
		}
	}
	for j, path := range listed {
		if !slices.ContainsFunc(p.Demands[n].Routes[j].Links, func(l int32) bool { return d.down[l] }) {
			c.Paths = append(c.Paths, path)
		}
	}
	return c, len(listed) == 0 || len(c.Paths) > 0
}

// remains returns the network that is left, with some connections to restore, as yet on empty fibres. After
// them come the whole working paths of their groups, pinned so that they are kept from; it returns their demands too.
func (s *Sweep) remains(d damage, connections []int) (in *rsa.Instance, mates map[int]bool) {
	p, present := s.service.Problem, map[string]bool{}
	in, mates = new(*s.Instance), map[int]bool{}
	in.Links, in.Connections, in.Reserved, in.Guard.Pairs, in.Coordinates, in.BlockingOrder = nil, nil, nil, nil, nil, ""
	for l, link := range s.Instance.Links {
		if !d.down[l] {
			in.Links = append(in.Links, link)
		}
	}
	for _, n := range connections {
		c, _ := s.bare(n, d)
		in.Connections, present[c.ID] = append(in.Connections, c), true
	}
	for _, n := range connections {
		for mate := range p.Mates(&p.Connections()[n]) {
			if !d.cut[mate] && !mates[mate] {
				c := s.pinned(mate, d)
				in.Connections, present[c.ID], mates[mate] = append(in.Connections, c), true, true
			}
		}
	}
	in.Disjoint = groupsAmong(s.Instance.Disjoint, present)
	return in, mates
}

// occupy adds the rest of the plan to the remains.
func (s *Sweep) occupy(in *rsa.Instance, d damage, connections []int, mates map[int]bool) {
	narrowest := rsa.MaxWidth
	for _, n := range connections {
		narrowest = min(narrowest, s.narrowest(n))
	}
	for l, down := range d.down {
		if !down {
			s.take(in, l, s.runs(l, d, mates, narrowest))
		}
	}
}

// narrowest returns a width that none of a connection's is below.
func (s *Sweep) narrowest(n int) int {
	p, least := s.service.Problem, rsa.MaxWidth
	for _, listed := range p.Demands[n].Routes {
		least = min(least, listed.Slots)
	}
	if c := &s.Instance.Connections[n]; len(c.Paths) == 0 {
		for _, reach := range p.Reaches(c, nil) {
			least = min(least, reach.Slots)
		}
	}
	return least
}

// pinned returns the connection of a working path, pinned to it.
func (s *Sweep) pinned(demand int, d damage) rsa.Connection {
	p, b := s.service.Problem, s.service.Blocks[demand]
	c, _ := s.bare(p.Demands[demand].Connection, d)
	c.Pin = &rsa.Pin{Path: p.Network().NodeNames(p.Connection(demand).Ends[0], b.Links), Parallel: p.Network().Numbers(b.Links), FirstSlot: b.First, Fibres: b.Fibres}
	if b.Fibres == nil {
		c.Pin.Fibres = slices.Repeat([]int{1}, len(b.Links))
	}
	return c
}

// runs returns the blocks that stay on a link, less those of some demands. Neighbours are
// joined if a block of the narrowest width does not fit between them, and nothing lies there.
func (s *Sweep) runs(l int, d damage, except map[int]bool, narrowest int) (runs []tenant) {
	reserved, open := s.service.Problem.Reserved[l], false
	for _, t := range s.onLink[l] {
		if d.cut[t.demand] {
			continue
		}
		if except[t.demand] {
			open = false
			continue
		}
		if open {
			run := &runs[len(runs)-1]
			between := func(r rsa.Span) bool { return run.last < r.First && r.First < t.first }
			if run.fibre == t.fibre && t.first-run.last-1 < narrowest+2*s.Instance.Guard.Default &&
				t.last-run.first < rsa.MaxWidth && !slices.ContainsFunc(reserved, between) {
				run.last = t.last
				continue
			}
		}
		runs, open = append(runs, t), true
	}
	return runs
}

// take adds the reserved ranges of one of the sweep's links to an instance, and some runs of slots.
func (s *Sweep) take(in *rsa.Instance, l int, runs []tenant) {
	link := s.Instance.Links[l]
	here := []rsa.LinkRef{schema.RefOf(link)}
	for _, r := range s.service.Problem.Reserved[l] {
		in.Reserved = append(in.Reserved, rsa.Reservation{First: r.First, Last: r.Last, Links: here})
	}
	path := []string{link.Source, link.Target}
	for _, run := range runs {
		if link.Fibres <= 1 {
			in.Reserved = append(in.Reserved, rsa.Reservation{First: run.first, Last: run.last, Links: here})
			continue
		}
		in.Connections = append(in.Connections, rsa.Connection{ID: s.prefix + strconv.Itoa(len(in.Connections)), Source: link.Source, Target: link.Target,
			Slots: run.last - run.first + 1, Pin: &rsa.Pin{Path: path, Parallel: []int{max(link.Parallel, 1)}, FirstSlot: run.first, Fibres: []int{run.fibre}}})
	}
}
