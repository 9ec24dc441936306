package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
)

// A Column is one meaning that a header may name.
type Column struct {
	Role string
	// Names are in lower case, letters and digits only, the most telling first. Those
	// of WithUnit name the column only if a unit follows, as in "demand (slots)".
	Names, WithUnit string
	// Shared are further names, by which --column means a column of another kind of list.
	Shared string
	Units  number.Units
	// OtherUnits, in lower case, may stand in its cells too, and make them something else.
	OtherUnits []string
	// Qualified says that a unit alone does not name it: "km" is no limit, and "slots" no backup's.
	Qualified bool
	// AnyName takes any header that ends in a unit, where no other names the column.
	AnyName bool
	// Repeats allows several headers to name the column, also with numbers, as in "SRLG 2".
	Repeats  bool
	Required bool
	// Named says that its cells are names, which may be taken for a header of one letter.
	Named bool
}

// A label is a header, taken apart.
type label struct {
	text, joined string
	words        []string
}

func newLabel(text string) label {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '/' })
	words = slices.DeleteFunc(words, func(word string) bool { return word == "in" })
	return label{text, strings.Join(words, ""), words}
}

// A match says how well a header names a column, and in what unit.
type match struct {
	rank   int     // the lower the better
	factor float64 // 0 where no unit is named
}

const (
	byPosition = iota
	byChoice
	byUnit
	byName   // and higher for each later name
	byEnding = 1000
)

// match compares a header with the column. A unit alone, such as "Gbps", is a name too.
func (c *Column) match(l label) (match, bool) {
	if c.Repeats {
		l.joined = strings.TrimRight(l.joined, "0123456789")
	}
	if factor, ok := c.Units[l.joined]; ok && len(l.joined) > 1 && !c.Qualified {
		return match{byUnit, factor}, true
	}
	names := strings.Fields(c.Names + " " + c.Shared)
	for i, name := range append(names, strings.Fields(c.WithUnit)...) {
		rest, found := strings.CutPrefix(l.joined, name)
		if factor, known := c.Units[rest]; found && known && (len(rest) > 1 || len(l.words) > 1) {
			return match{byUnit, factor}, true
		} else if found && rest == "" && i < len(names) {
			return match{rank: byName + i}, true
		}
	}
	factor := c.ending(l)
	if !c.AnyName || factor == 0 || slices.Contains(l.words, "per") || number.Is(l.text) {
		return match{}, false
	}
	// "Altitude (m)" is no length of a link, though "Span length (m)" is.
	telling := len(l.words[len(l.words)-1]) > 1 || slices.ContainsFunc(l.words, func(word string) bool { return slices.Contains(names, word) })
	return match{byEnding, factor}, telling
}

// ending returns the factor of the unit that a header of several words ends in, or 0.
func (c *Column) ending(l label) float64 {
	if len(l.words) < 2 {
		return 0
	}
	return c.Units[l.words[len(l.words)-1]] * cmp.Or(multiple(l.text), 1)
}

var timesUnit = regexp.MustCompile(`(?i)(?:[(\[]\s*(?:in\s+)?[x×*]?|\s[x×*]|\b(?:units?|multiples?) of)\s*([1-9]\d*(?:\.\d{1,2})?)\s+[a-z/]+\s*[)\]]?$`)

// multiple returns the 100 of a header such as "Traffic (x100 Gbps)", or 0.
func multiple(header string) (times float64) {
	if match := timesUnit.FindStringSubmatch(header); match != nil {
		times, _ = strconv.ParseFloat(match[1], 64)
	}
	return times
}

// chosen reports whether a value of --column is about the column. Its role may be any
// name of the column, so a unit too, which then overrules that of the header.
func (c *Column) chosen(choice *input.Choice) (factor float64, ok bool) {
	if choice.Role == c.Role {
		return 0, true
	}
	if slices.Contains(strings.Fields(c.Shared), choice.Role) {
		return 0, false
	}
	if factor := c.Units[choice.Role]; factor != 0 && c.AnyName {
		return factor, true
	}
	m, ok := c.match(newLabel(choice.Role))
	return m.factor, ok && m.rank != byEnding
}

// A binding is the cell of a row that has a role.
type binding struct {
	match
	column *Column
	at     int
	ties   []int // later cells that name the column as well
	unitAt *int  // the cell that holds its unit, if any
}

// bind gives each column the header that names it best, and each header one column at
// most. It also returns the choices that it followed. With no names, choices go by position.
func bind(columns []Column, names []string, choices []*input.Choice) (bound map[string]*binding, followed []*input.Choice) {
	labels := make([]label, len(names))
	for i, name := range names {
		labels[i] = newLabel(name)
	}
	bound = map[string]*binding{}
	taken, barred := map[int]bool{}, map[string]bool{}
	for _, choice := range choices {
		for i := range columns {
			c := &columns[i]
			factor, ok := c.chosen(choice)
			if !ok || bound[c.Role] != nil {
				continue
			}
			at := slices.IndexFunc(names, func(name string) bool { return naming.Fold(name) == naming.Fold(choice.Name) })
			rank := byChoice
			if position, err := strconv.Atoi(choice.Name); err == nil {
				at, rank = -1, byPosition
				if names == nil || choice.Part != "" && position <= len(names) {
					at = position - 1
				}
			}
			switch {
			case choice.Name == "":
				barred[c.Role], followed = true, append(followed, choice)
			case at >= 0:
				if factor == 0 && names != nil {
					factor = cmp.Or(c.ending(labels[at]), c.Units[labels[at].joined])
				}
				bound[c.Role], taken[at], followed = &binding{match: match{rank, factor}, column: c, at: at}, true, append(followed, choice)
			}
			break
		}
	}
	for i := range columns {
		c := &columns[i]
		if bound[c.Role] != nil || barred[c.Role] {
			continue
		}
		if b := c.best(labels, taken); b != nil {
			bound[c.Role], taken[b.at] = b, true
		}
	}
	return bound, followed
}

// best returns the free header that names the column best, or nil.
func (c *Column) best(labels []label, taken map[int]bool) (best *binding) {
	for at, l := range labels {
		switch m, ok := c.match(l); {
		case !ok || taken[at]:
		case best == nil || m.rank < best.rank:
			best = &binding{match: m, column: c, at: at}
		case m.rank == best.rank:
			best.ties = append(best.ties, at)
		}
	}
	if best != nil && best.rank == byEnding && best.ties != nil {
		return nil
	}
	return best
}

// Among returns which of a graph's attributes are the column, and the factor of its unit.
// They are one at most, unless it repeats.
func (c Column) Among(names []string, choices []*input.Choice) (found []string, factor float64) {
	bound, followed := bind([]Column{c}, append([]string{}, names...), choices)
	for _, choice := range followed {
		choice.Used = true
	}
	b := bound[c.Role]
	if b == nil {
		return nil, 1
	}
	found = []string{names[b.at]}
	for i := 0; c.Repeats && i < len(b.ties); i++ {
		found = append(found, names[b.ties[i]])
	}
	return found, cmp.Or(b.factor, 1)
}
