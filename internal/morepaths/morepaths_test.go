package morepaths

import (
	"context"
	"fmt"
	"testing"
	"time"

	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/worker"
)

// fan joins s and t by so many paths of two links, and by so many connections of one slot.
func fan(paths, connections, capacity int) *rsa.Instance {
	in := &rsa.Instance{Format: 1, Nodes: []string{"s", "t"}, Capacity: capacity}
	for i := range paths {
		via := fmt.Sprint("via", i)
		in.Nodes, in.Links = append(in.Nodes, via), append(in.Links, rsa.Link{Source: "s", Target: via}, rsa.Link{Source: via, Target: "t"})
	}
	for i := range connections {
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(i), Source: "s", Target: "t", Slots: 1})
	}
	return in
}

func TestAdviceIsGivenWhereMorePathsGain(t *testing.T) {
	pinned := fan(4, 12, 0)
	pinned.Connections[0].Pin = &rsa.Pin{Path: []string{"s", "via0", "t"}, FirstSlot: 50}
	with := func(in *rsa.Instance, fibres int, protection rsa.Disjointness) *rsa.Instance {
		for l := range in.Links {
			in.Links[l].Fibres = fibres
		}
		for i := range in.Connections {
			in.Connections[i].Protection = protection
		}
		return in
	}
	all, frag := rsa.Params{K: 2, C: rsa.All}, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinFrag}
	for name, c := range map[string]struct {
		in     *rsa.Instance
		params rsa.Params
		want   bool
	}{
		"a third path":               {fan(3, 12, 0), all, true},
		"a third path, and many":     {fan(3, 600, 0), all, true},
		"no third path":              {fan(2, 12, 0), all, false},
		"a path each":                {fan(3, 2, 0), all, false},
		"as many on the fullest":     {fan(3, 4, 0), all, false},
		"a pin above them all":       {pinned, all, false},
		"k auto has them":            {fan(3, 12, 0), rsa.Params{K: 2, AutoK: true, C: rsa.All}, false},
		"Algorithm 1, not optimal":   {fan(3, 12, 0), rsa.Params{K: 2, C: 2}, false},
		"Algorithm 1, optimal":       {fan(3, 12, 0), rsa.Params{K: 1}, true},
		"min-frag":                   {fan(3, 12, 0), frag, false},
		"min-frag that does not fit": {fan(3, 12, 5), frag, true},
		"a third path of two fibres": {with(fan(3, 12, 0), 2, ""), all, true},
		"a fibre each":               {with(fan(3, 12, 0), 6, ""), all, false},
		"more paths for pairs":       {with(fan(8, 12, 0), 1, rsa.ByLink), all, true},
		"no other path for pairs":    {with(fan(2, 12, 0), 1, rsa.ByLink), all, false},
		"min-blocking":               {fan(3, 12, 5), rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinBlocking}, false},
		"a search cut short":         {testkit.Instance("nsfnet", "uniform", 1), rsa.Params{K: 4, C: rsa.All}, false},
	} {
		ctx, p := context.Background(), testkit.Must(rsa.NewProblem(c.in, c.params))
		trial := Begin(ctx, p, 0)
		r := testkit.Must(worker.Solve(ctx, p, worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 3}}))
		if got := trial.Gains(ctx, r); got != c.want {
			t.Errorf("%s: %t, with value %d and bound %d", name, got, r.Value, r.LowerBound)
		}
	}
}

func TestATrialRunsBesideASearchThatUsesAllItsTime(t *testing.T) {
	ctx, p := context.Background(), testkit.Must(rsa.NewProblem(fan(3, 600, 0), rsa.Params{K: 2, C: rsa.All}))
	r := testkit.Must(worker.Solve(ctx, p, worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 3}}))
	const limit = 2 * time.Second
	trial := Begin(ctx, p, limit)
	<-trial.done
	time.Sleep(limit - time.Since(trial.began))
	if !trial.Gains(ctx, r) {
		t.Error("what the trial found is lost")
	}
}
