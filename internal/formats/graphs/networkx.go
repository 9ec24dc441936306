package graphs

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/rsa"
)

// NetworkX's write_edgelist: two names and a Python dict on each line.

// IsNetworkX reports whether the first line of a file that is no comment ends in a dict.
func IsNetworkX(f *input.File) bool {
	for line := range strings.Lines(f.Head()) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' {
			return dictStart.MatchString(line) && strings.HasSuffix(line, "}")
		}
	}
	return false
}

var (
	dictStart = regexp.MustCompile(`[ \t,;|]\{(\}|['"\d])`)
	tuplePair = regexp.MustCompile(`^(\([^()]*\))[ ,](\([^()]*\))$`)
)

// ReadNetworkX reads what write_edgelist saves, with any delimiter.
func ReadNetworkX(f *input.File) (*draft.Network, error) {
	g, line := &graph{Network: draft.Network{Direction: draft.Unstated}}, 0
	var skipped []string
	var pairs []pair
	for text := range strings.Lines(f.Text) {
		line++
		text, place := strings.TrimSpace(text), input.LinePlace(line)
		if text == "" || text[0] == '#' {
			if dictStart.MatchString(text) {
				skipped = append(skipped, text)
			}
			continue
		}
		words, a, err := splitEdge(text)
		if err != nil {
			return nil, input.FaultAt(place, "%v", err)
		}
		pairs, g.edges = append(pairs, pair{place, words}), append(g.edges, a)
		if len(pairs) > 2*rsa.MaxLinks {
			return nil, fmt.Errorf("the network passes the limit of %d links", rsa.MaxLinks)
		}
	}
	if err := cutPairs(f, pairs); err != nil {
		return nil, err
	}
	for _, p := range pairs {
		if err := g.AddEdge(draft.Edge{Place: p.place, From: p.words[0], To: p.words[1]}); err != nil {
			return nil, err
		}
	}
	f.List(skipped, "took %s for comments, though they look like links")
	g.SortNumbered()
	return g.finish(f)
}

// A pair is the ends of a link: two names, or more words where names hold spaces.
type pair struct {
	place string
	words []string
}

// cutPairs makes two names of each pair, where the names that other lines give leave one way to.
func cutPairs(f *input.File, pairs []pair) error {
	const mostRounds = 100
	known := map[string]bool{}
	var spaced []string
	learn := func(names []string) {
		for _, name := range names {
			if !known[name] && strings.Contains(name, " ") && name[0] != '(' {
				spaced = append(spaced, name)
			}
			known[name] = true
		}
	}
	var open []*pair
	for i, p := range pairs {
		if len(p.words) == 2 {
			known[p.words[0]], known[p.words[1]] = true, true
		} else {
			open = append(open, &pairs[i])
		}
	}
	for round := 0; len(open) > 0; round++ {
		before := len(open)
		open = slices.DeleteFunc(open, func(p *pair) bool {
			names := bestCut(p.words, known)
			learn(names)
			if names != nil {
				p.words = names
			}
			return names != nil
		})
		if len(open) == before || round == mostRounds && len(open) > 0 {
			return input.FaultAt(open[0].place, "%.60q %v", strings.Join(open[0].words, " "), errUncut)
		}
	}
	f.List(spaced, "took %s for names with spaces")
	return nil
}

var errUncut = errors.New("cannot be cut into two names; save the list with a delimiter that no name holds, or as GML")

// bestCut returns the one cut that gives the most known names, or nil.
func bestCut(words []string, known map[string]bool) (best []string) {
	most := 0
	for at := 1; at < len(words); at++ {
		names, score := []string{strings.Join(words[:at], " "), strings.Join(words[at:], " ")}, 0
		for _, name := range names {
			if known[name] {
				score++
			}
		}
		if score > most {
			best, most = names, score
		} else if score == most {
			best = nil
		}
	}
	return best
}

func splitEdge(text string) (words []string, a attributes, err error) {
	const mostWords = 12
	at := dictStart.FindStringIndex(text)
	if at == nil || !strings.HasSuffix(text, "}") {
		return nil, nil, errors.New("expected two nodes and a dict such as {'km': 80}, as on the first line")
	}
	before, delimiter := strings.TrimSpace(text[:at[0]]), text[at[0]:at[0]+1]
	ends := strings.TrimRight(before, ",;")
	if delimiter == " " && ends != before { // as in "a, b, {}"
		delimiter = before[len(ends):][:1]
	}
	switch match := tuplePair.FindStringSubmatch(ends); {
	case match != nil:
		words = match[1:]
	case delimiter == " ":
		words = strings.Fields(ends)
	default:
		words = strings.Split(ends, delimiter)
	}
	for i := range words {
		words[i] = strings.TrimSpace(words[i])
	}
	if len(words) < 2 || len(words) > 2 && delimiter != " " || len(words) > mostWords || slices.Contains(words, "") {
		return nil, nil, fmt.Errorf("%.60q %w", ends, errUncut)
	}
	a, err = pythonDict(text[at[0]+2 : len(text)-1])
	return words, a, err
}

// pythonDict reads what stands between a dict's braces. Values stay text, less their quotes.
func pythonDict(text string) (attributes, error) {
	a, broken := attributes{}, errors.New("the dict is broken")
	var quote byte
	depth, start, colon := 0, 0, -1
	bare := func(text string) string { return strings.Trim(strings.TrimSpace(text), `'"`) }
	text += ","
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case quote != 0 && b == '\\':
			i++
		case quote != 0:
			if b == quote {
				quote = 0
			}
		case b == '\'' || b == '"':
			quote = b
		case b == '(' || b == '[' || b == '{':
			depth++
		case b == ')' || b == ']' || b == '}':
			depth--
			if depth < 0 {
				return nil, broken
			}
		case depth == 0 && b == ':' && colon < 0:
			colon = i
		case depth == 0 && b == ',':
			if colon >= 0 {
				a[strings.ToLower(bare(text[start:colon]))] = bare(text[colon+1 : i])
			} else if strings.TrimSpace(text[start:i]) != "" {
				return nil, broken
			}
			start, colon = i+1, -1
		}
	}
	if start != len(text) {
		return nil, broken
	}
	return a, nil
}
