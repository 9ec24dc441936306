package formats

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"symfree/internal/phrase/nearest"
)

// A nameIndex finds a node or a connection by what another file calls it.
type nameIndex struct {
	names  []string
	exact  map[string]int
	keys   map[string]int // the ids of the network's file
	folded map[string]int // ambiguous where several fold alike
}

const ambiguous = -1

func newNameIndex(names []string) *nameIndex {
	x := &nameIndex{names: names, exact: make(map[string]int, len(names)), folded: make(map[string]int, len(names))}
	for i, name := range names {
		x.exact[name] = i
		x.alias(name, i)
	}
	return x
}

// fold drops the differences that typing makes: case, spacing, and how accents are composed.
func fold(name string) string {
	return cases.Fold().String(norm.NFKC.String(strings.Join(strings.Fields(name), " ")))
}

func (x *nameIndex) alias(name string, i int) {
	key := fold(name)
	if other, taken := x.folded[key]; taken && other != i {
		i = ambiguous
	}
	x.folded[key] = i
}

// find tries the name itself, then the name as if typed carelessly, then the file's ids.
func (x *nameIndex) find(kind, name string) (string, error) {
	i, ok := x.exact[name]
	if !ok {
		i, ok = x.folded[fold(name)]
	}
	if !ok {
		i, ok = x.keys[name]
	}
	if !ok || i == ambiguous {
		return "", fmt.Errorf("unknown %s %q%s", kind, name, nearest.Hint(name, x.names))
	}
	return x.names[i], nil
}

func (x *nameIndex) keyHint(key string) string {
	return nearest.Hint(key, slices.Sorted(maps.Keys(x.keys)))
}

// lookalikes returns two names that may be one mistyped, if there are any.
func (x *nameIndex) lookalikes() (a, b string, found bool) {
	first := map[string]string{}
	for _, name := range x.names {
		key := strings.TrimRight(fold(name), ".,;")
		if other, taken := first[key]; taken {
			return other, name, true
		}
		first[key] = name
	}
	return "", "", false
}
