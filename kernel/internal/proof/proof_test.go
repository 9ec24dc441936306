package proof

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/problem/prooffile"
	"symfree/internal/problem/verify"
	"symfree/internal/problem/verify/refutation"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof/tree"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("400")
	m.Run()
}

// A trial is a proof from the lowest bound there is, with no help from weights or from the packer.
type trial struct {
	m            *model.Model
	bound, value int32
	dealer       *tree.Dealer
	spool        bytes.Buffer
	proved       []*tree.Tree
}

func newTrial(m *model.Model) *trial {
	t := &trial{m: m, bound: int32(m.Problem.Unserved), value: int32(spectrum.FirstFit(m).Value)}
	if !model.Is[model.Blocker](m.Objective) {
		t.bound = max(m.HighestPin, 1)
	}
	t.restart()
	return t
}

func (t *trial) restart() {
	t.dealer = tree.NewDealer(tree.Stakes{
		Step: Step(t.m), Falls: model.Is[model.Blocker](t.m.Objective),
		First:  func() *tree.Detail { return FirstDetail(t.m, t.m.QuickPrices().Weights) },
		Known:  func() (bound, value int32) { return t.bound, t.value },
		Proved: func(closed *tree.Tree) { t.bound, t.proved = closed.Claim+1, append(t.proved, closed) },
	})
	t.dealer.WriteTo(func(piece tree.Piece) { t.spool.Write(piece.Text) })
}

// run lets some provers take short turns. Now and then one gives all back, or all are lost and the dealer is restored.
func (t *trial) run(rng *rand.Rand, turn, work int) {
	var provers []*Prover
	for spent := 0; t.dealer.Outlook().Proving && spent < work; {
		if provers == nil {
			for range 1 + rng.IntN(3) {
				provers = append(provers, NewProver(t.dealer, NewSource(t.m, t.m.Free)))
			}
		}
		p := provers[rng.IntN(len(provers))]
		spent += p.Advance(1 + rng.IntN(turn))
		switch rng.IntN(200) {
		case 0:
			saved := t.dealer.Save()
			t.restart()
			if err := t.dealer.Restore(saved); err != nil {
				panic(err)
			}
			provers = nil
		case 1, 2, 3, 4:
			p.Release()
		case 5, 6, 7, 8, 9, 10:
			if p.task != nil {
				p.report()
			}
		}
	}
}

func (t *trial) file(of *tree.Tree) []byte {
	var file bytes.Buffer
	if err := prooffile.Extract(&file, bytes.NewReader(t.spool.Bytes()), of.ID, int64(of.Claim)); err != nil {
		panic(err)
	}
	return file.Bytes()
}

func (t *trial) check(file []byte, bound int32) error {
	return verify.Proof(t.m.Posed(), bytes.NewReader(file), int(bound), 0)
}

// checkAll puts the file of each closed tree before the checker, and notes the words that they use.
func (t *trial) checkAll(seen map[string]int) error {
	for _, closed := range t.proved {
		file := t.file(closed)
		if err := t.check(file, closed.Claim+1); err != nil {
			return fmt.Errorf("the proof of %d is refused: %w\n%.3000s", closed.Claim+1, err, file)
		}
		for _, word := range words {
			seen[word] += bytes.Count(file, []byte(word))
		}
	}
	return nil
}

// checkNoneProves makes each closed tree's file claim a bound that is false.
func (t *trial) checkNoneProves(bound int32) error {
	for _, closed := range t.proved {
		if t.check(rewrite(t.file(closed), func(p *prooffile.Piece) { p.Claim = int64(bound - 1) }), bound) == nil {
			return fmt.Errorf("the checker accepts a bound of %d, but a plan has less", bound)
		}
	}
	return nil
}

var words = []string{"split all", "split units", " u", "narrow", "open", " k", " g", " c", " set ", " cell ", " apart ", " blocked", "watched", "windowed"}

// rewrite returns a file whose pieces are changed, and whole.
func rewrite(file []byte, change func(*prooffile.Piece)) []byte {
	changed := []byte(prooffile.Header)
	for piece, err := range prooffile.Pieces(bytes.NewReader(file)) {
		change(testkit.Must(piece, err))
		changed = append(changed, piece.Text()...)
	}
	return changed
}

