package proof

// Which count to branch on: reliability branching. A count's gains are learnt from the relaxations
// of nodes. Before it has any, both sides are tried for a few steps (strong branching).
//
// These relaxations have many optima, so most decisions raise them by nothing, and a tree of those
// is hundreds of times too large. So the trials go on down the list until some count gains on both sides.

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/simplex"
	"symfree/kernel/internal/proof/tree"
)

// These were tuned on min-blocking and min-max runs of 12 to 24 nodes, for the fewest turns to close a tree.
const (
	trialSteps = 12 // of the simplex method, for each side of a trial
	lookAhead  = 4  // candidates past the best that are still tried
	memory     = 64 // tries, over which a gain is the mean
	// leastGain is added to each side's, as a share of the spare and again as it is, times the candidate's prior.
	leastGain = 0.001
)

// A candidate is a count that is not whole.
type candidate struct {
	tree.Count
	value float64
	gain  [2]float64 // expected, below and above
	tried bool       // on both sides
	score float64
}

// decision returns the side that is more likely to hold a routing.
func (c *candidate) decision() tree.Decision {
	above := c.gain[1] <= c.gain[0]
	return tree.Decision{Count: c.Count, Limit: int32(c.value), Above: above, MostAbove: above}
}

// moves returns how far each side moves the count.
func (c *candidate) moves() [2]float64 {
	part := c.value - math.Floor(c.value)
	return [2]float64{part, 1 - part}
}

// key returns what a candidate's gains are kept under. Those of one connection's routes go together.
func (c *candidate) key() tree.Count {
	if c.Connection >= 0 && c.Row != blockedRow {
		return tree.Count{Connection: c.Connection, Row: -1}
	}
	return c.Count
}

// gains are one thread's pseudo-costs.
type gains struct {
	byCount     map[tree.Count]*gain
	tries, sent int64
	known       tree.Gains // the last that were adopted
}

type gain struct {
	mean  [2]float64
	tries [2]int32
}

func (g *gains) of(key tree.Count) *gain {
	own := g.byCount[key]
	if own == nil {
		own = new(gain)
		g.byCount[key] = own
	}
	return own
}

func side(above bool) int {
	if above {
		return 1
	}
	return 0
}

func (g *gains) learn(c candidate, above bool, rise float64) {
	if rise > -1e-6 {
		own, n := g.of(c.key()), side(above)
		own.tries[n] = min(own.tries[n], 1<<29) + 1
		own.mean[n] += (max(rise, 0)/max(c.moves()[n], 0.01) - own.mean[n]) / float64(min(own.tries[n], memory))
		g.tries++
	}
}

// adopt takes the gains of others, where those rest on more tries.
func (g *gains) adopt(others tree.Gains) {
	if len(others) == 0 || len(g.known) > 0 && &others[0] == &g.known[0] {
		return
	}
	g.known = others
	for _, other := range others {
		if own := g.of(other.Count); other.Tries > own.tries[0]+own.tries[1] {
			*own = gain{[2]float64{float64(other.Mean[0]), float64(other.Mean[1])}, [2]int32{other.Tries / 2, other.Tries - other.Tries/2}}
		}
	}
}

// news returns the gains if they have grown enough since it last did.
func (g *gains) news() (list tree.Gains) {
	if !tree.Outgrown(g.sent, g.tries) {
		return nil
	}
	g.sent = g.tries
	for _, key := range slices.SortedFunc(maps.Keys(g.byCount), tree.Count.Compare) {
		if own := g.byCount[key]; min(own.tries[0], own.tries[1]) > 0 {
			list = append(list, tree.Gain{Count: key, Mean: [2]float32{float32(own.mean[0]), float32(own.mean[1])}, Tries: own.tries[0] + own.tries[1]})
		}
	}
	return list
}

// list finds the candidates of a solved node, and reports whether there are any.
func (s *search) list() bool {
	list := s.candidates[:0]
	for item, count := range s.lp.Counts[:s.Items-1] {
		row := s.rowOf[item]
		if fraction(count) > 0 && s.rows[row].name.Kind != prooffile.Cell {
			list = append(list, candidate{Count: tree.Count{Connection: tree.All, Row: row, Size: s.size(int32(item))}, value: count})
		}
	}
	for n := range int32(len(s.rows)) {
		list = s.listUnits(list, n)
	}
	s.shares = s.lp.Split(s.shares[:0])
	for rest := s.shares; len(rest) > 0; {
		g, n := s.Group[rest[0].Column], 1
		for n < len(rest) && s.Group[rest[n].Column] == g {
			n++
		}
		if int(g) < len(s.problem.Connections) {
			list = s.listOwn(list, g, rest[:n])
		}
		rest = rest[n:]
	}
	s.candidates = list
	s.lp.Work += 3*s.Items + 60*len(s.shares)
	return len(list) > 0
}

