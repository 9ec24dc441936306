package build

import (
	"testing"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func TestAFloodKeepsEveryRuleAndBeatsFirstFit(t *testing.T) {
	for name, change := range map[string]func(*rsa.Instance){
		"plain": func(*rsa.Instance) {},
		"all together": func(in *rsa.Instance) {
			in.Guard.Default = 1
			for l := 0; l < len(in.Links); l += 3 {
				in.Links[l].Fibres = 2
			}
			for i := 0; i < len(in.Connections); i += 10 {
				in.Connections[i].Protection, in.Connections[i+1].Grid, in.Connections[i+2].Slots = rsa.ByNode, 4, 40
			}
		},
	} {
		in := testkit.Grid(10, 20, 1000)
		change(in)
		m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})))
		var plan *rsa.Plan
		model.NewTask(func(pace *model.Pace) {
			flooded := New(m, model.NewRandom(0, 0), pace).Flood(&model.Relaxed{}, model.NoCeiling)
			plan = m.Plan(flooded, spectrum.Score(m, flooded))
		}).Finish(t.Context())
		testkit.Check(t, m.Problem.Check(plan))
		if first := spectrum.FirstFit(m); !Floods(m) || 3*plan.Highest > 2*first.Highest {
			t.Errorf("%s: a flood reaches slot %d, and first fit %d", name, plan.Highest, first.Highest)
		}
	}
}
