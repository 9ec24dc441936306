package study

// How much growth a network takes, and where it runs out.

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/internal/failures"
	"symfree/internal/files/csvout"
	"symfree/internal/present/display"
	"symfree/internal/problem/schema"
	"symfree/kernel"
	"symfree/rsa"
)

const (
	headroomFile = "headroom.csv"
	// nearlyAll is the share of the traffic for the second figure of headroom.
	nearlyAll = 0.99
	// A row keeps the weights of so many links, and the headroom names so many.
	keptWeights, namedLinks = 32, 8
)

// bottleneck returns the heaviest links of the relaxation that carries all of a problem's traffic in the fewest
// slots. Their weights are dual prices: more traffic across these links is what raises the slots needed.
func (g *Grid) bottleneck(ctx context.Context, p *rsa.Problem) []wire.Weight {
	if p.Params.Objective != rsa.MinMax {
		in, params := new(*p.Instance), p.Params
		in.Connections, in.Disjoint, params.Objective = nil, nil, rsa.MinMax // the relaxation knows no groups
		for _, c := range (*schema.Problem)(p).Connections() {
			if c.Unserved == "" {
				in.Connections = append(in.Connections, *c.Connection)
			}
		}
		var err error
		if p, err = rsa.NewProblem(in, params); err != nil { // then the row has no weights
			return nil
		}
	}
	if g.Seconds > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(g.Seconds*float64(time.Second)))
		defer cancel()
	}
	var bound rsa.Bound
	if p.Params.AutoK {
		bound = kernel.AddRoutes(ctx, p.Clone())
	} else {
		bound = kernel.NewModel(p).Relax(ctx)
	}
	byLink, total := map[int]float64{}, 0.0
	for l, w := range bound.Weights {
		if w > 0 {
			byLink[l], total = float64(w), total+float64(w)
		}
	}
	return heaviest(byLink, total, keptWeights)
}

// heaviest returns at most so many links, with their shares of a total.
func heaviest(byLink map[int]float64, total float64, most int) (weights []wire.Weight) {
	links := slices.SortedFunc(maps.Keys(byLink), func(a, b int) int { return cmp.Or(cmp.Compare(byLink[b], byLink[a]), a-b) })
	for _, l := range links[:min(len(links), most)] {
		weights = append(weights, wire.Weight{Link: l, Share: math.Round(1e6*byLink[l]/total) / 1e6})
	}
	return weights
}

// Headroom sums up the growths and seeds of one setting. Its growths are among the study's, or 0 for none.
type Headroom struct {
	Panel
	K, C string
	// All is the most growth at which every seed has all its traffic carried, and NearlyAll the most at which 99% is, in the mean.
	All, NearlyAll float64
	// Beyond is the least at which a bound proves that some seed cannot have all carried.
	Beyond float64
	// Links are those that run out first, each with its share of the weight.
	Links []string

	capacity bool // without one, it has only the links
}

// Headroom returns that of each setting of a study of growth, but for min-frag.
func (g *Grid) Headroom(rows []wire.Row) (all []Headroom) {
	if g.Growth == nil {
		return nil
	}
	var order []cell
	members := map[cell]map[float64][]wire.Row{}
	for _, row := range rows {
		c := g.cell(row.Cell)
		growth := c.growth
		c.seed, c.growth = 0, 0
		if c.objective == rsa.MinFrag {
			continue
		}
		if members[c] == nil {
			order, members[c] = append(order, c), map[float64][]wire.Row{}
		}
		members[c][growth] = append(members[c][growth], row)
	}
	for _, c := range order {
		h := Headroom{Panel: g.panel(c), K: label(c.k, "auto"), C: label(c.c, "all"), capacity: c.slots > 0,
			Links: g.firstLinks(c, members[c][slices.Max(g.Growth)])}
		for _, growth := range slices.Sorted(maps.Keys(members[c])) {
			h.add(c, growth, members[c][growth])
		}
		all = append(all, h)
	}
	return all
}

