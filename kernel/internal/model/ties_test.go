package model

import (
	"fmt"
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
				by := map[bool]rsa.Disjointness{false: rsa.ByLink, true: rsa.ByNode}[tie.byNode]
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