// drawModel returns one with the features drawn together, and the same problem with all its routes listed.
func drawModel(t *rapid.T, shape oracle.Shape) (*model.Model, *rsa.Problem) {
	shape.C, shape.Sparse, shape.Rates, shape.AutoK = rsa.All, rapid.Bool().Draw(t, "sparse"), rapid.Bool().Draw(t, "rates"), rapid.Bool().Draw(t, "auto")
	shape.Planning = rapid.IntRange(0, 3).Draw(t, "planning") > 0
	shape.Channels = rapid.IntRange(0, 3).Draw(t, "channels") == 0
	shape.Parallel = rapid.IntRange(0, 3).Draw(t, "parallel") == 0
	p := oracle.Problem(t, shape)
	if p.Params.Objective == rsa.MinFrag {
		p.Params.Objective = rsa.MinMax
	}
	if p.Free == 0 || spectrum.FirstFit(model.New(p)).Highest == rsa.NoPlan {
		t.Skip("there is nothing to route, or no plan to start from")
	}
	if p.Params.AutoK {
		return model.NewOpen(p), oracle.AnyRoute(p)
	}
	return model.New(p), p
}

func drawRandom(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "turns"), 0))
}

func TestNoProofPassesBruteForce(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		m, every := drawModel(t, oracle.Shape{Connections: 5, Width: 3, K: 3})
		trial := newTrial(m)
		slots, plans := cmp.Or(every.Instance.Capacity, int(trial.value)), 1.0
		for _, d := range every.Demands[:every.Free] {
			plans *= float64(len(d.Routes) * slots)
		}
		if plans > 1e8 {
			t.Skip("brute force would take minutes")
		}
		trial.run(drawRandom(t), 20_000, math.MaxInt)
		best := int32(oracle.BruteForce(every, slots))
		if trial.bound > best {
			t.Fatalf("bound %d, but a plan has %d", trial.bound, best)
		}
		// With each place a choice, the program lacks only guard bands by pair, named fibres, grids, tuning and the routes of the corridor.
		if trial.bound < best && m.Guards == nil && m.Starts == nil && m.Named == nil && !m.Open && m.Ties == nil {
			t.Fatalf("bound %d, but the best plan has %d", trial.bound, best)
		}
		testkit.Check(t, trial.checkAll(seen))
		testkit.Check(t, trial.checkNoneProves(best+1))
	})
	for _, word := range []string{" set ", " cell ", " apart ", " blocked", "watched", "windowed"} {
		if seen[word] == 0 {
			t.Errorf("no proof has %q: %v", word, seen)
		}
	}
}

// leastLoad returns the least value of a routing that overloads no link, by trying all. It leaves out groups.
func leastLoad(m *model.Model) int32 {
	load, least := m.BaseLoad(m.Free), int32(math.MaxInt32)
	blocker, blocking := m.Objective.(model.Blocker)
	var from func(rest []model.Connection, value int32)
	from = func(rest []model.Connection, value int32) {
		for l := range load {
			if blocking && load[l] > m.Room(l, blocker.Capacity()) {
				return
			}
			for !blocking && load[l] > m.Room(l, value) {
				value++
			}
		}
		if len(rest) == 0 || value >= least {
			least = min(least, value)
			return
		}
		m.Choices(&rest[0], true, func(working, backup *model.Route) {
			add := func(sign int32) {
				for _, r := range []*model.Route{working, backup}[:len(rest[0].Legs())] {
					for _, l := range r.Links {
						load[l] += sign * r.Load
					}
				}
			}
			add(1)
			from(rest[1:], value+working.Worth)
			add(-1)
		})
	}
	from(m.ConnectionsOf(0, m.Free), int32(m.Problem.Unserved))
	return least
}

func TestAProofReachesTheLeastLoad(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, every := drawModel(t, oracle.Shape{Connections: 7, Width: 9, K: 3})
		if m.Open && (m.Problem.Instance.Modulation != nil || m.Posed().Constrained()) {
			t.Skip("an outline may be narrower than its routes, and keeps fewer limits")
		}
		trial, least := newTrial(m), leastLoad(model.New(every))
		trial.value = min(trial.value, least)
		trial.run(drawRandom(t), 20_000, math.MaxInt)
		if trial.bound < trial.value {
			t.Fatalf("bound %d, but no routing fits below %d", trial.bound, least)
		}
	})
}