// listUnits adds a row's load in units of its largest sizes, where that is not whole and takes in more than one size.
func (s *search) listUnits(list []candidate, row int32) []candidate {
	r := &s.rows[row]
	counts := s.lp.Counts[r.first:][:len(r.sizes)]
	for k := max(0, len(r.sizes)-mostDivisors); k < len(r.sizes)-1; k++ {
		unit, value := r.sizes[k], 0.0
		for m := k; m < len(r.sizes); m++ {
			value += float64(r.sizes[m]/unit) * counts[m]
		}
		if fraction(value) > 0 && int64(unit) > r.divisor && value < math.MaxInt32 {
			list = append(list, candidate{Count: tree.Count{Connection: tree.Units, Row: row, Size: unit}, value: value})
		}
	}
	s.lp.Work += 4 * len(counts) * min(len(counts), mostDivisors)
	return list
}

// listOwn adds a candidate of one connection: whether it is blocked, or else the item that divides its shares most evenly.
func (s *search) listOwn(list []candidate, g int32, shares []simplex.Share) []candidate {
	for _, share := range shares {
		for _, item := range s.Of(share.Column) {
			s.usage[item] += share.Share
		}
	}
	var best candidate
	for _, share := range shares {
		for _, item := range s.Of(share.Column) {
			part := fraction(s.usage[item])
			score := part * (1 - part) * (1e-9 + math.Abs(s.lp.Prices[item]))
			if s.rowOf[item] == blockedRow {
				score = part * math.MaxFloat32
			}
			if score > best.score {
				best = candidate{Count: tree.Count{Connection: g, Row: s.rowOf[item], Size: s.size(item)}, value: s.usage[item], score: score}
			}
			s.usage[item] = 0
		}
	}
	if best.score == 0 {
		return list
	}
	return append(list, best)
}

// choose returns the candidate whose sides raise the relaxation most.
func (s *search) choose(here *state) candidate {
	list, spare := s.candidates, s.target()-s.lp.Value
	rate := func(c *candidate) {
		floor := leastGain * (spare + 1) * s.prior(c)
		c.score = (min(c.gain[0], spare) + floor) * (min(c.gain[1], spare) + floor)
	}
	for n := range list {
		c := &list[n]
		own := s.gains.of(c.key())
		for k, move := range c.moves() {
			c.gain[k] = own.mean[k] * move
			if own.tries[k] == 0 {
				c.gain[k] = spare * move * s.bulk(c)
			}
		}
		c.tried = min(own.tries[0], own.tries[1]) > 0
		rate(c)
	}
	slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	s.lp.Work += 120 * len(list)
	best, value, saved := 0, s.lp.Value, false
	idle := func(c *candidate) bool { return min(c.gain[0], c.gain[1]) < leastGain*spare }
	for n := 0; n < len(list) && (n <= best+lookAhead || idle(&list[best])); n++ {
		c := &list[n]
		if !c.tried && len(list) > 1 {
			if !saved {
				s.save(here)
				saved = true
			}
			s.trial(here, c, value)
			rate(c)
		}
		if c.score > list[best].score {
			best = n
		}
	}
	s.lp.Value = value
	return list[best]
}

// bulk guesses, from 0 to 1, how much a count matters before anything is known of it.
func (s *search) bulk(c *candidate) float64 {
	sizes := s.rows[c.Row].sizes
	return float64(c.Size) / float64(sizes[len(sizes)-1])
}

// trial tries both sides of a candidate.
func (s *search) trial(here *state, c *candidate, value float64) {
	item, _ := s.item(c.Count)
	above, upTo := s.above[item], s.upTo[item]
	for _, up := range [...]bool{false, true} {
		rise := s.target() - value
		if s.decide(tree.Decision{Count: c.Count, Limit: int32(c.value), Above: up}) {
			s.solve(s.cutoff(), trialSteps)
			rise = min(rise, s.lp.Value-value)
		}
		c.gain[side(up)] = max(rise, 0)
		s.gains.learn(*c, up, rise)
		s.above[item], s.upTo[item] = above, upTo
		s.restore(here)
	}
}

// prior ranks the candidates that raise the relaxation by nothing: wide blocks go first, and
// blocked traffic, and rows with a price, and counts over all connections.
func (s *search) prior(c *candidate) float64 {
	item, _ := s.item(c.Count)
	prior := s.bulk(c)
	if c.Row == blockedRow {
		prior *= 3
	} else if math.Abs(s.lp.Prices[item]) < 1e-3 {
		prior *= 0.1
	}
	if c.Connection >= 0 {
		prior *= 0.3
	}
	return prior
}
