package formats

// Groups of connections that must be disjoint. They are made last, since a demand may name
// a connection in service, and a pin may change a made-up id.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"symfree/internal/files/textfile"
	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// backSuffix ends the id of the second connection that a demand for both ways makes.
const backSuffix = "-back"

// A tie is what a file says to keep one connection apart from.
type tie struct {
	draft.Tie
	connection int  // its position
	back       bool // such connections keep apart from each other, not from those that go out
	file       *input.File
	place      string
}

// A group is connections by their positions, and the first tie that named it.
type group struct {
	tie
	members []int
}

func (l *loader) groups() error {
	if l.ties != nil {
		if err := l.tieUp(); err != nil {
			return err
		}
	}
	return l.rules.ToGroups(l.in)
}

func (l *loader) tieUp() error {
	groups, err := l.gather()
	if err != nil {
		return err
	}
	ids, made := naming.IDs(l.in.Connections), map[string]bool{}
	alone, doubted := map[*input.File][]string{}, map[*input.File][]string{}
	for _, g := range groups {
		other, err := g.partner(ids)
		switch {
		case err != nil && g.From != "" && !g.back:
			return l.faultOf(g.tie, "disjoint from: %v", err)
		case err != nil || slices.Contains(g.members, other):
		case len(g.members) == 1:
			g.members = append(g.members, other)
		default:
			doubted[g.file] = append(doubted[g.file], g.Group)
		}
		if len(g.members) == 1 {
			if !g.back {
				alone[g.file] = append(alone[g.file], cmp.Or(g.Group, g.From))
			}
			continue
		}
		slices.Sort(g.members)
		joined := rsa.Group{By: l.rules.KindOf(g.By)}
		for _, i := range g.members {
			joined.Connections = append(joined.Connections, l.in.Connections[i].ID)
		}
		if key := fmt.Sprint(g.members, joined.By); !made[key] {
			made[key], l.in.Disjoint = true, append(l.in.Disjoint, joined)
		}
	}
	for _, f := range l.files {
		f.List(alone[f.File], "passed over the disjoint groups %s, which have one connection each")
		f.List(doubted[f.File], "took %s for the names of disjoint groups, not for ids (see --column disjoint_from=NAME)")
	}
	return nil
}

// gather makes one group of the ties that name it, and one of each tie to a connection.
func (l *loader) gather() (groups []*group, err error) {
	type key struct {
		name string
		back bool
	}
	named := map[key]*group{}
	for _, t := range l.ties {
		k := key{naming.Fold(t.Group), t.back}
		g := named[k]
		if g == nil || t.Group == "" {
			g = &group{tie: t}
			groups, named[k] = append(groups, g), g
		}
		g.By = cmp.Or(g.By, t.By)
		if t.By != "" && t.By != g.By {
			return nil, l.faultOf(t, "the group %q is disjoint by %s here, and by %s before", t.Group, t.By, g.By)
		}
		if !slices.Contains(g.members, t.connection) {
			g.members = append(g.members, t.connection)
		}
		if len(g.members) > rsa.MaxGroup {
			return nil, l.faultOf(t, "the group %q passes the limit of %d connections", t.Group, rsa.MaxGroup)
		}
	}
	return groups, nil
}

// partner returns the position of the connection that a tie names. A group's name may be an id too.
func (t tie) partner(ids *naming.Index) (int, error) {
	name := cmp.Or(t.From, t.Group)
	if t.back {
		name += backSuffix
	}
	if !ids.Knows(name) && (t.From == "" || t.back) { // no fault, so spare the search for a near name
		return 0, errNoPartner
	}
	id, err := ids.Find("connection", name)
	return ids.Exact[id], err
}

var errNoPartner = errors.New("no connection has this id")

func (l *loader) faultOf(t tie, format string, args ...any) error {
	i := slices.IndexFunc(l.files, func(f openFile) bool { return f.File == t.file })
	return textfile.Blame(l.files[i].name, input.FaultAt(t.place, format, args...))
}
