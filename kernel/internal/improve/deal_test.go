package improve

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// quarters returns a dealer that cuts quarters out of first fit's plan.
func quarters(m *model.Model) (*Dealer, *model.Best) {
	best := model.NewBest(m, spectrum.FirstFit(m), nil)
	d := NewDealer(m, best)
	d.sizes.current = 2
	return d, best
}

// A post is a table that passes parts through their encoding, and holds back what is returned.
type post struct {
	*Dealer
	t interface {
		Helper()
		Fatal(...any)
	}
	returned []*Part
}

func (p *post) resend(part *Part) *Part {
	again, err := Decode(p.m, part.ID, part.Encode())
	if err != nil {
		p.t.Fatal(fmt.Sprintf("%v: %+v", err, part))
	}
	return again
}

func (p *post) Deal() (*Part, bool) {
	part, _ := p.Dealer.Deal()
	if part == nil {
		return nil, false
	}
	return p.resend(part), false
}

func (p *post) Return(part *Part) {
	part.Blocks = part.Blocks[:part.Free]
	p.returned = append(p.returned, p.resend(part))
}

// work has threads of their own finish some parts that are all dealt before any is returned.
func (p *post) work(threads int, seed uint64) {
	var improvers []*Improver
	for id := range uint64(threads) {
		own, rng := model.NewBest(p.m, spectrum.FirstFit(p.m), nil), model.NewRandom(int64(seed), id)
		table := &once{post: p}
		if table.part, _ = p.Deal(); table.part == nil {
			break
		}
		table.part.Turns = 1
		improver := NewLowerer(p.m, own, rng, table, Lead)
		if model.Is[model.Fragmenter](p.m.Objective) {
			improver = NewSlider(p.m, own, rng, table, 0, Lead)
		}
		improvers = append(improvers, improver)
	}
	for _, improver := range improvers {
		for !improver.Waiting() {
			improver.Improve(model.TurnWork)
		}
		improver.task.Stop()
	}
}

// once is a table with one part.
type once struct {
	*post
	part *Part
}

func (o *once) Deal() (part *Part, wait bool) {
	part, o.part = o.part, nil
	return part, part == nil
}

func TestPartsThatAreApartMergeInAnyOrder(t *testing.T) {
	merged := 0
	rapid.Check(t, func(t *rapid.T) {
		shape := oracle.Shape{Connections: 120, Width: rapid.SampledFrom([]int{1, 5}).Draw(t, "width"), K: 3, C: rsa.All, AutoK: rapid.Bool().Draw(t, "auto"), Loose: rapid.Bool().Draw(t, "loose")}
		shape.Planning = rapid.Bool().Draw(t, "planning")
		m := model.NewOpen(oracle.Problem(t, shape))
		if model.Is[model.Blocker](m.Objective) || m.Named != nil { // which are searched whole
			return
		}
		d, best := quarters(m)
		p := &post{Dealer: d, t: t}
		p.work(3, rapid.Uint64().Draw(t, "threads"))
		for _, part := range rapid.Permutation(p.returned).Draw(t, "order") {
			held, before := d.Holds(part.ID), d.Count().Gained
			d.Return(part)
			// Fragments at the end of a link's span, and guard bands that are not transitive, depend on other parts.
			if sure := model.Is[model.Peak](m.Objective) && m.Transitive(); sure && held && len(part.Bands) > 0 && d.Count().Gained == before {
				t.Fatalf("a gain was refused: %+v", part.Bands)
			}
		}
		plan, _ := best.Get()
		testkit.Check(t, m.Problem.Check(plan))
		merged += int(d.Count().Gained)
	})
	if merged == 0 {
		t.Error("no part was merged")
	}
}

func geant2(params rsa.Params) *model.Model {
	params.K, params.C = 4, rsa.All
	return model.NewOpen(testkit.Must(rsa.NewProblem(testkit.Instance("geant2", "high", 1), params)))
}

func TestGainsAddUp(t *testing.T) {
	d, best := quarters(geant2(rsa.Params{AutoK: true}))
	p, want := &post{Dealer: d, t: t}, best.Cost()
	p.work(2, 1)
	for _, part := range p.returned {
		before := want
		for n, band := range part.Bands {
			want -= int64(d.out[part.ID][n].Height - band.Height)
		}
		if want == before {
			t.Fatalf("part %d of first fit's plan gained nothing", part.ID)
		}
	}
	for _, part := range p.returned {
		d.Return(part)
	}
	if len(p.returned) != 2 || best.Cost() != want {
		t.Fatalf("%d parts gave %d, want %d", len(p.returned), best.Cost(), want)
	}
}

func TestAWrongLateOrRepeatedPartChangesNothing(t *testing.T) {
	d, best := quarters(geant2(rsa.Params{}))
	p, first := &post{Dealer: d, t: t}, best.Cost()
	p.work(3, 1)
	wrong, dropped, good := p.returned[0], p.returned[1], p.returned[2]
	for n := range wrong.Blocks {
		wrong.Blocks[n].Start = 0
	}
	d.Drop(dropped.ID)
	d.Return(wrong)
	if d.Return(dropped); best.Cost() != first {
		t.Fatalf("from %d to %d", first, best.Cost())
	}
	d.Return(good)
	gained := best.Cost()
	if d.Return(good); gained == first || best.Cost() != gained {
		t.Fatalf("from %d to %d, and again to %d", first, gained, best.Cost())
	}
}

func FuzzDecode(f *testing.F) {
	m := geant2(rsa.Params{AutoK: true})
	d, _ := quarters(m)
	p := &post{Dealer: d, t: f}
	p.work(1, 1)
	f.Add(p.returned[0].Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		d, best := quarters(m)
		dealt, _ := d.Deal()
		part, err := Decode(m, dealt.ID, data)
		if err != nil {
			return
		}
		if again := testkit.Must(Decode(m, part.ID, part.Encode())); !reflect.DeepEqual(again, part) {
			t.Fatal("it does not encode as it was decoded")
		}
		d.Return(part)
		plan, _ := best.Get()
		testkit.Check(t, m.Problem.Check(plan))
	})
}

func TestTheSizeThatGainsFastestGetsMostTurns(t *testing.T) {
	for fastest := range 3 {
		var s sizes
		turns := make([]int, 3)
		for turn := range 20_000 {
			s.spend(1, 100, 0, 2, func(int) float64 { return 1 })
			rate := 100 / float64(100+turn)
			if turns[s.current]++; s.current != fastest {
				rate /= 10
			}
			s.gain += rate
		}
		if turns[fastest] < 14_000 || slices.Min(turns) == 0 {
			t.Errorf("size %d gains fastest, and the turns were %v", fastest, turns)
		}
	}
}

func TestOnlyATallPlanIsCut(t *testing.T) {
	for copies, want := range map[int]bool{1: false, 6: true} {
		in := testkit.Instance("geant2", "high", 1)
		in.Connections, in.Traffic = slices.Repeat(in.Connections, copies), rsa.Traffic{}
		for n := range in.Connections {
			in.Connections[n].ID = fmt.Sprint(n)
		}
		m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2, C: rsa.All})))
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		best.Built()
		d, dealt := NewDealer(m, best), false
		for range 1000 {
			d.Spend(1000, 16)
			dealt = dealt || d.Dealing()
		}
		if dealt != want {
			t.Errorf("a plan of %d slots is cut: %v", best.Cost(), dealt)
		}
	}
}
