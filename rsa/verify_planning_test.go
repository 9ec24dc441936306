package rsa_test

import (
	"context"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/worker"
)

func TestTheVerifierRefusesEachFaultOfAPlanningResult(t *testing.T) {
	between := func(id, ends string, slots int) rsa.Connection {
		return rsa.Connection{ID: id, Source: ends[:1], Target: ends[1:], Slots: slots}
	}
	// p is protected, v passes d, and g is disjoint from v. m and n fill the two fibres to e, so o is blocked. Nothing reaches f.
	in := network("ab bc ac ad dc ce", between("p", "ab", 1), between("v", "ac", 1), between("g", "ac", 1),
		between("m", "ce", 4), between("n", "ce", 4), between("o", "ce", 3), between("u", "af", 1))
	in.Nodes, in.Capacity, in.Links[5].Fibres = append(in.Nodes, "f"), 4, 2
	in.Connections[0].Protection, in.Connections[0].MaxHops, in.Connections[1].Via = rsa.ByLink, 2, nodes("d")
	in.Disjoint = []rsa.Group{{Connections: []string{"v", "g"}, By: rsa.ByLink}}
	solved := func() *rsa.Result {
		p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, AutoK: true, C: rsa.All, Objective: rsa.MinBlocking}))
		return testkit.Must(worker.Solve(context.Background(), p, worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 50}}))
	}
	if r := solved(); rsa.Verify(in, r) != nil || r.Value != 4 || r.Status != rsa.Optimal || r.Certificate.Highest() != 4 {
		t.Fatalf("%s with value %d, certified to %d: %v", r.Status, r.Value, r.Certificate.Highest(), rsa.Verify(in, r))
	}
	reroute := func(a *rsa.Assignment, path string) { a.Path, a.Km, a.Fibres = nodes(path), nil, nil }
	for want, change := range map[string]func(r *rsa.Result){
		"has no backup":        func(r *rsa.Result) { r.Assignments[0].Backup = nil },
		"asks for none":        func(r *rsa.Result) { r.Assignments[1].Backup = r.Assignments[0].Backup },
		"and its backup share": func(r *rsa.Result) { reroute(&r.Assignments[0], "acb") },
		"backup: the path has 3": func(r *rsa.Result) {
			r.Assignments[0].Backup = &rsa.Backup{Path: nodes("adcb"), FirstSlot: 4, Slots: 1}
		},
		"backup: it needs 1":      func(r *rsa.Result) { r.Assignments[0].Backup.Slots = 2 },
		"does not pass its via":   func(r *rsa.Result) { reroute(&r.Assignments[1], "abc") },
		"must be disjoint":        func(r *rsa.Result) { reroute(&r.Assignments[2], "adc") },
		"has no fibre 3":          func(r *rsa.Result) { r.Assignments[3].Fibres = []int{3} },
		"on fibre 1 of the link":  func(r *rsa.Result) { r.Assignments[3].Fibres, r.Assignments[4].Fibres = nil, nil },
		"the capacity is 4":       func(r *rsa.Result) { r.Assignments[3].FirstSlot = 2 },
		"lacks connection":        func(r *rsa.Result) { r.Blocked = r.Blocked[1:] },
		"twice":                   func(r *rsa.Result) { r.Blocked[0].ID = "m" },
		`is "no-path", not`:       func(r *rsa.Result) { r.Blocked[1].Reason = rsa.NoSpectrum },
		"blocked_connections":     func(r *rsa.Result) { r.BlockedConnections[0].Slots++ },
		"value is 4, not 5":       func(r *rsa.Result) { r.Value++ },
		"offered is":              func(r *rsa.Result) { r.Offered++ },
		"weights prove a bound":   func(r *rsa.Result) { r.Certificate.Packing.Scale *= 100; r.Certificate.Packing.Weights = nil },
		"the scale is":            func(r *rsa.Result) { r.Certificate.Packing.Scale = -1 },
		"other fibres, risks":     func(r *rsa.Result) { r.Network.Links = network("ab bc ac ad dc ce").Links },
		"min-blocking has none":   func(r *rsa.Result) { r.Fit = &rsa.Fit{Capacity: 4, Fits: true} },
		"GSNR of its path is unk": func(r *rsa.Result) { r.Assignments[0].GSNRdB = new(20.0) },
	} {
		r := solved()
		change(r)
		if err := rsa.Verify(in, r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}
