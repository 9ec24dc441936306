// Package naming finds nodes and connections by what another file calls them.
package naming

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"symfree/internal/phrase/nearest"
)

// A Index finds a node or a connection by what another file calls it.
type Index struct {
	Names  []string
	Exact  map[string]int
	Keys   map[string]int // the ids of the network's file
	folded map[string]int // ambiguous where several fold alike
}

const ambiguous = -1

func NewIndex(names []string) *Index {
	x := &Index{Names: names, Exact: make(map[string]int, len(names)), folded: make(map[string]int, len(names))}
	for i, name := range names {
		x.Exact[name] = i
		x.Alias(name, i)
	}
	return x
}

// Fold drops the differences that typing makes: case, spacing, and how accents are composed.
func Fold(name string) string {
	return cases.Fold().String(norm.NFKC.String(strings.Join(strings.Fields(name), " ")))
}

func (x *Index) Alias(name string, i int) {
	key := Fold(name)
	if other, taken := x.folded[key]; taken && other != i {
		i = ambiguous
	}
	x.folded[key] = i
}

// Find tries the name itself, then the name as if typed carelessly, then the file's ids.
func (x *Index) Find(kind, name string) (string, error) {
	i, ok := x.Exact[name]
	if !ok {
		i, ok = x.folded[Fold(name)]
	}
	if !ok {
		i, ok = x.Keys[name]
	}
	if !ok || i == ambiguous {
		return "", fmt.Errorf("unknown %s %q%s", kind, name, nearest.Hint(name, x.Names))
	}
	return x.Names[i], nil
}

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
