package proof

// One thread's pseudo-costs, and its part in pooling them.

import "symfree/kernel/internal/proof/tree"

const (
	// A count has news when one of so many of its tries is fresh. A report is made when leastNews counts have.
	freshShare, leastNews = 5, 8
	// A mean counts as if it had so many more tries, which gained nothing. Of hundreds of counts, some are lucky in their first few.
	doubts = 8
)

type gains struct {
	byCount map[tree.Count]*gain
	due     []*gain // those whose fresh tries are worth reporting
	adopted int64   // the tries of the last that were
}

type gain struct {
	tree.Count
	known, fresh [2]average // below and above; the fresh tries are among the known, and not reported
	due          bool
}

type average struct {
	mean  float64
	tries int32
}

func (a *average) add(value float64) {
	a.tries = min(a.tries+1, tree.MostTries)
	a.mean += (value - a.mean) / float64(min(a.tries, tree.Memory))
}

func (a *average) expected() float64 { return a.mean * float64(a.tries) / float64(a.tries+doubts) }

func triesOf(sides [2]average) int32 { return sides[0].tries + sides[1].tries }

func newGains() *gains { return &gains{byCount: map[tree.Count]*gain{}} }

func (g *gains) of(count tree.Count) *gain {
	own := g.byCount[count]
	if own == nil {
		own = &gain{Count: count}
		g.byCount[count] = own
	}
	return own
}

func side(above bool) int {
	if above {
		return 1
	}
	return 0
}

// learn takes note of what a decision has raised the relaxation by. It can seem to fall where cuts were dropped.
func (g *gains) learn(count tree.Count, above bool, rise float64) {
	if !(rise > -1e-6) {
		return
	}
	own := g.of(count)
	own.known[side(above)].add(max(rise, 0))
	own.fresh[side(above)].add(max(rise, 0))
	if !own.due && min(own.fresh[0].tries, own.fresh[1].tries) > 0 && triesOf(own.fresh) > triesOf(own.known)/freshShare {
		own.due, g.due = true, append(g.due, own)
	}
}

func (g *gains) hasNews() bool { return len(g.due) >= leastNews }

// news returns the fresh tries that are due, if they are enough.
func (g *gains) news() (list []tree.Gain) {
	if !g.hasNews() {
		return nil
	}
	for _, own := range g.due {
		list = append(list, tree.Gain{Count: own.Count, Mean: [2]float32{float32(own.fresh[0].mean), float32(own.fresh[1].mean)}, Tries: triesOf(own.fresh)})
		own.fresh, own.due = [2]average{}, false
	}
	g.due = g.due[:0]
	return list
}

// adopt takes the pooled gains, where they rest on more tries.
func (g *gains) adopt(pooled tree.Gains) {
	tries := pooled.Tries()
	if !tree.Outgrown(g.adopted, tries) {
		return
	}
	g.adopted = tries
	for _, p := range pooled {
		if own := g.of(p.Count); p.Tries > triesOf(own.known) {
			own.known = [2]average{{float64(p.Mean[0]), p.Tries / 2}, {float64(p.Mean[1]), p.Tries - p.Tries/2}}
		}
	}
}
