package formats

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// fullPlan has a backup that is wider than its working path, fibres, and a blocked connection of each size.
func fullPlan() *rsa.Result {
	return &rsa.Result{Format: 1, Objective: rsa.MinBlocking, Status: rsa.Stopped,
		Assignments: []rsa.Assignment{
			{ID: "x", Path: []string{"Alder", "Birch"}, FirstSlot: 1, Slots: 2, Gbps: 100, Fibres: []int{2},
				Backup: &rsa.Backup{Path: []string{"Alder", "Dove", "Cedar", "Birch"}, FirstSlot: 5, Slots: 3, Fibres: []int{1, 2, 2}}},
			{ID: "y", Path: []string{"Birch", "Cedar"}, FirstSlot: 1, Slots: 4, Fibres: []int{1}}},
		Blocked:            []rsa.Blocked{{ID: "=z", Reason: rsa.NoSpectrum}, {ID: "# 7", Reason: rsa.OutOfReach}},
		BlockedConnections: []rsa.Connection{{ID: "=z", Source: "Alder", Target: "Cedar", Gbps: 400}, {ID: "# 7", Source: "Dove", Target: "Birch", Slots: 9}}}
}

const fullCSV = `id,source,target,gbps,path,hops,km,modulation,first_slot,last_slot,slots,n,m,centre_thz,fibres,` +
	`backup_path,backup_hops,backup_km,backup_modulation,backup_first_slot,backup_last_slot,backup_slots,backup_n,backup_m,backup_centre_thz,backup_fibres,blocked
x,Alder,Birch,100,Alder > Birch,1,,,1,2,2,-286,2,191.3125,2,Alder > Dove > Cedar > Birch,3,,,5,7,3,-277,3,191.36875,1 > 2 > 2,
y,Birch,Cedar,,Birch > Cedar,1,,,1,4,4,-284,4,191.325,1,,,,,,,,,,,,
'=z,Alder,Cedar,400,,,,,,,,,,,,,,,,,,,,,,,spectrum
# 7,Dove,Birch,,,,,,,,9,,,,,,,,,,,,,,,,reach
`

func TestAPlanInCSVHasOnlyTheColumnsThatItNeeds(t *testing.T) {
	var text strings.Builder
	testkit.Check(t, WritePlan(&text, fullPlan(), -288))
	if text.String() != fullCSV {
		t.Error(text.String())
	}
	text.Reset()
	testkit.Check(t, WritePlan(&text, &rsa.Result{Assignments: []rsa.Assignment{{ID: "x", Path: []string{"a", "b"}, FirstSlot: 1, Slots: 2}}}, -288))
	if text.String() != "id,source,target,gbps,path,hops,km,modulation,first_slot,last_slot,slots,n,m,centre_thz\nx,a,b,,a > b,1,,,1,2,2,-286,2,191.3125\n" {
		t.Error(text.String())
	}
}

// pinsOf writes each connection's rate and protection, and where its pinned legs lie.
func pinsOf(in *rsa.Instance) string {
	words := make([]string, len(in.Connections))
	for i, c := range in.Connections {
		words[i] = fmt.Sprint(c.ID, ":", c.Gbps, c.Protection)
	}
	for _, d := range testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4})).Demands {
		words[d.Connection] += fmt.Sprintf(" %d@%d", d.Routes[0].Slots, d.PinnedSlot)
	}
	for i, c := range in.Connections {
		for pin := c.Pin; pin != nil; pin = pin.Backup {
			words[i] += fmt.Sprint(" ", pin.Path[0], pin.Fibres)
		}
	}
	return strings.Join(words, "; ")
}

func TestPlansPinTheirBackupsAndFibres(t *testing.T) {
	var result strings.Builder
	testkit.Check(t, fullPlan().WriteJSON(&result))
	const y, head = "; y:0 4@1 Birch[1]", "id,source,target,gbps,protection\n"
	for _, plan := range []string{fullCSV, result.String()} {
		s := Source{Input: sample("ring.csv"), Pinned: testkit.File(t, "plan", plan), Rules: []string{"--fibres=2"}}
		expectRead(t, s, pinsOf, "x:0link 2@1 3@5 Alder[2] Alder[1 2 2]"+y, "passed over 2 blocked connections")
		s.Modulation = testkit.File(t, "table", `{"format": 1, "gbps": [100, 400], "levels": [{"max_hops": 1, "slots": [2, 2]}, {"slots": [3, 9]}]}`)
		s.Demands = testkit.File(t, "demands", head+"x,Birch,Alder,100,node")
		expectRead(t, s, pinsOf, "x:100node 2@1 3@5 Birch[2] Birch[2 2 1]"+y)
		s.Demands = testkit.File(t, "demands", head+"x,Alder,Birch,400,")
		expectFault(t, s, s.Pinned, `connection "x": its backup has 3 slots, and the demand's 400 Gbps needs 9`)
		s.Demands, s.Rules = "", nil
		expectFault(t, s, s.Pinned, "see --fibres")
	}
}

func TestAFreeBackupIsAsWideAsItsPathNeeds(t *testing.T) {
	s := Source{Input: sample("ring.csv"), Demands: testkit.File(t, "demands", "id,source,target,gbps\nx,Alder,Birch,100"),
		Pinned: testkit.File(t, "lit", "id,path,first_slot,slots\nx,Alder > Birch,1,2"), Rules: []string{"--protect=link", "--gsnr=20"},
		Modulation: testkit.File(t, "table", `{"format": 1, "gbps": [100], "levels": [{"min_gsnr_db": 20, "slots": [2]}, {"slots": [3]}]}`)}
	if c := expectRead(t, s, wishesOf, "x+link").Connections[0]; c.Gbps != 100 || c.ChannelSlots != 0 || c.Pin.Backup != nil {
		t.Errorf("%+v", c)
	}
	s.Rules[1] = "--gsnr=19.9"
	expectFault(t, s, s.Pinned, "100 Gbps needs 3")
}

func TestAPlanInCSVIsAStart(t *testing.T) {
	ringed := func() (*rsa.Instance, error) { return expect(t, Source{Input: sample("ring.csv")}, ring, ""), nil }
	want := fullPlan()
	want.BlockedConnections, want.Assignments[0].Gbps = nil, 0
	if got := testkit.Must(ReadStart(testkit.File(t, "plan", fullCSV), -288, ringed)); !reflect.DeepEqual(got, want) {
		t.Errorf("%+v", got)
	}
	_, err := ReadStart(testkit.File(t, "demands.csv", "source,target,gbps\nAlder,Birch,1"), -288, ringed)
	if err == nil || !strings.Contains(err.Error(), "demands.csv: line 2: a plan to start from needs") {
		t.Error(err)
	}
}
