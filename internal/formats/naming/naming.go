// Package naming finds nodes and connections by what another file calls them.
package naming

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"symfree/internal/phrase/nearest"
	"symfree/rsa"
)

// An Index finds a node or a connection by what another file calls it.
type Index struct {
	Names []string
	Exact map[string]int
	Keys  map[string]int // the ids of the network's file
	// Unlisted says that no file lists the names, so that their order means nothing.
	Unlisted bool
	// ByKey counts the names that were found as ids only.
	ByKey int
	// Copies holds the further connections that an id stands for, as x#2 for x.
	Copies map[string][]string

	folded map[string]int // ambiguous where several fold alike
}

const ambiguous = -1

// NewIndex indexes names.
func NewIndex(names []string) *Index {
	x := &Index{Names: names, Exact: make(map[string]int, len(names)), folded: make(map[string]int, len(names))}
	for i, name := range names {
		x.Exact[name] = i
		x.Alias(name, i)
	}
	return x
}

// IDs indexes the ids of connections.
func IDs(connections []rsa.Connection) *Index {
	ids := make([]string, len(connections))
	for i, c := range connections {
		ids[i] = c.ID
	}
	return NewIndex(ids)
}

// Row returns an id and its copies.
func (x *Index) Row(id string) []string { return append([]string{id}, x.Copies[id]...) }

// Fold drops the differences that typing makes: case, spacing, and how accents are composed.
func Fold(name string) string {
	return cases.Fold().String(norm.NFKC.String(strings.Join(strings.Fields(name), " ")))
}

// Alias gives the i-th name another one.
func (x *Index) Alias(name string, i int) {
	key := Fold(name)
	if other, taken := x.folded[key]; taken && other != i {
		i = ambiguous
	}
	x.folded[key] = i
}

// Has reports whether this is one of the names, letter for letter.
func (x *Index) Has(name string) bool {
	_, ok := x.Exact[name]
	return ok
}

// Lookup tries the name itself, then the name as if typed carelessly, then the file's ids.
func (x *Index) Lookup(name string) (string, bool) {
	i, ok := x.Exact[name]
	if !ok {
		i, ok = x.folded[Fold(name)]
	}
	if !ok { // its apostrophe was taken for a spreadsheet's
		i, ok = x.Exact["'"+name]
	}
	if !ok {
		if i, ok = x.Keys[name]; ok {
			x.ByKey++
		}
	}
	if !ok || i == ambiguous {
		return "", false
	}
	return x.Names[i], true
}

// Knows reports whether Lookup would find a name.
func (x *Index) Knows(name string) bool {
	trial := *x
	_, ok := trial.Lookup(name)
	return ok
}

// Find is Lookup with a fault that suggests a near name.
func (x *Index) Find(kind, name string) (string, error) {
	if found, ok := x.Lookup(name); ok {
		return found, nil
	}
	return "", fmt.Errorf("unknown %s %q%s", kind, name, nearest.Hint(name, x.Names))
}

// Order returns the names as the rows of a matrix without names would have them: as
// listed, or where no file lists them and they form a series, in its order.
func (x *Index) Order() []string {
	if sorted, isSeries := Series(x.Names); isSeries && x.Unlisted {
		return sorted
	}
	return x.Names
}

// Series sorts names that are single letters, or one prefix with a number, such as N1 to N12.
func Series(names []string) (sorted []string, ok bool) {
	prefix := func(name string) string { return strings.TrimRight(name, "0123456789") }
	letters, numbered := true, true
	for _, name := range names {
		letters, numbered = letters && len(name) == 1, numbered && prefix(name) != name && prefix(name) == prefix(names[0])
	}
	return slices.SortedFunc(slices.Values(names), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }), letters || numbered
}

// KeyHint suggests an id.
func (x *Index) KeyHint(key string) string {
	return nearest.Hint(key, slices.Sorted(maps.Keys(x.Keys)))
}

// Lookalikes returns two names that may be one mistyped, if there are any.
func (x *Index) Lookalikes() (a, b string, found bool) {
	first := map[string]string{}
	for _, name := range x.Names {
		key := strings.TrimRight(Fold(name), ".,;")
		if other, taken := first[key]; taken {
			return other, name, true
		}
		first[key] = name
	}
	return "", "", false
}
