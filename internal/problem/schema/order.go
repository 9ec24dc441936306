package schema

import (
	"cmp"
	"math"
	"slices"
)

// The order of the demands, and all that refers to them by their place in it.

// Order is called once the demands have their routes. It drops those that have none, sorts the others, and lists their guard bands and ties.
func (p *Problem) Order() error {
	p.Demands = slices.DeleteFunc(p.Demands, func(d Demand) bool { return len(d.Routes) == 0 })
	p.rank()
	for n := range p.connections {
		p.connections[n].Legs = [2]int{Absent, Absent}
	}
	for i, d := range p.Demands {
		p.connections[d.Connection].Legs[p.Leg(i)] = i
		p.Free += 1 - min(d.PinnedSlot, 1)
	}
	p.indexGuards()
	p.Ties = slices.DeleteFunc(p.AllTies(), func(t Tie) bool { return t.B >= p.Free })
	if err := p.checkTuning(); err != nil {
		return err
	}
	if p.Params.Objective == MinBlocking {
		return p.allowBlocking()
	}
	return nil
}

// rank sorts the demands by priority. A backup ranks as its working path does.
func (p *Problem) rank() {
	keys := make([][4]float64, len(p.Instance.Connections))
	for i, d := range slices.Backward(p.Demands) { // backups are last
		c, first, key := p.Connection(i), d.Routes[0], &keys[d.Connection]
		*key = [4]float64{0, c.Priority, float64(first.Slots), float64(len(first.Links))}
		switch p.Params.Priority {
		case PriorityGbps:
			key[0] = c.Gbps
		case PriorityDistance:
			key[0], _ = p.g.Km(first.Links)
		case PriorityField:
			*key = [4]float64{c.Priority}
		case PriorityDefault:
		}
	}
	slices.SortFunc(p.Demands, func(a, b Demand) int {
		return cmp.Or(min(a.PinnedSlot, 1)-min(b.PinnedSlot, 1),
			slices.Compare(keys[b.Connection][:], keys[a.Connection][:]), a.Connection-b.Connection, a.leg()-b.leg())
	})
}

// indexGuards gives a backup the guard bands of its connection.
func (p *Problem) indexGuards() {
	seen := map[[2]int]bool{}
	for _, pair := range p.Instance.Guard.Pairs {
		for _, a := range p.connections[p.ids[pair.A]].Legs {
			for _, b := range p.connections[p.ids[pair.B]].Legs {
				if key := Unordered(a, b); key[0] != Absent && !seen[key] {
					seen[key] = true
					p.Guards = append(p.Guards, DemandPair{key[0], key[1], pair.Slots})
				}
			}
		}
	}
}

// allowBlocking gives the free demands their worth, and the route that blocks them.
func (p *Problem) allowBlocking() error {
	for i := range p.Demands {
		d, c := &p.Demands[i], p.Connection(i)
		if i >= p.Free {
			if last := d.PinnedSlot + d.Routes[0].Slots - 1; last > p.Instance.Capacity {
				return Invalid("pinned connections", "%q reaches slot %d, and the capacity is %d; min-blocking neither moves nor blocks a pin", c.ID, last, p.Instance.Capacity)
			}
			continue
		}
		d.Routes = slices.Insert(slices.Clip(d.Routes), BlockedRoute, Route{})
		if p.FreeLegs(c)[0] == i {
			d.Worth = c.Worth
		}
	}
	if p.Offered() > maxTotalWorth {
		return Invalid("connections", "their traffic adds up to more than %d, the limit of min-blocking; check the unit", maxTotalWorth)
	}
	return nil
}

// LeastGuards returns, for each demand, the least guard band to any other block.
func (p *Problem) LeastGuards() []int {
	least, partners := slices.Repeat([]int{math.MaxInt}, len(p.Demands)), make([]int, len(p.Demands))
	for _, pair := range p.Guards {
		for _, i := range []int{pair.A, pair.B} {
			least[i], partners[i] = min(least[i], pair.Slots), partners[i]+1
		}
	}
	for i := range least {
		if partners[i] == 0 || partners[i] < len(least)-1 || len(p.Instance.Reserved) > 0 {
			least[i] = min(least[i], p.Instance.Guard.Default)
		}
	}
	return least
}
