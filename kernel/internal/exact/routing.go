package exact

// Pruning routings, for the highest slot. Choosing a route only adds load, so a subtree is
// hopeless once a link carries more than a better plan has room for, or once the
// routes chosen and the cheapest of those to come pass the weighted room ([model.Prices]).

import (
	"slices"

	"symfree/kernel/internal/model"
)

type routingState struct {
	load, room []int32 // by link
	overloaded int     // links with more load than room

	prices *model.Prices // nil until there are weights
	excess int64         // what the routes chosen cost beyond their demands' cheapest
	spare  int64         // the most excess that a better plan can have

	cliques *cliqueFinder
	// The last routing and ceiling that passed the clique test, which the next
	// turn will probably meet again.
	passed        []*model.Route
	passedCeiling int32
}

func (t *routingState) init(m *model.Model) {
	t.load, t.room = m.BaseLoad(m.C), make([]int32, m.Links)
}

// retarget works out the room of a plan with this highest slot.
func (t *routingState) retarget(m *model.Model, ceiling int32) {
	t.overloaded = 0
	for l, load := range t.load {
		if t.room[l] = m.Room(l, ceiling); load > t.room[l] {
			t.overloaded++
		}
	}
	if t.prices != nil {
		t.spare = t.prices.Room(ceiling) - t.prices.Total
	}
}

func (t *routingState) hopeless() bool { return t.overloaded > 0 || t.excess > t.spare }

// add puts demand i on a route, or with sign −1 takes it off.
func (t *routingState) add(i int, r *model.Route, sign int32) {
	for _, l := range r.Links {
		before := t.load[l] > t.room[l]
		t.load[l] += sign * r.Load
		if before != (t.load[l] > t.room[l]) {
			t.overloaded += int(sign)
		}
	}
	if t.prices != nil {
		t.excess += int64(sign) * (t.prices.Price(r) - t.prices.Least[i])
	}
}

// route searches below the node where demands before i have their routes, and
// reports whether it got to the end.
func (s *Coverer) route(i int, onFirst, onLast bool) bool {
	s.refresh()
	byLoad := s.prune && s.measure == model.HighestSlot
	if byLoad && s.routing.hopeless() {
		return true
	}
	if i == s.m.C {
		return s.orders(onFirst, onLast)
	}
	routes := s.m.Routes[i]
	lo, hi := s.children(i, len(routes), onFirst, onLast)
	for j := max(lo, s.firstRoute(i)); j <= hi; j++ {
		if !s.enter(i, j, onFirst && j == lo) {
			return false
		}
		s.work += 30
		s.plan.Route[i] = &routes[j]
		s.routing.add(i, &routes[j], 1)
		ended := s.route(i+1, onFirst && j == lo, onLast && j == hi)
		s.routing.add(i, &routes[j], -1)
		if !ended {
			return false
		}
	}
	return true
}

// cliqueTooHeavy applies the clique bound to the current routing.
func (s *Coverer) cliqueTooHeavy() bool {
	t, routing := &s.routing, s.plan.Route[:s.m.C]
	if t.passedCeiling == s.ceiling && slices.Equal(t.passed, routing) {
		return false
	}
	if t.cliques == nil {
		t.cliques = newCliqueFinder(s.m)
	}
	heavy, work := t.cliques.exceeds(s.plan, s.ceiling+s.m.TopGuard)
	if s.work += work; !heavy {
		t.passed, t.passedCeiling = append(t.passed[:0], routing...), s.ceiling
	}
	return heavy
}
