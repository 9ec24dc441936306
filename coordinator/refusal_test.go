package coordinator

import (
	"slices"
	"strings"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestABadPlanOfTheCoordinatorsOwnReachesNoFile(t *testing.T) {
	b := newBench(t)
	j := b.search
	good, _ := j.tally.Best.Get()
	j.tally.Best.Offer(&rsa.Plan{Route: good.Route, FirstSlot: slices.Repeat([]int32{1}, len(good.Route)), Value: good.Value - 1, Highest: good.Highest - 1})
	for _, err := range []error{j.saver()(), j.conclude(rundir.Failed)} {
		if err == nil || !strings.Contains(err.Error(), "the verifier refuses") {
			t.Fatal(err)
		}
	}
	p := j.tally.Model.Problem()
	testkit.Check(t, rsa.Verify(p.Instance, j.result))
	if again := testkit.Must(openSearch(t.Context(), b.cfg, j.run, p)); j.result.Value != good.Value || again.progress().Value != good.Value {
		t.Fatalf("the result has %d and the checkpoint %d, want %d", j.result.Value, again.progress().Value, good.Value)
	}
}
