package routes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
)

// Why a connection has no route.

// A refusal is why a connection has no route. Only min-blocking goes on without it.
type refusal struct {
	error
	reason schema.Reason
}

var errGaveUp = refusal{errors.New("the search for its paths gave up, though there may be some; give it fewer via nodes, or list its paths"), schema.GaveUp}

// reasonOf returns that of a refusal, or "" for any other error.
func reasonOf(err error) schema.Reason {
	why, _ := errors.AsType[refusal](err)
	return why.reason
}

// whyNone explains why a demand may take no path.
func (r *router) whyNone(i int) error {
	c := r.Connection(i)
	if len(r.cache.shortest(c.Ends[0], c.Ends[1], 1)) == 0 {
		return noPath(c)
	}
	if avoid := c.Apart[r.Leg(i)]; len(avoid) > 0 {
		defer func() { c.Apart[r.Leg(i)] = avoid }()
		c.Apart[r.Leg(i)] = nil
		if paths, err := r.shortest(i, []schema.Element{}, 1); len(paths) > 0 || err != nil {
			for _, e := range avoid {
				if others, err := r.shortest(i, []schema.Element{e}, 1); err == nil && len(others) == 0 {
					return refusal{fmt.Errorf("every path needs %s, as does a pinned path that it must be disjoint from", r.g.Describe(e)), schema.NotDisjoint}
				}
			}
			return refusal{errors.New("none of its paths is disjoint from the pinned paths that it must keep from"), schema.NotDisjoint}
		}
	}
	which := "no path"
	if len(c.Paths) > 0 {
		which = fmt.Sprintf("none of its first %d listed paths", len(r.listedRoutes(c)))
	}
	return refusal{fmt.Errorf("%s %s", which, r.limits(c)), schema.OutOfReach}
}

// limits says what a connection's paths must do, or nothing if that is only to join its ends.
func (r *router) limits(c *schema.Posed) string {
	var limits []string
	if len(c.Via) > 0 {
		limits = append(limits, fmt.Sprintf("passes %q in order without a loop", c.Via))
	}
	if c.Avoided != nil {
		limits = append(limits, "keeps off what it must avoid")
	}
	if c.MaxKm > 0 {
		limits = append(limits, fmt.Sprintf("is within its %v km", c.MaxKm))
	}
	if c.MaxHops > 0 {
		limits = append(limits, fmt.Sprintf("is within its %d hops", c.MaxHops))
	}
	if r.Regenerates(c.Connection) {
		limits = append(limits, "is reached by the modulation table with "+words.Count(c.Regenerators, "regenerator"))
	} else if r.Limited(c.Connection) {
		limits = append(limits, "is reached by a level of the modulation table")
	}
	return strings.Join(limits, " and ")
}

func (r *router) whyNotTogether(demands []int, j *joint) error {
	c, others := r.Connection(demands[0]), []string(nil)
	for _, i := range demands {
		if id := r.Connection(i).ID; id != c.ID && !slices.Contains(others, id) {
			others = append(others, id)
		}
	}
	what, which, limits := "it cannot be protected", "path", r.limits(c)
	if len(others) > 0 {
		what, limits = fmt.Sprintf("it cannot be disjoint from %q", others[:min(len(others), 8)]), ""
	}
	if limits != "" {
		which = "path that " + limits
	}
	switch {
	case j.gaveUp() && len(others) > 0:
		return refusal{fmt.Errorf("the search for paths that are disjoint from those of %q gave up; there may be too few", others[:min(len(others), 8)]), schema.GaveUp}
	case j.gaveUp():
		return errGaveUp
	case j.needed != nil && len(others) > 0:
		return refusal{fmt.Errorf("%s: two of them need %s on every path", what, r.g.Describe(*j.needed)), schema.NotDisjoint}
	case j.needed != nil:
		return refusal{fmt.Errorf("%s: every %s needs %s", what, which, r.g.Describe(*j.needed)), schema.NotDisjoint}
	case len(others) > 0:
		return refusal{fmt.Errorf("%s: the network has too few disjoint paths within their limits", what), schema.NotDisjoint}
	}
	return refusal{fmt.Errorf("%s: no %s has a disjoint partner", what, which), schema.NotDisjoint}
}

func noPath(c *schema.Posed) error {
	return refusal{fmt.Errorf("no path leads from %q to %q", c.Source, c.Target), schema.NoPath}
}

func tooWide(c *schema.Posed) error {
	return fmt.Errorf("%v Gbps needs more than the limit of %d slots; check the unit", c.Gbps, schema.MaxWidth)
}

// fault returns one of a connection, with any advice that the instance's flags call for.
func (p Problem) fault(c *schema.Posed, err error) error {
	if reasonOf(err) == schema.NotDisjoint {
		err = fmt.Errorf("%w%s", err, schema.JoinedAdvice(p.Instance.Flags))
	}
	return schema.Fault(c.Connection, err)
}

// refuse returns a fault of a connection, unless it can be blocked for that.
func (p Problem) refuse(c *schema.Posed, err error) error {
	switch {
	case err == nil:
		return nil
	case reasonOf(err) == "" || p.Params.Objective != schema.MinBlocking:
		return p.fault(c, err)
	}
	c.Unserved = reasonOf(err)
	p.Unserved += c.Worth
	return nil
}
