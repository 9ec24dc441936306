package verify

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"symfree/internal/problem/schema"
)

// The check of what a result blocks. A reason is refused where the verifier's own search for routes shows it to be false.

// checkBlocked checks the reasons, and the result's copies of the blocked connections.
func (p checker) checkBlocked(r *schema.Result, carried []schema.Block) error {
	if r.BlockedConnections != nil && len(r.BlockedConnections) != len(r.Blocked) {
		return fmt.Errorf("blocked_connections has %d entries, and blocked %d", len(r.BlockedConnections), len(r.Blocked))
	}
	if len(r.Blocked) == 0 {
		return nil
	}
	s := p.newSearch(&schema.Packing{Links: make([]int64, len(p.g.Ends)), Unit: 1}, firstEffort)
	for k, b := range r.Blocked {
		n, _ := p.Find(b.ID)
		c := &p.Connections()[n]
		if err := s.checkReason(c, b.Reason, carried); err != nil {
			return fmt.Errorf("connection %q: %w", b.ID, err)
		}
		if r.BlockedConnections != nil && !sameJSON(c.Connection, &r.BlockedConnections[k]) {
			return fmt.Errorf("connection %q: blocked_connections differs from the instance", b.ID)
		}
	}
	return nil
}

func (s *search) checkReason(c *schema.Posed, stated schema.Reason, carried []schema.Block) error {
	want := cmp.Or(c.Unserved, schema.NoSpectrum)
	switch {
	case c.Unserved != "" && c.Pin == nil && len(c.Paths) == 0:
		if s.routable(c, []int{schema.WorkingLeg, schema.BackupLeg}[:1+min(len(c.Protection), 1)], carried) == yes {
			return fmt.Errorf("it has a route, though the search for its paths found none (%s)", c.Unserved)
		}
	case c.Unserved == "" && c.Groups != nil:
		switch s.apart(c, carried) {
		case no:
			want = schema.NotDisjoint
		case unknown:
			if stated == schema.NotDisjoint {
				return nil
			}
		case yes:
		}
	}
	if stated != want {
		return fmt.Errorf("the reason that it is blocked is %q, not %q", want, stated)
	}
	return nil
}

// An answer is that of a search which may give up.
type answer int

const (
	unknown answer = iota
	yes
	no
)

// apart says whether a connection has routes apart from the carried paths that it is bound to.
func (s *search) apart(c *schema.Posed, carried []schema.Block) answer {
	var legs []int
	for _, i := range s.FreeLegs(c) {
		legs = append(legs, s.Leg(i))
	}
	if len(c.Paths) == 0 {
		return s.routable(c, legs, carried)
	}
	for choice := range s.choices(c) {
		if work := (path{c.Ends, choice[0].Links}); len(work.links) > 0 && s.together(c, choice) && !slices.ContainsFunc(s.bound(c, legs[0], carried), func(other binding) bool {
			return len(s.common(work, other.path, other.byNode)) > 0
		}) {
			return yes
		}
	}
	return no
}

// routable says whether some legs of a connection have any routes beside the carried paths.
func (s *search) routable(c *schema.Posed, legs []int, carried []schema.Block) answer {
	var wishes []*wish
	for _, leg := range legs {
		wishes = append(wishes, s.wishOf(c, leg, 0, carried))
	}
	switch price, exact := s.leastPrice(wishes, c.Protection == schema.ByNode, noPrice); {
	case !exact:
		return unknown
	case price == noPrice:
		return no
	}
	return yes
}

// sameJSON reports whether two connections are written alike, as an empty list and none are.
func sameJSON(a, b *schema.Connection) bool {
	x, _ := json.Marshal(a) // they are validated, or were read
	y, _ := json.Marshal(b)
	return slices.Equal(x, y)
}
