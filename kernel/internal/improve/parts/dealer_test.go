package parts

import (
	"strconv"
	"testing"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func TestOnlyAPlanTooLargeForAGridIsCut(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"a", "b"}, Links: []rsa.Link{{Source: "a", Target: "b"}}, Capacity: 1024}
	for n := range 1024 {
		in.Connections = append(in.Connections, rsa.Connection{ID: strconv.Itoa(n), Source: "a", Target: "b", Slots: 1})
	}
	for _, c := range []struct {
		objective            rsa.Objective
		cells, threads, want int
	}{
		{rsa.MinMax, 1024, 1, 1},
		{rsa.MinMax, 1024, 64, 1},
		{rsa.MinMax, 1023, 1, 2},
		{rsa.MinMax, 300, 1, 4},
		{rsa.MinMax, 300, 7, 8},
		{rsa.MinMax, 300, 64, 16}, // no lower than tallPart
		{rsa.MinMax, 1, 1, 1},     // which would hold no block
		{rsa.MinFrag, 300, 1, 1},
		{rsa.MinBlocking, 300, 1, 1},
	} {
		m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All, Objective: c.objective})))
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		d := NewDealer(m, best)
		d.MostCells = c.cells
		d.Divide(c.threads)
		if d.SideBySide() != 1 {
			t.Errorf("%+v: it is cut before a plan is built", c)
		}
		best.Built()
		d.Divide(c.threads)
		if got := d.SideBySide(); got != c.want {
			t.Errorf("%+v: %d parts", c, got)
		}
	}
}
