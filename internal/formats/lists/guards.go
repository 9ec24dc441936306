package lists

import (
	"cmp"
	"fmt"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

var guardList = &table.Kind{Part: input.Guards, Columns: []table.Column{
	{Role: "a", Names: "a connectiona connection1 ida id1 first i source from", Required: true, Named: true},
	{Role: "b", Names: "b connectionb connection2 idb id2 second j target to", Required: true, Named: true},
	{Role: "slots", Names: "guard guardband guardslots gap", Units: number.SlotUnits, Required: true},
}}

// guardSet collects the guard bands of pairs of connections, each once.
type guardSet struct {
	pairs    []rsa.GuardPair
	position map[[2]string]int
	selfish  int // pairs of a connection with itself, above zero
}

// ReadGuards reads guard bands as a list or a matrix over these ids.
func ReadGuards(f *input.File, ids *naming.Index) ([]rsa.GuardPair, error) {
	g := &guardSet{position: map[[2]string]int{}}
	h, headerErr := guardList.Find(f)
	m, matrixErr := guardMatrix(f, ids, h == nil)
	err := cmp.Or(headerErr, matrixErr)
	switch {
	case err != nil:
	case m.Precedes(h):
		err = g.readMatrix(m, ids)
	case h != nil:
		err = g.readList(h, ids)
	default:
		err = table.Lacks(f, input.Guards, "header such as `a,b,slots`, or square matrix of the connections")
	}
	f.Tally(g.selfish, "guard band", "dropped %s between a connection and itself")
	return g.pairs, err
}

func guardMatrix(f *input.File, ids *naming.Index, orUnnamed bool) (*table.Matrix, error) {
	m, err := table.FindMatrix(f, input.Guards, func(m *table.Matrix) bool { return m.Among(ids) })
	if m != nil || err != nil || !orUnnamed {
		return m, err
	}
	t, err := table.Plain(f, input.Guards)
	if t == nil || err != nil {
		return nil, err
	}
	if s := table.FindSquare(t); s != nil {
		m = s.Over(input.Guards, ids)
	}
	return m, nil
}

func (g *guardSet) readMatrix(m *table.Matrix, ids *naming.Index) error {
	captions, err := m.Trim(ids.Knows)
	if err != nil {
		return err
	}
	if unit := hertz.In(append(captions, m.Corner)...); unit != "" {
		return fmt.Errorf("the matrix is in %s; give guard bands in slots", unit)
	}
	return m.Each(ids, "connection", func(place, a, b, cell string) error { return g.add(m.Table, place, a, b, cell) })
}

func (g *guardSet) readList(h *table.Header, ids *naming.Index) error {
	if err := h.Accept(); err != nil {
		return err
	}
	for r := range h.Body() {
		a, aErr := ids.Find("connection", h.Name(r, "a"))
		b, bErr := ids.Find("connection", h.Name(r, "b"))
		if err := cmp.Or(aErr, bErr); err != nil {
			return h.Fault(r, "%v", err)
		}
		if err := g.add(h.Table, h.Place(r), a, b, h.Cell(r, "slots").Text); err != nil {
			return err
		}
	}
	return nil
}

// PairKey is the same for both orders of a pair.
func PairKey(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func (g *guardSet) add(t *table.Table, place, a, b, cell string) error {
	slots, err := t.Whole(cell)
	switch at, repeated := g.position[PairKey(a, b)]; {
	case err != nil:
		return input.FaultAt(place, "%v", err)
	case slots < 0 || slots > rsa.MaxWidth:
		return input.FaultAt(place, "a guard band must be from 0 to %d slots", rsa.MaxWidth)
	case repeated && g.pairs[at].Slots != slots:
		return input.FaultAt(place, "the guard band between %q and %q is given as both %d and %d; leave a cell empty to give it once", a, b, g.pairs[at].Slots, slots)
	case a == b:
		g.selfish += min(slots, 1)
	case !repeated:
		g.position[PairKey(a, b)], g.pairs = len(g.pairs), append(g.pairs, rsa.GuardPair{A: a, B: b, Slots: slots})
	}
	return nil
}
