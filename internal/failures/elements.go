package failures

// What can fail, and how the failures are numbered.

import (
	"fmt"
	"slices"
	"sort"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// A Kind is what fails in a sweep.
type Kind string

// The kinds.
const (
	Links Kind = "links"
	Risks Kind = "risks" // with all the links that name one
	Nodes Kind = "nodes" // with all their links
)

// An Element is a link, a risk or a node.
type Element struct {
	Name  string
	Links []int32 // that fail with it, rising
}

// LinkName names a link by its ends, and its number among parallel ones.
func LinkName(link rsa.Link) string {
	if link.Parallel > 0 {
		return fmt.Sprint(link.Source, "-", link.Target, " #", link.Parallel)
	}
	return link.Source + "-" + link.Target
}

// elementsOf returns those of a kind, in the order of the instance.
func elementsOf(p *schema.Problem, of Kind) (elements []Element, err error) {
	in := p.Instance
	switch of {
	case Links:
		for l, link := range in.Links {
			elements = append(elements, Element{LinkName(link), []int32{int32(l)}})
		}
	case Nodes:
		for _, name := range in.Nodes {
			elements = append(elements, Element{Name: name})
		}
		for l, ends := range p.Network().Ends {
			for _, n := range ends {
				elements[n].Links = append(elements[n].Links, int32(l))
			}
		}
	case Risks:
		place := map[string]int{}
		for l, link := range in.Links {
			for _, name := range link.RiskNames() {
				if _, known := place[name]; !known {
					place[name], elements = len(elements), append(elements, Element{Name: name})
				}
				e := &elements[place[name]]
				e.Links = slices.Compact(append(e.Links, int32(l)))
			}
		}
		if elements == nil {
			return nil, schema.Invalid("--of", "no link of the network names a risk; give some with --risk, or use --of links")
		}
	}
	return elements, of.Validate()
}

// Validate returns an [rsa.InputError] for a kind that is unknown.
func (k Kind) Validate() error {
	if k != Links && k != Risks && k != Nodes {
		return schema.Invalid("--of", "%q is unknown; use links, risks or nodes", k)
	}
	return nil
}

// Noun returns the name of one element of the kind.
func (k Kind) Noun() string { return string(k[:len(k)-1]) }

func (s *Sweep) checkSize() error {
	among, failures := words.Count(len(s.Elements), s.Of.Noun()), words.Count(s.Failures(), "failure")
	switch {
	case s.Failures() == 0:
		return &rsa.InputError{Place: "--pairs", Cause: "the network has only " + among}
	case s.Failures() > MaxFailures:
		return schema.Invalid("--pairs", "%s make %s, and the limit is %s", among, failures, words.Count(MaxFailures, "failure"))
	case s.Plans && s.Failures() > MaxPlans:
		return schema.Invalid("--plans", "%s make %s, and the limit is %s", among, failures, words.Count(MaxPlans, "plan"))
	}
	return nil
}

// Failures returns their number.
func (s *Sweep) Failures() int {
	if s.Pairs {
		return s.pairsBefore(len(s.Elements))
	}
	return len(s.Elements)
}

// pairsBefore counts the pairs whose first element comes before this one.
func (s *Sweep) pairsBefore(element int) int { return element * (2*len(s.Elements) - element - 1) / 2 }

// A Failure is one element or two.
type Failure struct {
	Element
	Elements []int // by their place in the sweep
}

// Failure returns one, counted from 0. Pairs go (1, 2), (1, 3), ... (2, 3), and so on.
func (s *Sweep) Failure(n int) Failure {
	if !s.Pairs {
		return Failure{s.Elements[n], []int{n}}
	}
	first := sort.Search(len(s.Elements), func(e int) bool { return s.pairsBefore(e+1) > n })
	second := first + 1 + n - s.pairsBefore(first)
	a, b := s.Elements[first], s.Elements[second]
	links := slices.Concat(a.Links, b.Links)
	slices.Sort(links)
	return Failure{Element{a.Name + " + " + b.Name, slices.Compact(links)}, []int{first, second}}
}
