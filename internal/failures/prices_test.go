package failures

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// Without the kernel, a market's bound is never above the least loss.
func TestThePricesAgainstBruteForce(t *testing.T) {
	contended, proved := 0, 0
	rapid.Check(t, func(rt *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), rapid.Uint64().Draw(rt, "stream")))
		in, plan := drawPlan(rng, oracle.Shape{Connections: 20, Width: 3, Rates: true, Planning: true, Channels: rng.IntN(4) == 0, Parallel: rng.IntN(3) == 0})
		s := testkit.Must(New(in, plan, Options{Of: Links}))
		for n := range s.Failures() {
			r, finder := screening(s, s.Failure(n))
			hopefuls := r.screen(finder, r.damage.stranded)
			first := finder.firstFit(hopefuls)
			if first.lost == 0 || len(hopefuls) > 5 {
				continue
			}
			w, _, _ := newWorld(in, plan, s.Failure(n).Links)
			w.stranded = nil
			for _, h := range hopefuls {
				w.stranded = append(w.stranded, s.Instance.Connections[h.connection])
			}
			m := finder.newMarket(hopefuls, fit{places: make([]place, len(hopefuls)), lost: worthOf(hopefuls)}) // which caps no bound
			m.settle(3, func() bool { return m.turns() < 2 })
			least := w.leastLost(0, math.MaxInt32)
			if w.steps > mostTries {
				continue
			}
			traffic, err := s.service.Restoration(s.Failure(n).Links, m.assignments(hopefuls, m.best))
			if err != nil || slices.Min(m.bounds) > least || traffic.Restored != worthOf(hopefuls)-m.best.lost {
				rt.Fatalf("%s: the bounds are %v, the fit loses %d, and the least is %d: %v", s.Failure(n).Name, m.bounds, m.best.lost, least, err)
			}
			unseen := func(h hopeful) bool {
				return finder.p.Connection(h.demand).Groups != nil || finder.firstPlace(h.demand).first == 0
			}
			if least > 0 && !slices.ContainsFunc(hopefuls, unseen) { // the prices know no groups, and not every limit
				contended++
				proved += 1 - min(least-m.bound(), 1)
			}
		}
	})
	if !t.Failed() && proved <= contended/2 {
		t.Errorf("the bound is the least loss in only %d of %d", proved, contended)
	}
}

func worthOf(hopefuls []hopeful) (sum int) {
	for _, h := range hopefuls {
		sum += h.worth
	}
	return sum
}

// The ends of the cut link keep one way round, with a window for only one of two connections.
func TestARestorationPastTheWidthOfTheSlotSetsGoesToTheKernel(t *testing.T) {
	in, plan := square()
	in.Links, in.Capacity = slices.Delete(in.Links, 3, 4), maxWindowed+1
	in.Reserved = []rsa.Reservation{{First: 8, Last: in.Capacity}}
	s := testkit.Must(New(in, plan, Options{Of: Links}))
	if o := testkit.Must(s.Restore(t.Context(), s.Failure(0))); o.Lost != 2 || o.Status != rsa.Optimal {
		t.Errorf("%+v", o)
	}
}
