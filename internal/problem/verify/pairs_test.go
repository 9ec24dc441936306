package verify

import (
	"fmt"
	"slices"
	"testing"

	"symfree/internal/problem/schema"
)

func TestASearchThatGivesUpCountsOnTheSafeSide(t *testing.T) {
	// On this grid the stages cross unless they go far round, and a path of 36 hops does.
	const side, known = 10, 36
	in := &schema.Instance{Format: 1, Connections: []schema.Connection{{ID: "x", Source: "5", Target: "50", Via: []string{"93", "68"}, Slots: 1}}}
	for n := range side * side {
		in.Nodes = append(in.Nodes, fmt.Sprint(n))
		if n%side > 0 {
			in.Links = append(in.Links, schema.Link{Source: fmt.Sprint(n - 1), Target: fmt.Sprint(n)})
		}
		if n >= side {
			in.Links = append(in.Links, schema.Link{Source: fmt.Sprint(n - side), Target: fmt.Sprint(n)})
		}
	}
	p, err := schema.Pose(in, schema.Params{K: 1, AutoK: true})
	if err != nil {
		t.Fatal(err)
	}
	s := of(p).newSearch(&schema.Packing{Links: slices.Repeat([]int64{1}, len(in.Links)), Unit: 1}, firstEffort)
	price, exact := s.leastPrice([]*wish{s.wishOf(p.Connection(0), schema.WorkingLeg, 0, make([]schema.Block, 1))}, false, 1000)
	if exact || price < 28 || price > known {
		t.Errorf("the price is %d, and exact: %v; want it inexact, and from the 28 hops of its stages to %d", price, exact, known)
	}
}
