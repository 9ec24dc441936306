package model

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("500")
	m.Run()
}

// Idle nodes in front make signatures inexact.
func TestATieAllowsExactlyTheDisjointRoutes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 6, Width: 2, K: 4, Planning: true})
		in := p.Instance
		for n := range rapid.SampledFrom([]int{0, 240, 250}).Draw(t, "idle nodes") {
			in.Nodes = append([]string{fmt.Sprint("idle", n)}, in.Nodes...)
		}
		m := New(p)
		path := func(i int, r *Route) []string {
			return oracle.Nodes(in, in.Connections[p.Demands[i].Connection].Source, rsa.Route{Links: r.Links})
		}
		for i, ties := range m.Ties {
			for _, tie := range ties {
				by := rsa.ByLink
				if slices.ContainsFunc(p.Ties, func(t rsa.Tie) bool { return t.ByNode && t.A == min(i, int(tie.With)) && t.B == max(i, int(tie.With)) }) {
					by = rsa.ByNode
				}
				for _, a := range m.Routes[i] {
					for _, b := range m.Routes[tie.With] {
						if !a.Blocks() && !b.Blocks() && tie.Allows(&a, &b) != oracle.Disjoint(in, path(i, &a), path(int(tie.With), &b), by) {
							t.Fatalf("by %s, %v and %v are allowed: %v", by, path(i, &a), path(int(tie.With), &b), tie.Allows(&a, &b))
						}
					}
				}
			}
		}
	})
}

func TestSharedRiskGroupsThatAddNothingAreLeftOut(t *testing.T) {
	in := testkit.Instance("nsfnet", "low", 1)
	in.Connections[0].Protection = rsa.ByLink
	for l := range in.Links {
		in.Links[l].Risks = &[]string{fmt.Sprint("own", l), fmt.Sprint("also", l)}
	}
	for l := range 2 {
		*in.Links[l].Risks = append(*in.Links[l].Risks, "duct", "trench")
	}
	if m := New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1}))); int(m.exposer.limit) != m.Links+1 {
		t.Errorf("%d groups are kept, want 1", int(m.exposer.limit)-m.Links)
	}
}