// These are too large for brute force, and need cuts and deep trees. The checker stands in for it.
func TestTheCheckerAcceptsEveryProof(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		m, _ := drawModel(t, oracle.Shape{Connections: 24, Width: 12, K: 3})
		trial := newTrial(m)
		trial.run(drawRandom(t), 100_000, 5*model.TurnWork)
		testkit.Check(t, trial.checkAll(seen))
	})
	for _, word := range words {
		if seen[word] == 0 {
			t.Errorf("no proof has %q: %v", word, seen)
		}
	}
}

// blocking returns a trial on NSFNET whose trees have some dozen leaves, with the optimum as its plan.
func blocking() *trial {
	in := testkit.Instance("nsfnet", "uniform", 3)
	in.Capacity = 51
	t := newTrial(model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinBlocking}))))
	t.bound, t.value = 2870, 2880
	return t
}

func TestAProofWithAnyLeafRemovedOrAlteredIsRefused(t *testing.T) {
	trial := blocking()
	trial.run(rand.New(rand.NewPCG(1, 1)), 100_000, math.MaxInt)
	file := trial.file(trial.proved[0])
	testkit.Check(t, trial.check(file, 2880))
	if err := trial.check(file, 2890); !errors.Is(err, refutation.ErrOpen) {
		t.Errorf("for a higher bound: %v", err)
	}
	leaves := bytes.Count(file, []byte("\nleaf"))
	if pieces := bytes.Count(file, []byte("\npiece")); leaves < 10 || pieces < 3 {
		t.Fatalf("the proof has only %d leaves in %d pieces", leaves, pieces)
	}
	changes := map[string]func(leaf []byte) []byte{
		"removed":      func([]byte) []byte { return nil },
		"left open":    func([]byte) []byte { return []byte("open\n") },
		"doubled":      func(leaf []byte) []byte { return slices.Concat(leaf, leaf) },
		"less blocked": func(leaf []byte) []byte { return bytes.Replace(leaf, []byte("leaf "), []byte("leaf l0=999999999 "), 1) },
		"a narrowing":  func(leaf []byte) []byte { return bytes.Replace(leaf, []byte("leaf"), []byte("narrow"), 1) },
	}
	for name, change := range changes {
		for n := range leaves {
			left := n
			changed := rewrite(file, func(p *prooffile.Piece) {
				var steps []byte
				for line := range bytes.Lines(p.Steps) {
					if bytes.HasPrefix(line, []byte("leaf")) {
						if left--; left == -1 {
							line = change(line)
						}
					}
					steps = append(steps, line...)
				}
				p.Steps = steps
			})
			if trial.check(changed, 2880) == nil {
				t.Errorf("leaf %d is %s, and the proof is accepted", n, name)
			}
		}
	}
	for at := 0; at < len(file); at += 1 + len(file)/100 {
		changed := slices.Clone(file)
		changed[at] ^= 1
		if trial.check(changed, 2880) == nil || trial.check(file[:at], 2880) == nil {
			t.Errorf("byte %d is changed or the last, and the proof is accepted", at)
		}
	}
}

func TestPiecesOfManyStartsMakeOneProof(t *testing.T) {
	one, other := blocking(), blocking()
	one.run(rand.New(rand.NewPCG(1, 1)), 100_000, math.MaxInt)
	other.run(rand.New(rand.NewPCG(2, 2)), 100_000, 5*model.TurnWork)
	var pieces [][]byte
	for piece, err := range prooffile.Pieces(bytes.NewReader(slices.Concat([]byte(prooffile.Header), one.spool.Bytes(), other.spool.Bytes(), one.spool.Bytes()))) {
		pieces = append(pieces, testkit.Must(piece, err).Text())
	}
	rand.New(rand.NewPCG(3, 3)).Shuffle(len(pieces), func(a, b int) { pieces[a], pieces[b] = pieces[b], pieces[a] })
	testkit.Check(t, one.check(slices.Concat([]byte(prooffile.Header), slices.Concat(pieces...)), 2880))
	one.spool.Reset()
	for _, piece := range pieces { // each after what a killed start left of it
		one.spool.Write(slices.Concat(piece[:len(piece)/2], piece))
	}
	testkit.Check(t, one.check(one.file(one.proved[0]), 2880))
}
