package proof

// Which count to branch on: reliability branching. A count's gains are learnt from the relaxations
// of nodes. Until it has some, both sides are tried for a few steps (strong branching).
//
// These relaxations have many optima, so most decisions raise them by nothing, and a tree of those
// is hundreds of times too large. So the trials go on down the list until some count gains on both sides,
// or the node has had its share of them.
//
// Most nodes have next to nothing to spare. If a gain counted only up to that, all counts that close
// such a node would look alike, and all would seem weak at the next: trees grow up to a thousandfold.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/simplex"
	"symfree/kernel/internal/proof/tree"
)

// These were tuned on min-blocking and min-max runs of 12 to 24 nodes, for the fewest turns to close a tree.
const (
	trialSteps = 50 // of the simplex method, for each side of a trial
	lookAhead  = 4  // candidates past the best that are still tried
	idleTrials = 8  // and the most at a node, while the best gains nothing on some side
	reliable   = 4  // tries of each side, after which a count needs no trial
	// leastGain is added to each side's, as a share of the spare and again as it is, times the candidate's prior.
	leastGain = 0.001
)

// A candidate is a count that is not whole.
type candidate struct {
	tree.Count
	value float64
	gain  [2]float64 // expected, below and above
	tried bool       // often enough
	score float64
}

// decision returns the side that is more likely to hold a routing.
func (c *candidate) decision() tree.Decision {
	above := c.gain[1] <= c.gain[0]
	return tree.Decision{Count: c.Count, Limit: int32(c.value), Above: above, MostAbove: above}
}

// key returns what a candidate's gains are kept under. Those of one connection's routes go together.
func (c *candidate) key() tree.Count {
	if c.Connection >= 0 && c.Row != blockedRow {
		return tree.Count{Connection: c.Connection, Row: -1}
	}
	return c.Count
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
		c.score = (c.gain[0] + floor) * (c.gain[1] + floor)
	}
	for n := range list {
		c := &list[n]
		known, part := &s.gains.of(c.key()).known, c.value-math.Floor(c.value)
		for k, move := range [...]float64{part, 1 - part} {
			c.gain[k] = known[k].expected()
			if known[k].tries == 0 {
				c.gain[k] = spare * move * s.bulk(c)
			}
		}
		c.tried = min(known[0].tries, known[1].tries) >= reliable
		rate(c)
	}
	slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	s.lp.Work += 120 * len(list)
	best, value, trials := 0, s.lp.Value, 0
	idle := func(c *candidate) bool { return min(c.gain[0], c.gain[1]) < leastGain*spare }
	for n := 0; n < len(list) && (n <= best+lookAhead || idle(&list[best]) && trials < idleTrials); n++ {
		c := &list[n]
		if !c.tried && len(list) > 1 {
			if trials == 0 {
				s.save(here)
			}
			trials++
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

// mostGain returns the most that a decision counts as raising the relaxation from some value, which is well past the target.
func (s *search) mostGain(value float64) float64 { return 2*(s.target()-value) + 1 }

// trial tries both sides of a candidate.
func (s *search) trial(here *state, c *candidate, value float64) {
	item, _ := s.item(c.Count)
	above, upTo := s.above[item], s.upTo[item]
	for _, up := range [...]bool{false, true} {
		rise := s.mostGain(value)
		if s.decide(tree.Decision{Count: c.Count, Limit: int32(c.value), Above: up}) {
			s.solve(value+rise, trialSteps)
			rise = min(rise, s.lp.Value-value)
		}
		c.gain[side(up)] = max(rise, 0)
		s.gains.learn(c.key(), up, rise)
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
