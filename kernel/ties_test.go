package kernel

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func stored(t *testing.T, name string) (in *rsa.Instance) {
	testkit.Check(t, json.Unmarshal(testkit.Must(os.ReadFile(filepath.Join("testdata", name))), &in))
	return in
}

func TestTwoConnectionsMayShareAGroupByLinkAndOneByNode(t *testing.T) {
	for _, c := range []struct {
		file      string
		objective rsa.Objective
		want      int
	}{{"two-groups.json", rsa.MinMax, 12}, {"two-groups-blocking.json", rsa.MinBlocking, 2}} {
		for _, autoK := range []bool{false, true} {
			p := testkit.Must(rsa.NewProblem(stored(t, c.file), rsa.Params{K: 4, AutoK: autoK, C: rsa.All, Objective: c.objective}))
			if plan, _ := search(t, p, 30); autoK && plan.Value != c.want {
				t.Errorf("%s: value %d, want %d", c.file, plan.Value, c.want)
			}
		}
	}
}

// Moving a block down can force it onto the one fibre that another needs, so first fit in every order proves nothing.
func TestCoveringProvesNothingAmongPinsThatNameAFibre(t *testing.T) {
	for _, fibres := range [][]int{nil, {2}} {
		in := &rsa.Instance{Format: 1, Nodes: []string{"a", "b"}, Links: []rsa.Link{{Source: "a", Target: "b", Fibres: 2}}, Connections: []rsa.Connection{
			{ID: "lit", Source: "a", Target: "b", Slots: 1, Pin: &rsa.Pin{Path: []string{"a", "b"}, FirstSlot: 2, Fibres: fibres}},
			{ID: "new", Source: "a", Target: "b", Slots: 2},
		}}
		m := NewModel(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All})))
		if want := fibres == nil; m.Exact() != want || m.Exhaustible() != want {
			t.Errorf("a pin on fibres %v: exact %v, exhaustible %v", fibres, m.Exact(), m.Exhaustible())
		}
	}
}

// Few connections, so that the ties of their groups are not too many to keep.
func TestTangledConnectionsGetOnlyFeasiblePlans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		search(t, oracle.Problem(t, oracle.Shape{Connections: 5, Nodes: 7, Width: 6, K: 4, C: rsa.All, AutoK: rapid.Bool().Draw(t, "auto"), Planning: true, Tangled: true}), 3)
	})
}
