package exact

// Pruning routings, for a [model.Monotone] objective. Choosing a route only adds load, so a subtree is
// hopeless once a link carries more than a better plan has room for, or once the
// routes chosen and the cheapest of those to come pass the weighted room ([model.Prices]).
// Where the low-priority demands may all be blocked, their load does not count.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

type routingState struct {
	load, room  []int32 // by link
	overloaded  int     // links with more load than room
	blocked     int64   // the worth that the routes chosen block
	mostBlocked int64   // in a better plan

	prices *model.Prices // nil until there are weights
	excess int64         // what the routes chosen cost beyond their demands' cheapest
	spare  int64         // the most excess that a better plan can have

	cliques *cliqueFinder
	// The last routing and ceiling that passed the clique test, which the next
	// turn will probably meet again.
	passed        []*model.Route
	passedCeiling int32
}

func (t *routingState) init(m *model.Model, on rules) {
	certain := m.Free
	if on.firm {
		certain = m.C
	}
	t.load, t.room, t.mostBlocked = m.BaseLoad(certain), make([]int32, m.Links), math.MaxInt32
}

// retarget works out the room of a better plan.
func (t *routingState) retarget(m *model.Model, allowed model.Allowance) {
	t.overloaded, t.mostBlocked = 0, allowed.Blocked
	for l, load := range t.load {
		if t.room[l] = m.Room(l, allowed.Highest); load > t.room[l] {
			t.overloaded++
		}
	}
	if t.prices != nil {
		t.spare = t.prices.RoomFor(allowed) - t.prices.Total
	}
}

// blockable returns the worth that a better plan can block beyond the routes chosen.
func (t *routingState) blockable() int64 { return t.mostBlocked - t.blocked }

func (t *routingState) hopeless() bool {
	return t.overloaded > 0 || t.excess > t.spare || t.blockable() < 0
}

// add puts demand i on a route, or with sign −1 takes it off.
func (t *routingState) add(i int, r *model.Route, sign int32) {
	t.blocked += int64(sign * r.Worth)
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
	if s.rules.load && s.routing.hopeless() {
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
		if s.m.Ties != nil && !s.admits(i, &routes[j]) {
			continue
		}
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

// admits reports whether a route of demand i keeps its ties to those whose routes are known.
func (s *Coverer) admits(i int, r *model.Route) bool {
	return s.m.Admits(i, r, func(j int32) *model.Route {
		if int(j) < i || int(j) >= s.m.C && s.rules.firm {
			return s.plan.Route[j]
		}
		return nil
	})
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
	s.work += work
	if !heavy {
		t.passed, t.passedCeiling = append(t.passed[:0], routing...), s.ceiling
	}
	return heavy
}
