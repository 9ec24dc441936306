package study

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"symfree/internal/files/safefile"
	"symfree/internal/present/chart"
	"symfree/rsa"
)

// A Figure is a chart and the name of its files.
type Figure struct {
	Name string
	*chart.Chart
}

var mixNames = map[string]string{"low": "skewed low", "uniform": "uniform", "high": "skewed high", "": "own demands"}

// Figures returns, for each panel, quality against c and against k (the paper's
// Figures 3 to 6), and for each network the high-priority share of demand (7 and 8). It
// adds quality against each axis of [Planning] that has several values.
func (s Summary) Figures() []Figure {
	var figures []Figure
	taken := map[string]bool{}
	add := func(c *chart.Chart, parts ...string) {
		name := fileName(parts)
		for taken[strings.ToLower(name)] {
			name += "_"
		}
		taken[strings.ToLower(name)], figures = true, append(figures, Figure{name, c})
	}
	for _, panel := range distinct(s, func(g Group) Panel { return g.Panel }) {
		groups := slices.DeleteFunc(slices.Clone(s), func(g Group) bool { return g.Panel != panel })
		if len(groups) == 1 && panel.Planning != (Planning{}) { // its one point is in the figures below
			continue
		}
		title, name := panel.describe()
		quantity, axis, measure := qualityOf(panel.Objective)
		byC, byK := func(g Group) string { return g.C }, func(g Group) string { return g.K }
		add(curves(groups, title, "high-priority connections, c", axis, byC, func(g Group) string { return "k = " + g.K }, measure),
			append([]string{quantity + "-by-c"}, name...)...)
		add(curves(groups, title, "paths, k", axis, byK, func(g Group) string { return "c = " + g.C }, measure),
			append([]string{quantity + "-by-k"}, name...)...)
	}
	for _, axis := range planningAxes {
		value := func(g Group) string { return *axis.of(&g.Planning) }
		others := func(g Group) Panel {
			*axis.of(&g.Planning) = ""
			return g.Panel
		}
		for _, panel := range distinct(s, others) {
			groups := slices.DeleteFunc(slices.Clone(s), func(g Group) bool { return others(g) != panel })
			if len(distinct(groups, value)) < 2 || axis.name == "slots" && panel.Objective == rsa.MinMax { // which no capacity changes
				continue
			}
			title, name := panel.describe()
			quantity, label, measure := qualityOf(panel.Objective)
			if panel.Objective == rsa.MinMax { // h has another base at each point
				quantity, label, measure = "highest", "highest slot", func(g Group) Estimate { return g.Value }
			}
			add(curves(groups, title, axis.label, label, value, func(g Group) string { return "k = " + g.K + ", c = " + g.C }, measure),
				append([]string{quantity + "-by-" + axis.name}, name...)...)
		}
	}
	for _, network := range distinct(s, func(g Group) string { return g.Network }) {
		groups := slices.DeleteFunc(slices.Clone(s), func(g Group) bool { return g.Network != network || g.C == "all" })
		if len(groups) > 0 {
			add(curves(groups, network, "high-priority connections, c", "share of all demand (%)",
				func(g Group) string { return g.C }, func(g Group) string { return mixNames[g.Traffic] },
				func(g Group) Estimate { return g.Share.percent() }), "share-by-c", network)
		}
	}
	return figures
}

// describe returns the title of a panel's figures, and the parts of their names.
func (p Panel) describe() (title string, name []string) {
	title, name = p.Network+", "+mixNames[p.Traffic], []string{p.Network, p.Traffic}
	if p.Objective == rsa.MinFrag {
		title += ", min-frag"
	}
	if p.Guard > 0 {
		title, name = fmt.Sprint(title, ", guard band ", p.Guard), append(name, fmt.Sprint("guard", p.Guard))
	}
	for _, a := range p.Axes() {
		title, name = title+", "+a.Name+" "+a.Value, append(name, a.Name+"-"+a.Value)
	}
	return title, name
}

// qualityOf returns what the figures of an objective show: its name in a file and on an axis, and its measure.
func qualityOf(objective rsa.Objective) (name, axis string, measure func(Group) Estimate) {
	switch objective {
	case rsa.MinFrag:
		return "fragments", "fragmented slots", func(g Group) Estimate { return g.Value }
	case rsa.MinBlocking:
		return "carried", "carried traffic (%)", func(g Group) Estimate { return g.Carried.percent() }
	default:
		return "h", "h (%)", func(g Group) Estimate { return g.H.percent() }
	}
}

func (e Estimate) percent() Estimate { return Estimate{100 * e.Mean, 100 * e.Margin} }

// curves draws the first group of each curve at each x.
func curves(groups []Group, title, xLabel, yLabel string, x, curve func(Group) string, y func(Group) Estimate) *chart.Chart {
	c := &chart.Chart{Title: title, XLabel: xLabel, YLabel: yLabel}
	ticks := distinct(groups, x)
	// Numbers stand at their value; words such as "all" a little beyond the last.
	position, last := map[string]float64{}, 0.0
	for _, tick := range ticks {
		if n, err := strconv.ParseFloat(tick, 64); err == nil {
			position[tick], last = n, max(last, n)
		}
	}
	for _, tick := range ticks {
		if _, numeric := position[tick]; !numeric {
			last += max(1, last/4)
			position[tick] = last
		}
		c.Ticks = append(c.Ticks, chart.Tick{At: position[tick], Label: tick})
	}
	slices.SortFunc(c.Ticks, func(a, b chart.Tick) int { return cmp.Compare(a.At, b.At) })
	for _, name := range distinct(groups, curve) {
		series := chart.Series{Name: name}
		for _, tick := range c.Ticks {
			if i := slices.IndexFunc(groups, func(g Group) bool { return curve(g) == name && x(g) == tick.Label }); i >= 0 {
				e := y(groups[i])
				series.Points = append(series.Points, chart.Point{X: tick.At, Y: e.Mean, Margin: e.Margin})
			}
		}
		c.Series = append(c.Series, series)
	}
	return c
}

func distinct[K comparable](groups []Group, key func(Group) K) (keys []K) {
	seen := map[K]bool{}
	for _, g := range groups {
		if k := key(g); !seen[k] {
			seen[k], keys = true, append(keys, k)
		}
	}
	return keys
}

// fileName keeps a user's names from reaching outside the folder or upsetting LaTeX.
func fileName(parts []string) string {
	name := strings.Map(func(r rune) rune {
		if r == '-' || r < 128 && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '_'
	}, strings.Join(slices.DeleteFunc(parts, func(p string) bool { return p == "" }), "-"))
	return name[:min(len(name), 200)]
}

func saveFigures(dir string, figures []Figure) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, f := range figures {
		for _, kind := range []string{"svg", "pdf"} {
			if err := safefile.Render(filepath.Join(dir, f.Name+"."+kind), func(w io.Writer) error { return f.Write(w, kind) }); err != nil {
				return err
			}
		}
	}
	return nil
}
