package draft

// The names of shared-risk groups, as people type them. To take one risk for two would
// let a working path and its backup share it, so a doubt is settled the other way, or noted.

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// tidyRisks takes the fillers out of the edges' risks, parts the lists among them, and gives each one spelling.
func (d *Network) tidyRisks(f *input.File) {
	var fillers naming.Fillers
	for i := range d.Edges {
		if e := &d.Edges[i]; e.risksRead {
			e.Risks = slices.DeleteFunc(e.Risks, fillers.Drop)
		}
	}
	if d.zeroIsFiller() {
		fillers = append(fillers, "0")
		for i := range d.Edges {
			d.Edges[i].Risks = slices.DeleteFunc(d.Edges[i].Risks, isZero)
		}
	}
	f.List(fillers, "took %s for no risk")
	d.partRisks(f)
	spelling := map[string]string{}
	var respelled []string
	for _, e := range d.Edges {
		for i, name := range e.Risks {
			key := riskKey(name)
			spelling[key] = cmp.Or(spelling[key], name)
			e.Risks[i] = spelling[key]
			if e.Risks[i] != name {
				respelled = append(respelled, name)
			}
		}
	}
	f.List(distinct(respelled), "took the risks %s for earlier ones that are spelled a little differently")
}

func riskKey(name string) string { return naming.Fold(naming.Whole(name)) }

func isZero(name string) bool { return naming.Whole(name) == "0" }

// zeroIsFiller reports whether 0 stands where a cell would be empty, as a lookup leaves it:
// no cell is empty, and no other risk is a number.
func (d *Network) zeroIsFiller() (found bool) {
	for _, e := range d.Edges {
		otherNumber := func(name string) bool { return !isZero(name) && strings.Trim(name, "0123456789.") == "" }
		if !e.risksTyped || slices.ContainsFunc(e.Risks, otherNumber) {
			return false
		}
		found = found || slices.ContainsFunc(e.Risks, isZero)
	}
	return found
}

// joiners may stand between the names of a list, or within one name.
var joiners = regexp.MustCompile(`(?i)\s*[/\\+&]\s*|\s+(?:and|und|et)\s+`)

// pieces returns what a name would be as a list, and whether it reads like one of codes, such as "D1 D2" or "Duct 1/Duct 2".
func pieces(name string) (list []string, codes bool) {
	noCode := func(piece string) bool { return !strings.ContainsFunc(piece, unicode.IsDigit) }
	for _, piece := range joiners.Split(name, -1) {
		if words := strings.Fields(piece); slices.ContainsFunc(words, noCode) {
			list = append(list, piece)
		} else {
			list = append(list, words...)
		}
	}
	return list, !slices.ContainsFunc(list, noCode)
}

// partRisks reads a name as a list if one of its pieces is a risk elsewhere; or, in a
// list of codes, is a piece of another name.
func (d *Network) partRisks(f *input.File) {
	whole, holders := map[string]bool{}, map[string]int{}
	for _, e := range d.Edges {
		for _, name := range e.Risks {
			if key := riskKey(name); !whole[key] {
				whole[key] = true
				list, _ := pieces(key)
				for _, piece := range distinct(list) {
					holders[riskKey(piece)]++
				}
			}
		}
	}
	var parted []string
	for i, e := range d.Edges {
		if !e.risksTyped {
			continue
		}
		d.Edges[i].Risks = nil
		for _, name := range e.Risks {
			list, codes := pieces(name)
			shared := func(piece string) bool { return whole[riskKey(piece)] || codes && holders[riskKey(piece)] > 1 }
			if len(list) > 1 && slices.ContainsFunc(list, shared) {
				parted = append(parted, name)
			} else {
				list = []string{name}
			}
			d.Edges[i].Risks = append(d.Edges[i].Risks, list...)
		}
	}
	f.List(distinct(parted), "took %s for lists of risks (a name in quotes stays whole)")
}

// distinct returns the first of each name.
func distinct(names []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}

// NoteRisks tells of the risks that are likely not what was meant.
func NoteRisks(f *input.File, links []rsa.Link) {
	var names []string
	first, shared, uses := map[string]rsa.Link{}, map[string]bool{}, map[string]int{}
	for _, l := range links {
		for _, name := range l.RiskNames() {
			uses[name]++
			if other, known := first[name]; !known {
				names, first[name] = append(names, name), l
			} else if other.Source != l.Target || other.Target != l.Source { // two arcs are one link
				shared[name] = true
			}
		}
	}
	f.List(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return shared[name] }),
		"the risks %s lie on one link each, and so keep no paths apart")
	f.List(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !shared[name] || uses[name] < 3 || 2*uses[name] <= len(links) }),
		"the risks %s lie on most links, so few paths are disjoint (leave a cell empty for no risk)")
	NoteNames(f, "risks", names)
}

// NoteNames tells of the names of risks or groups that may be none, or the same as another, or a list that holds another.
func NoteNames(f *input.File, kind string, names []string) {
	f.List(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !naming.IsDoubtful(name) }),
		"took %s for the names of "+kind+" (leave a cell empty for none)")
	notePairs(f, naming.Alike(names), "kept %s as different "+kind+", though they differ only in spelling")
	notePairs(f, holding(names), "kept %s as different "+kind+", though one may be a list that holds the other (part names with \";\")")
}

// holding returns pairs of names of which the second begins or ends with all the words of the first.
func holding(names []string) (pairs [][2]string) {
	const mostWords = 12
	byWords, split := map[string]string{}, make([][]string, len(names))
	for i, name := range names {
		split[i] = naming.Words(name)
		byWords[strings.Join(split[i], " ")] = name
	}
	for i, words := range split {
		for cut := 1; cut < len(words) && len(words) <= mostWords; cut++ {
			if held := cmp.Or(byWords[strings.Join(words[:cut], " ")], byWords[strings.Join(words[cut:], " ")]); held != "" {
				pairs = append(pairs, [2]string{held, names[i]})
				break
			}
		}
	}
	return pairs
}

func notePairs(f *input.File, pairs [][2]string, format string) {
	const most = 4
	var named []string
	for _, pair := range pairs[:min(len(pairs), most)] {
		named = append(named, fmt.Sprintf("%.40q and %.40q", pair[0], pair[1]))
	}
	if len(pairs) > most {
		named = append(named, words.Count(len(pairs)-most, "more pair"))
	}
	if named != nil {
		f.Note(format, strings.Join(named, ", "))
	}
}
