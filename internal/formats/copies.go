package formats

// A row with a count makes the connections x, x#2 and so on. Wherever x is named, it stands for all of them.

import (
	"regexp"

	"symfree/internal/formats/naming"
)

var copyID = regexp.MustCompile(`^(.+)#[1-9]\d*$`)

// ids indexes the connections, with the copies of each.
func (l *loader) ids() *naming.Index {
	ids := naming.IDs(l.in.Connections)
	ids.Copies = map[string][]string{}
	for i, c := range l.in.Connections {
		if first := l.firstOfRow(i, ids); first != i {
			id := l.in.Connections[first].ID
			ids.Copies[id] = append(ids.Copies[id], c.ID)
		}
	}
	return ids
}

// firstOfRow returns the position of the connection of which the i-th is a copy, or i. In an instance
// or an earlier plan only the ids tell, and not those like a-b#2, which rows without an id get too.
func (l *loader) firstOfRow(i int, ids *naming.Index) int {
	if i < len(l.copyOf) {
		return l.copyOf[i]
	}
	c := &l.in.Connections[i]
	match := copyID.FindStringSubmatch(c.ID)
	if match == nil || match[1] == c.Source+"-"+c.Target || !ids.Has(match[1]) {
		return i
	}
	first := ids.Exact[match[1]]
	if other := &l.in.Connections[first]; other.Source != c.Source || other.Target != c.Target {
		return i
	}
	return first
}
