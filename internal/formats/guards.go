package formats

import (
	"cmp"
	"errors"

	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// guardSet collects the guard bands of pairs of connections.
type guardSet struct {
	pairs    []rsa.GuardPair
	position map[[2]string]int
}

func pairKey(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func (g *guardSet) add(t *table.Table, place, a, b, cell string) error {
	slots, err := t.Whole(cell)
	switch at, repeated := g.position[pairKey(a, b)]; {
	case err != nil:
		return input.FaultAt(place, "%v", err)
	case slots < 0 || slots > rsa.MaxWidth:
		return input.FaultAt(place, "a guard band must be from 0 to %d slots", rsa.MaxWidth)
	case repeated && g.pairs[at].Slots != slots:
		return input.FaultAt(place, "the guard band between %q and %q is given as both %d and %d; leave a cell empty to give it once", a, b, g.pairs[at].Slots, slots)
	case !repeated && a != b:
		g.position[pairKey(a, b)], g.pairs = len(g.pairs), append(g.pairs, rsa.GuardPair{A: a, B: b, Slots: slots})
	}
	return nil
}

// readGuards reads guard bands as a list or a matrix. They join those of the
// instance, and replace them where both have a pair.
func (l *loader) readGuards(f *input.File) error {
	ids := make([]string, len(l.in.Connections))
	for i, c := range l.in.Connections {
		ids[i] = c.ID
	}
	set := &guardSet{position: map[[2]string]int{}}
	if err := set.read(f, naming.NewIndex(ids)); err != nil {
		return err
	}
	for _, pair := range l.in.Guard.Pairs {
		if _, replaced := set.position[pairKey(pair.A, pair.B)]; !replaced {
			set.pairs = append(set.pairs, pair)
		}
	}
	l.in.Guard.Pairs = set.pairs
	return nil
}

func (g *guardSet) read(f *input.File, ids *naming.Index) error {
	h, err := table.OpenList(f, lists.GuardColumns, nil)
	if err != nil {
		return err
	}
	if h == nil {
		m, err := table.OpenMatrix(f, ids.Names)
		if m == nil {
			return cmp.Or(err, errors.New("no header such as `a,b,slots` was found, and no square matrix of connections"))
		}
		return m.Each(ids, "connection", func(place, a, b, cell string) error { return g.add(m.Table, place, a, b, cell) })
	}
	for _, r := range h.Body() {
		a, aErr := ids.Find("connection", h.Get(r, "a"))
		b, bErr := ids.Find("connection", h.Get(r, "b"))
		if err := cmp.Or(aErr, bErr); err != nil {
			return h.Fault(r, "%v", err)
		}
		if err := g.add(h.Table, h.Place(r), a, b, h.Get(r, "slots")); err != nil {
			return err
		}
	}
	return nil
}
