package worker

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"

	"symfree/coordinator"
	"symfree/internal/cluster/rundir"
	"symfree/internal/study"
	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestSolveSaysThatItWentBackToAGoodPlan(t *testing.T) {
	p := testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "uniform", 2), rsa.Params{K: 2, C: 5}))
	for _, d := range p.Demands { // the kernel is told that second paths end after one link
		d.Routes[1].Links = d.Routes[1].Links[:1]
	}
	var told string
	r := testkit.Must(Solve(t.Context(), p, Options{Threads: 1, Log: func(line string) { told = line }}))
	testkit.Check(t, rsa.Verify(p.Instance, r))
	if r.Status != rsa.Stopped || !strings.Contains(told, "the last good plan") {
		t.Fatalf("%s: %q", r.Status, told)
	}
}

// faulty runs a worker whose first so many engines begin with a plan in which all blocks overlap.
func faulty(ctx context.Context, dir string, faults int) <-chan error {
	a := &agent{Config: Config{Dir: dir, Threads: 1}, load: func(ctx context.Context, a *agent, contact *rundir.Contact) (engine, error) {
		e, err := loadEngine(ctx, a, contact)
		if err == nil && faults > 0 {
			faults--
			best := e.(*searchEngine).Best
			good, _ := best.Get()
			best.Offer(&rsa.Plan{Route: good.Route, FirstSlot: slices.Repeat([]int32{1}, len(good.Route)), Value: 20, Highest: 20})
		}
		return e, err
	}}
	ended := make(chan error, 1)
	go func() { ended <- a.run(ctx) }()
	return ended
}

func TestAWorkerWhosePlanIsRefusedStartsAfresh(t *testing.T) {
	p, dir := testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "uniform", 2), rsa.Params{K: 3, C: 5})), t.TempDir()
	ended := faulty(t.Context(), dir, maxRefusals-1)
	r := testkit.Must(coordinator.Run(t.Context(), p, coordinator.Config{Dir: dir}))
	testkit.Check(t, <-ended)
	want, status := testkit.Must(Solve(t.Context(), p, Options{})), testkit.Must(rundir.Dir(dir).ReadStatus())
	if r.Value != want.Value || r.Status != want.Status || !strings.Contains(status.Warning, "refused a report") {
		t.Fatalf("%s with %d, want %s with %d; warning %q", r.Status, r.Value, want.Status, want.Value, status.Warning)
	}
}

func TestARunEndsWithAGoodPlanWhenItsLastWorkerKeepsFailing(t *testing.T) {
	p, dir := testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "uniform", 2), rsa.Params{K: 3, C: 5})), t.TempDir()
	ended := faulty(t.Context(), dir, maxRefusals)
	r, err := coordinator.Run(t.Context(), p, coordinator.Config{Dir: dir, Patience: -1})
	if left := <-ended; err == nil || left == nil || !strings.Contains(err.Error(), left.Error()) {
		t.Fatalf("the coordinator says %v, and the worker %v", err, left)
	}
	testkit.Check(t, rsa.Verify(p.Instance, r))
	testkit.Check(t, rsa.Verify(p.Instance, testkit.Must(rsa.ParseResult(testkit.Must(os.ReadFile(rundir.Dir(dir).Path(rundir.ResultFile)))))))
}

func TestACellThatFailsEndsTheStudyWithItsCause(t *testing.T) {
	network := testkit.File(t, "pinned.json", `{"format": 1, "nodes": ["a", "b"], "links": [{"source": "a", "target": "b"}],
 "connections": [{"id": "p", "source": "a", "target": "b", "slots": 2, "pin": {"path": ["a", "b"], "first_slot": 20}}]}`)
	grid, _, err := study.Load(testkit.File(t, "grid.yaml", "networks: ["+network+"]\nobjectives: min-blocking\nslots: 40\n"))
	testkit.Check(t, err)
	grid.Slots = append(grid.Slots, 10) // which an earlier release let into a folder
	dir := rundir.Dir(t.TempDir())
	testkit.Must(grid.Freeze(dir))
	ended := faulty(t.Context(), string(dir), 0)
	_, err = coordinator.Resume(t.Context(), coordinator.Config{Dir: string(dir), Patience: -1})
	const want = "cell 1 of the study (network pinned, slots 10): "
	status := testkit.Must(dir.ReadStatus())
	if left := <-ended; err == nil || left == nil || !strings.Contains(err.Error(), want) || status.Error != err.Error() || status.Study.Done != 1 {
		t.Fatalf("the coordinator says %v, the worker %v, and the status %+v", err, left, status)
	}
}
