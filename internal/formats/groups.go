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

// maxPairs limits the groups of two, and the guard bands, that rows with counts make.
const maxPairs = rsa.MaxConnections

func (l *loader) tieUp() error {
	ids := l.ids()
	groups, err := l.gather(ids)
	if err != nil {
		return err
	}
	made := map[string]bool{}
	alone, doubted, named := map[*input.File][]string{}, map[*input.File][]string{}, map[*input.File][]string{}
	for _, g := range groups {
		partners, err := g.partners(ids)
		if err != nil && g.From != "" && !g.back {
			return l.faultOf(g.tie, "disjoint from: %v", err)
		}
		sets := [][]int{g.members}
		switch {
		case err != nil || g.From == "" && slices.Contains(g.members, partners[0]):
		case l.firstOfRow(g.members[0], ids) == l.firstOfRow(g.members[len(g.members)-1], ids):
			if len(made)+len(g.members)*len(partners) > maxPairs {
				return l.faultOf(g.tie, "with this row, the disjoint groups pass the limit of %d", maxPairs)
			}
			sets = naming.Pairs(g.members, partners)
		default:
			doubted[g.file] = append(doubted[g.file], g.Group)
		}
		if len(sets) == 0 || len(sets[0]) == 1 {
			if !g.back {
				alone[g.file] = append(alone[g.file], cmp.Or(g.Group, g.From))
			}
			continue
		}
		if err != nil && !g.back {
			named[g.file] = append(named[g.file], g.Group)
		}
		l.kindless = l.kindless || l.rules.KindOf(g.By) == rsa.ByLink && g.By == ""
		for _, members := range sets {
			l.addGroup(members, l.rules.KindOf(g.By), made)
		}
	}
	for _, f := range l.files {
		f.List(alone[f.File], "passed over the disjoint groups %s, which have one connection each")
		f.List(doubted[f.File], "took %s for the names of disjoint groups, not for ids (see --column disjoint_from=NAME)")
		draft.NoteNames(f.File, "disjoint groups", named[f.File])
	}
	return nil
}

// addGroup gives the instance a group, unless it was made before.
func (l *loader) addGroup(members []int, by rsa.Disjointness, made map[string]bool) {
	slices.Sort(members)
	key := fmt.Sprint(members, by)
	if made[key] {
		return
	}
	made[key] = true
	joined := rsa.Group{By: by}
	for _, i := range members {
		joined.Connections = append(joined.Connections, l.in.Connections[i].ID)
	}
	l.in.Disjoint = append(l.in.Disjoint, joined)
}

// gather makes one group of the ties that name it, and one of each tie to a connection.
func (l *loader) gather(ids *naming.Index) (groups []*group, err error) {
	type key struct {
		name string
		back bool
	}
	named := map[key]*group{}
	for _, t := range l.ties {
		if t.isFiller(ids) {
			continue
		}
		k := key{naming.Fold(naming.Whole(t.Group)), t.back}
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

// isFiller reports whether a tie names nothing, as "no" does unless a connection has that id.
func (t tie) isFiller(ids *naming.Index) bool {
	if t.From != "" {
		return !ids.Has(t.From) && t.file.Fillers.DropUnknown(t.From)
	}
	return !ids.Has(t.Group) && t.file.Fillers.Drop(t.Group)
}

// partners returns the positions of the connection that a tie names, and of its copies. A group's name may be an id too.
func (t tie) partners(ids *naming.Index) (positions []int, err error) {
	name := cmp.Or(t.From, t.Group)
	if !ids.Knows(name) {
		name = naming.Whole(name)
	}
	if t.back {
		name += backSuffix
	}
	if !ids.Knows(name) && (t.From == "" || t.back) { // no fault, so spare the search for a near name
		return nil, errNoPartner
	}
	id, err := ids.Find("connection", name)
	for _, each := range ids.Row(id) {
		positions = append(positions, ids.Exact[each])
	}
	return positions, err
}

var errNoPartner = errors.New("no connection has this id")

func (l *loader) faultOf(t tie, format string, args ...any) error {
	i := slices.IndexFunc(l.files, func(f openFile) bool { return f.File == t.file })
	return textfile.Blame(l.files[i].name, input.FaultAt(t.place, format, args...))
}
