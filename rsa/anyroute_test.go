package rsa_test

import (
	"fmt"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// longWayRound has some paths of two hops that are out of reach, and one of three that is not.
func longWayRound(short int) *rsa.Instance {
	link := func(a, b string, km float64) rsa.Link { return rsa.Link{Source: a, Target: b, Km: &km} }
	in := &rsa.Instance{Format: 1, Nodes: []string{"s", "t", "x", "y"}, Links: []rsa.Link{link("s", "x", 10), link("x", "y", 10), link("y", "t", 10)},
		Connections: []rsa.Connection{{ID: "c", Source: "s", Target: "t", Gbps: 100}},
		Modulation:  &rsa.Modulation{Gbps: []float64{100}, Levels: []rsa.Level{{MaxKm: 500, Slots: []int{2}}}}}
	for n := range short {
		via := fmt.Sprint("v", n)
		in.Nodes, in.Links = append(in.Nodes, via), append(in.Links, link("s", via, 900), link(via, "t", 900))
	}
	return in
}

func TestAutoKFindsARouteWithinReach(t *testing.T) {
	for _, short := range []int{4, 2 * rsa.MaxK} {
		p := testkit.Must(rsa.NewProblem(longWayRound(short), rsa.Params{K: 4, AutoK: true}))
		if got := fmt.Sprint(p.Demands[0].Routes[0].Links, p.Demands[0].Routes[0].Slots); got != "[0 1 2] 2" {
			t.Errorf("past %d paths: %s", short, got)
		}
		if _, err := rsa.NewProblem(longWayRound(short), rsa.Params{K: 4}); err == nil {
			t.Errorf("past %d paths: k = 4 reached it", short)
		}
	}
}

func TestAPlanMayAddOnlyRoutesThatAreOpen(t *testing.T) {
	in := longWayRound(1)
	in.Modulation.Levels = append(in.Modulation.Levels, rsa.Level{MaxHops: 2, Slots: []int{5}})
	for _, c := range []struct {
		autoK bool
		links []int32
		slots int
		sound bool
	}{
		{true, []int32{0, 1, 2}, 2, true},
		{false, []int32{0, 1, 2}, 2, false},
		{true, []int32{0, 1, 2}, 1, false},
		{true, []int32{0, 1}, 2, false},
		{true, []int32{0, 2}, 2, false},
		{true, []int32{0, 0, 0, 1, 2}, 2, false},
		{true, []int32{0, 1, 99}, 2, false},
		{true, nil, 0, false},
	} {
		p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: c.autoK}))
		plan := &rsa.Plan{Route: []int32{-1}, FirstSlot: []int32{1}, Value: c.slots, Highest: c.slots, Added: []rsa.Route{{Links: c.links, Slots: c.slots}}}
		if err := p.Check(plan); (err == nil) != c.sound {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
