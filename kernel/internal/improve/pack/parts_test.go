package pack

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// quarters returns a dealer that cuts quarters out of first fit's plan.
func quarters(m *model.Model) (*parts.Dealer, *model.Best) {
	best := model.NewBest(m, spectrum.FirstFit(m), nil)
	best.Built()
	d := parts.NewDealer(m, best)
	d.MostCells = int(best.Cost()) / 4 * m.Links
	d.Divide(1)
	return d, best
}

// A post is a source that passes parts through their encoding, and holds back what is returned.
type post struct {
	*parts.Dealer
	m *model.Model
	t interface {
		Helper()
		Fatal(...any)
	}
	dealt    [][]parts.Band
	returned []*parts.Part
}

func (p *post) resend(part *parts.Part) *parts.Part {
	again, err := parts.Decode(p.m, part.ID, part.Encode())
	if err != nil {
		p.t.Fatal(fmt.Sprintf("%v: %+v", err, part))
	}
	return again
}

func (p *post) Deal() (*parts.Part, bool) {
	part, _ := p.Dealer.Deal()
	if part == nil {
		return nil, false
	}
	return p.resend(part), false
}

func (p *post) Return(part *parts.Part) {
	part.Blocks = part.Blocks[:part.Free]
	p.returned = append(p.returned, p.resend(part))
}

// work has threads of their own finish some parts that are all dealt before any is returned.
func (p *post) work(threads int, seed uint64) {
	var searches []*Search
	for id := range uint64(threads) {
		source := &once{post: p}
		if source.part, _ = p.Deal(); source.part == nil {
			break
		}
		source.part.Turns, p.dealt = 1, append(p.dealt, slices.Clone(source.part.Bands))
		searches = append(searches, New(p.m, model.NewBest(p.m, spectrum.FirstFit(p.m), nil), model.NewRandom(int64(seed), id), Config{Parts: source}))
	}
	for _, s := range searches {
		for !s.Waiting() {
			s.Run(model.TurnWork)
		}
		s.task.Stop()
	}
}

// once is a source with one part.
type once struct {
	*post
	part *parts.Part
}

func (o *once) Deal() (part *parts.Part, wait bool) {
	part, o.part = o.part, nil
	return part, part == nil
}

func TestPartsThatAreApartMergeInAnyOrder(t *testing.T) {
	merged := 0
	rapid.Check(t, func(t *rapid.T) {
		shape := oracle.Shape{Connections: 120, Width: rapid.SampledFrom([]int{1, 5}).Draw(t, "width"), K: 3, C: rsa.All, AutoK: rapid.Bool().Draw(t, "auto"), Loose: rapid.Bool().Draw(t, "loose")}
		shape.Planning = rapid.Bool().Draw(t, "planning")
		shape.Channels = rapid.Bool().Draw(t, "channels")
		m := model.NewOpen(oracle.Problem(t, shape))
		d, best := quarters(m)
		p := &post{Dealer: d, m: m, t: t}
		p.work(3, rapid.Uint64().Draw(t, "threads"))
		for _, part := range rapid.Permutation(p.returned).Draw(t, "order") {
			held, before := d.Holds(part.ID), d.Count().Gained
			d.Return(part)
			// Guard bands that are not transitive depend on other parts.
			if m.Transitive() && held && len(part.Bands) > 0 && d.Count().Gained == before {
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
	m := geant2(rsa.Params{AutoK: true})
	d, best := quarters(m)
	p, want := &post{Dealer: d, m: m, t: t}, best.Cost()
	p.work(2, 1)
	for k, part := range p.returned {
		before := want
		for n, band := range part.Bands {
			want -= int64(p.dealt[k][n].Height - band.Height)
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
	m := geant2(rsa.Params{})
	d, best := quarters(m)
	p, first := &post{Dealer: d, m: m, t: t}, best.Cost()
	p.work(3, 1)
	wrong, dropped, good := p.returned[0], p.returned[1], p.returned[2]
	for n := range wrong.Blocks {
		wrong.Blocks[n].Start = 0
	}
	d.Drop(dropped.ID)
	d.Return(wrong)
	d.Return(dropped)
	if best.Cost() != first {
		t.Fatalf("from %d to %d", first, best.Cost())
	}
	d.Return(good)
	gained := best.Cost()
	d.Return(good)
	if gained == first || best.Cost() != gained {
		t.Fatalf("from %d to %d, and again to %d", first, gained, best.Cost())
	}
}

func FuzzDecode(f *testing.F) {
	m := geant2(rsa.Params{AutoK: true})
	d, _ := quarters(m)
	p := &post{Dealer: d, m: m, t: f}
	p.work(1, 1)
	f.Add(p.returned[0].Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		d, best := quarters(m)
		dealt, _ := d.Deal()
		part, err := parts.Decode(m, dealt.ID, data)
		if err != nil {
			return
		}
		if again := testkit.Must(parts.Decode(m, part.ID, part.Encode())); !reflect.DeepEqual(again, part) {
			t.Fatal("it does not encode as it was decoded")
		}
		d.Return(part)
		plan, _ := best.Get()
		testkit.Check(t, m.Problem.Check(plan))
	})
}