// add takes in the seeds of the next higher growth.
func (h *Headroom) add(c cell, growth float64, rows []wire.Row) {
	if !h.capacity {
		return
	}
	most, carried := int(c.slots), 0.0 // the highest value with which all is carried
	if c.objective == rsa.MinBlocking {
		most = 0
		for _, r := range rows {
			carried += carriedShare(r) / float64(len(rows))
		}
	}
	if !slices.ContainsFunc(rows, func(r wire.Row) bool { return r.Value > most }) {
		h.All = growth
	}
	if carried >= nearlyAll-1e-12 {
		h.NearlyAll = growth
	}
	if h.Beyond == 0 && slices.ContainsFunc(rows, func(r wire.Row) bool { return r.LowerBound > most }) {
		h.Beyond = growth
	}
}

func (g *Grid) firstLinks(c cell, rows []wire.Row) (names []string) {
	byLink := map[int]float64{}
	for _, r := range rows {
		for _, w := range r.Weights {
			byLink[w.Link] += w.Share
		}
	}
	for _, w := range heaviest(byLink, float64(len(rows)), namedLinks) {
		link := g.Networks[c.network].Links[w.Link]
		names = append(names, fmt.Sprintf("%s (%.0f%%)", failures.LinkName(link), 100*w.Share))
	}
	return names
}

// Growths returns All, NearlyAll and Beyond as text, which is empty for none.
func (h Headroom) Growths() (texts []string) {
	for _, growth := range []float64{h.All, h.NearlyAll, h.Beyond} {
		text := ""
		if growth > 0 {
			text = growthText(growth)
		}
		texts = append(texts, text)
	}
	return texts
}

func (g *Grid) writeHeadroom(w io.Writer, all []Headroom) error {
	first := g.cell(0)
	first.growth = 0
	axes, _ := g.planning(first).cells()
	header := slices.Concat([]string{"network", "traffic", "objective", "guard", "k", "c"}, axes, []string{"growth_all", "growth_99", "growth_impossible", "first_links"})
	return csvout.Write(w, header, len(all), func(i int) []string {
		h := all[i]
		_, values := h.cells()
		return slices.Concat([]string{csvout.Text(h.Network), h.Traffic, string(h.Objective), strconv.FormatInt(h.Guard, 10), h.K, h.C},
			values, h.Growths(), []string{csvout.Text(strings.Join(h.Links, "; "))})
	})
}

// Facts gives the headroom of the first few settings.
func (g *Grid) Facts(rows []wire.Row) (facts []display.Fact) {
	const most = 6
	all := g.Headroom(rows)
	for _, h := range all[:min(len(all), most)] {
		title, _ := h.describe()
		if len(g.K) > 1 || len(g.C) > 1 || len(g.Objectives) > 1 {
			title += fmt.Sprintf(", %s, k = %s, c = %s", h.Objective, h.K, h.C)
		}
		facts = append(facts, display.Fact{Name: "setting", Text: title})
		facts = append(facts, display.Fact{Name: "headroom", Text: g.headroomText(h)})
		if h.Links != nil {
			facts = append(facts, display.Fact{Name: "runs out first", Text: strings.Join(h.Links, ", ")})
		}
	}
	if len(all) > most {
		facts = append(facts, display.Fact{Name: "more settings", Text: fmt.Sprintf("%d, in %s", len(all)-most, headroomFile)})
	}
	return facts
}

func (g *Grid) headroomText(h Headroom) string {
	upTo := func(growth float64) string {
		switch growth {
		case 0:
			return "at no growth tried"
		case slices.Max(g.Growth):
			return "at growth " + growthText(growth) + ", the most tried"
		}
		return "up to growth " + growthText(growth)
	}
	if !h.capacity {
		return "it needs a capacity; add slots to the config"
	}
	text := "all traffic is carried " + upTo(h.All)
	if h.Objective == rsa.MinBlocking {
		text += ", and 99% " + upTo(h.NearlyAll)
	} else {
		text += " (for shares of it, use objectives: min-blocking)"
	}
	if h.Beyond > 0 {
		scope := "any route"
		if h.K != "auto" {
			scope = "k = " + h.K + " paths"
		}
		text += fmt.Sprintf("; at %s no plan on %s carries all", growthText(h.Beyond), scope)
		if len(g.Seeds) > 1 {
			text += " of every seed"
		}
	}
	return text
}
