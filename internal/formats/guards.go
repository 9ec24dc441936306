package formats

import (
	"cmp"
	"errors"

	"symfree/rsa"
)

// guardSet collects the guard bands of pairs of connections.
type guardSet struct {
	pairs    []rsa.GuardPair
	position map[[2]string]int
}

func pairKey(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func (g *guardSet) add(t *table, place, a, b, cell string) error {
	slots, err := t.whole(cell)
	switch at, repeated := g.position[pairKey(a, b)]; {
	case err != nil:
		return faultAt(place, "%v", err)
	case slots < 0 || slots > rsa.MaxWidth:
		return faultAt(place, "a guard band must be from 0 to %d slots", rsa.MaxWidth)
	case repeated && g.pairs[at].Slots != slots:
		return faultAt(place, "the guard band between %q and %q is given as both %d and %d; leave a cell empty to give it once", a, b, g.pairs[at].Slots, slots)
	case !repeated && a != b:
		g.position[pairKey(a, b)], g.pairs = len(g.pairs), append(g.pairs, rsa.GuardPair{A: a, B: b, Slots: slots})
	}
	return nil
}

// readGuards reads guard bands as a list or a matrix. They join those of the
// instance, and replace them where both have a pair.
func (l *loader) readGuards(f *file) error {
	ids := make([]string, len(l.in.Connections))
	for i, c := range l.in.Connections {
		ids[i] = c.ID
	}
	set := &guardSet{position: map[[2]string]int{}}
	if err := set.read(f, newNameIndex(ids)); err != nil {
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

func (g *guardSet) read(f *file, ids *nameIndex) error {
	h, err := openList(f, guardColumns, nil)
	if err != nil {
		return err
	}
	if h == nil {
		m, err := openMatrix(f, ids.names)
		if m == nil {
			return cmp.Or(err, errors.New("no header such as `a,b,slots` was found, and no square matrix of connections"))
		}
		return m.each(ids, "connection", func(place, a, b, cell string) error { return g.add(m.table, place, a, b, cell) })
	}
	for _, r := range h.body() {
		a, aErr := ids.find("connection", h.get(r, "a"))
		b, bErr := ids.find("connection", h.get(r, "b"))
		if err := cmp.Or(aErr, bErr); err != nil {
			return h.fault(r, "%v", err)
		}
		if err := g.add(h.table, h.place(r), a, b, h.get(r, "slots")); err != nil {
			return err
		}
	}
	return nil
}
