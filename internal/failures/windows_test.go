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

// screening sets a failure up for the screen. Its stranded connections are only those that have a listed path left.
func screening(s *Sweep, f Failure) (*restoration, *windowFinder) {
	r := &restoration{Sweep: s, Outcome: new(Outcome), damage: s.damageOf(f)}
	r.damage.stranded = slices.DeleteFunc(r.damage.stranded, func(n int) bool { _, some := s.bare(n, r.damage); return !some })
	remains, _ := s.remains(r.damage, r.damage.stranded)
	return r, &windowFinder{s.freeSpectrum(r.damage), testkit.Must(r.pose(remains, r.damage.stranded)), map[goal][]int64{}}
}

// The screen may keep a connection that has no room, but must doom none that has.
func TestTheScreenAgainstEveryPathAndSlot(t *testing.T) {
	doomed, missed := 0, 0
	rapid.Check(t, func(rt *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), rapid.Uint64().Draw(rt, "stream")))
		in, plan := drawPlan(rng, oracle.Shape{Connections: 24, Width: 50, Rates: true, Planning: true, Channels: rng.IntN(3) == 0, Parallel: rng.IntN(3) == 0})
		s := testkit.Must(New(in, plan, Options{Of: Links}))
		f := s.Failure(rng.IntN(s.Failures()))
		r, finder := screening(s, f)
		r.screen(finder, r.damage.stranded)
		w, _, _ := newWorld(in, plan, f.Links)
		for _, n := range r.damage.stranded {
			w.stranded = s.Instance.Connections[n : n+1]
			room := w.leastLost(0, math.MaxInt32) == 0
			switch lost := slices.IndexFunc(r.Losses, func(l Loss) bool { return l.Connection == n }); {
			case lost >= 0 && room:
				rt.Fatalf("%s: %+v has room, and is lost for %s", f.Name, w.stranded, r.Losses[lost].Reason)
			case lost >= 0 && r.Losses[lost].Reason == rsa.NoSpectrum:
				doomed++
			case lost < 0 && !room:
				missed++
			}
		}
	})
	if !t.Failed() && missed >= doomed/4 {
		t.Errorf("it finds %d connections without room, and misses %d", doomed, missed)
	}
}
