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
	s := p.newRouteSearch()
	for k, b := range r.Blocked {
		n, _ := p.Find(b.ID)
		c := &p.Connections()[n]
		if err := s.checkReason(r, c, b.Reason, carried); err != nil {
			return fmt.Errorf("connection %q: %w", b.ID, err)
		}
		if r.BlockedConnections != nil && !sameJSON(c.Connection, &r.BlockedConnections[k]) {
			return fmt.Errorf("connection %q: blocked_connections differs from the instance", b.ID)
		}
	}
	return nil
}

// checkMissingBackups makes sure that a result lists just the lit connections that lack their backup.
func (p checker) checkMissingBackups(r *schema.Result, carried []schema.Block) error {
	stated := map[string]schema.Reason{}
	for _, b := range r.MissingBackups {
		stated[b.ID] = b.Reason
	}
	var s *search
	missing := 0
	for n := 0; p.Constrained() && n < len(p.Connections()); n++ {
		c := &p.Connections()[n]
		if backup := c.Legs[schema.BackupLeg]; c.Protection == "" || !p.Lit(c) || backup != schema.Absent && carried[backup].Links != nil {
			continue
		}
		missing++
		if want := cmp.Or(c.Unserved, schema.NoSpectrum); stated[c.ID] != want {
			return fmt.Errorf("connection %q: it is protected and has no backup, and missing_backups does not list it for %q", c.ID, want)
		}
		if s == nil {
			s = p.newRouteSearch()
		}
		if c.Unserved != "" && c.Unserved != schema.GaveUp && len(c.Paths) == 0 && s.routable(c, []int{schema.BackupLeg}, carried) == yes {
			return fmt.Errorf("connection %q: it has a route for its backup, though the search for its paths found none (%s)", c.ID, c.Unserved)
		}
	}
	if missing != len(r.MissingBackups) {
		return fmt.Errorf("missing_backups has %d entries, and %d pinned connections lack their backup", len(r.MissingBackups), missing)
	}
	return nil
}

// newRouteSearch returns a search in which all routes are free.
func (p checker) newRouteSearch() *search {
	return p.newSearch(&schema.Packing{Links: make([]int64, len(p.g.Ends)), Unit: 1}, firstEffort)
}

func (s *search) checkReason(r *schema.Result, c *schema.Posed, stated schema.Reason, carried []schema.Block) error {
	allowed := []schema.Reason{cmp.Or(c.Unserved, schema.NoSpectrum)}
	switch {
	case c.Unserved == "" && c.Groups != nil:
		allowed = s.reasonsInGroup(r, c, carried)
	case c.Unserved != "" && c.Unserved != schema.GaveUp && c.Pin == nil && len(c.Paths) == 0:
		if s.routable(c, []int{schema.WorkingLeg, schema.BackupLeg}[:1+min(len(c.Protection), 1)], carried) == yes {
			return fmt.Errorf("it has a route, though the search for its paths found none (%s)", c.Unserved)
		}
	}
	if !slices.Contains(allowed, stated) {
		return fmt.Errorf("the reason that it is blocked is %q, not %q", allowed[0], stated)
	}
	return nil
}

// reasonsInGroup returns those that may be given for a member of a group, the best first.
func (s *search) reasonsInGroup(r *schema.Result, c *schema.Posed, carried []schema.Block) []schema.Reason {
	free := s.FreeLegs(c)
	first, some := s.candidatesApart(c, carried)
	if first || some && free[0] < s.DemandsOf(r.C) {
		if r.KAuto && !first { // its search may have had fewer
			return []schema.Reason{schema.NoSpectrum, schema.FewPaths, schema.GaveUp}
		}
		return []schema.Reason{schema.NoSpectrum}
	}
	exists := no
	if some {
		exists = yes
	} else if len(c.Paths) == 0 {
		var legs []int
		for _, i := range free {
			legs = append(legs, s.Leg(i))
		}
		exists = s.routable(c, legs, carried)
	}
	// Releases up to 99659fd say "spectrum" for too few paths.
	return map[answer][]schema.Reason{
		no:      {schema.NotDisjoint, schema.GaveUp},
		yes:     {schema.FewPaths, schema.NoSpectrum, schema.GaveUp},
		unknown: {schema.GaveUp, schema.NotDisjoint, schema.FewPaths, schema.NoSpectrum},
	}[exists]
}

// An answer is that of a search which may give up.
type answer int

const (
	unknown answer = iota
	yes
	no
)

// candidatesApart reports whether the first routes of a connection, and whether any of its candidates, are apart from the carried paths that it is bound to.
func (s *search) candidatesApart(c *schema.Posed, carried []schema.Block) (first, some bool) {
	others, first := s.bound(c, s.Leg(s.FreeLegs(c)[0]), carried), true
	for choice := range s.choices(c) {
		work := path{c.Ends, choice[0].Links}
		meets := func(other binding) bool { return len(s.common(work, other.path, other.byNode)) > 0 }
		if len(work.links) > 0 && s.together(c, choice) && !slices.ContainsFunc(others, meets) {
			return first, true
		}
		first = false
	}
	return false, false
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
