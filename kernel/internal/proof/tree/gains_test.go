package tree

import (
	"slices"
	"testing"

	"symfree/internal/testkit"
)

func TestGainsAreMeansOverAllTries(t *testing.T) {
	a, b := Count{Row: 1}, Count{Row: 2}
	before := Gains(nil).Add([]Gain{{b, [2]float32{1, 8}, 6}})
	after := before.Add([]Gain{{b, [2]float32{5, 0}, 2}, {a, [2]float32{3, 4}, 2}})
	if want := (Gains{{a, [2]float32{3, 4}, 2}, {b, [2]float32{2, 6}, 8}}); !slices.Equal(after, want) || before.Tries() != 6 {
		t.Errorf("%v became %v, not %v", before, after, want)
	}
}

func TestEveryHandLearnsWhatTheOthersHaveTried(t *testing.T) {
	d := NewDealer(Stakes{Step: 1, First: func() *Detail { return new(Detail) }, Known: func() (bound, value int32) { return 0, 1 }})
	d.Outlook()
	d.ledger.Reset(path("0"), path("1"))
	hands := map[string]*Hand{}
	exchange := func(name string) {
		testkit.Must(d.Answer(name, hands[name].Ask())) // this reply is lost, so the request is repeated
		testkit.Check(t, hands[name].Take(testkit.Must(d.Answer(name, hands[name].Ask()))))
	}
	for _, name := range []string{"a", "b"} {
		hands[name] = NewHand(func() int { return 1 }, func() {})
		hands[name].Deal()
		exchange(name)
		lease, _ := hands[name].Deal()
		testkit.Check(t, hands[name].Enter(Report{Lease: lease.ID, Gains: []Gain{{Tries: 2}}}))
		exchange(name)
	}
	exchange("a")
	for name, h := range hands {
		if tries := h.Gains().Tries(); tries != 4 {
			t.Errorf("%s knows of %d tries", name, tries)
		}
	}
}
