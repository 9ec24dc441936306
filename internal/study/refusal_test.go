package study

import (
	"slices"
	"strings"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestACellWhosePlanIsRefusedKeepsItsLastGoodOne(t *testing.T) {
	g, _, err := Load(testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: low\nk: 2\nc: 1..2\n"))
	testkit.Check(t, err)
	tally := testkit.Must(search.Prepare(t.Context(), testkit.Must(g.newSearcher().problem(g.cell(0))), nil, 0, nil))
	good, _ := tally.Best.Get()
	tally.Best.Offer(&rsa.Plan{Route: good.Route, FirstSlot: slices.Repeat([]int32{1}, len(good.Route)), Value: good.Value - 1, Highest: good.Highest - 1})
	row := testkit.Must(rowOf(tally))
	if row.Value != good.Value || row.Status != rsa.Stopped {
		t.Fatalf("%+v, want the value %d", row, good.Value)
	}

	// The warning outlasts a restart.
	dir := rundir.Dir(t.TempDir())
	j := testkit.Must(OpenJournal(dir, testkit.Must(g.Freeze(dir))))
	testkit.Check(t, j.Add(row))
	testkit.Check(t, j.Sync())
	testkit.Check(t, Run(t.Context(), g, dir, 1, func(rsa.Progress) {}))
	if s := testkit.Must(dir.ReadStatus()); s.State != rundir.Finished || !strings.Contains(s.Warning, "cell 0 (network nsfnet, c 1): the search made a plan") {
		t.Fatalf("%s: %s", s.State, s.Warning)
	}
}
