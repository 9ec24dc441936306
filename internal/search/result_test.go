package search

import (
	"slices"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestARefusedPlanGivesWayToTheLastGoodOne(t *testing.T) {
	for name, params := range map[string]rsa.Params{
		"a numeric c":  {K: 3, C: 5},
		"by any means": {K: 2, C: rsa.All, AutoK: true},
		"min-blocking": {K: 2, C: rsa.All, Objective: rsa.MinBlocking},
	} {
		t.Run(name, func(t *testing.T) {
			in := testkit.Instance("nsfnet", "uniform", 2)
			in.Capacity = 50
			p := testkit.Must(rsa.NewProblem(in, params))
			tally := testkit.Must(Prepare(t.Context(), p, nil, 0, nil))
			first, _ := tally.Best.Get()
			testkit.Check(t, tally.Run(t.Context(), 2, rsa.Limits{Turns: 60}, nil))
			good, _ := tally.Best.Get()
			if good == first {
				t.Fatal("the search gained nothing")
			}
			for gain := 1; gain <= 2; gain++ { // all blocks overlap
				tally.Best.Offer(&rsa.Plan{Route: good.Route, Added: good.Added, FirstSlot: slices.Repeat([]int32{1}, len(good.Route)), Value: good.Value - gain, Highest: good.Highest - gain})
			}
			tally.Close()

			r, err := tally.Result()
			testkit.Check(t, err)
			testkit.Check(t, rsa.Verify(in, r))
			if r.Value != good.Value || r.Status == rsa.Complete || r.BoundProof == rsa.ProofExhaustion || r.Space.Covered != "0" {
				t.Errorf("value %d, want %d; %s by %s, %+v", r.Value, good.Value, r.Status, r.BoundProof, r.Space)
			}
			if told := tally.Refusal(); told == nil || !strings.Contains(told.Error(), "the verifier refuses") {
				t.Errorf("the user is told: %v", told)
			}
			if s := tally.Snapshot(); s.Plan != good || tally.Summary().Value != good.Value {
				t.Error("a checkpoint or a status would hold the refused plan")
			}
		})
	}
}

func TestATrailIsShortAndKeepsItsEnds(t *testing.T) {
	var steps trail
	routes := make([]int32, 200_000)
	for value := 1000; value > 0; value-- {
		steps.add(&rsa.Plan{Route: routes, Value: value}, 0)
	}
	if n := len(steps); n > shortestTrail || steps[0].plan.Value != 1000 || steps[n-2].plan.Value != 2 || steps[n-1].plan.Value != 1 {
		t.Fatalf("%d plans, from %d to %d", n, steps[0].plan.Value, steps[n-1].plan.Value)
	}
}
