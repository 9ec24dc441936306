package study

// The columns that tables have only where a study varies fibres, protection, capacity or growth, or blocks traffic.

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/cluster/wire"
	"symfree/internal/present/display"
	"symfree/rsa"
)

// Planning is what a config's axes set for a cell. Each is empty where it has no such axis.
type Planning struct{ Fibres, Protect, Slots, Growth string }

func (g *Grid) planning(c cell) (p Planning) {
	p.Protect = c.Protect
	if g.Fibres != nil {
		p.Fibres = strconv.FormatInt(c.Fibres, 10)
	}
	if g.Slots != nil {
		p.Slots = strconv.FormatInt(c.slots, 10)
	}
	if c.growth > 0 {
		p.Growth = growthText(c.growth)
	}
	return p
}

func (g *Grid) panel(c cell) Panel {
	return Panel{g.Networks[c.network].Name, c.traffic, c.objective, c.guard, g.planning(c)}
}

// planningAxes are the fields of Planning, with their names in a config and in a figure.
var planningAxes = []struct {
	name, label string
	of          func(*Planning) *string
}{
	{"fibres", "fibres of a link", func(p *Planning) *string { return &p.Fibres }},
	{"protect", "protection", func(p *Planning) *string { return &p.Protect }},
	{"slots", "slots of a fibre", func(p *Planning) *string { return &p.Slots }},
	{"growth", "growth (times the connections)", func(p *Planning) *string { return &p.Growth }},
}

// An Axis is the name and value of one of them.
type Axis struct{ Name, Value string }

// Axes returns those that are set.
func (p Planning) Axes() (axes []Axis) {
	for _, axis := range planningAxes {
		if value := *axis.of(&p); value != "" {
			axes = append(axes, Axis{axis.name, value})
		}
	}
	return axes
}

func (p Planning) cells() (names, values []string) {
	for _, a := range p.Axes() {
		names, values = append(names, a.Name), append(values, a.Value)
	}
	return names, values
}

func (g *Grid) blocks() bool { return slices.Contains(g.Objectives, string(rsa.MinBlocking)) }

func carriedShare(r wire.Row) float64 { return 1 - float64(r.Value)/float64(max(r.Offered, 1)) }

// reasonColumns names a column for each reason to block a connection.
func reasonColumns(suffix string) (names []string) {
	for _, reason := range display.Reasons {
		names = append(names, "blocked_"+strings.ReplaceAll(string(reason), "-", "_")+suffix)
	}
	return names
}

// blockedCounts returns the mean number of connections that are blocked for each reason, or
// NaNs for another objective.
func blockedCounts(objective rsa.Objective, rows ...wire.Row) []float64 {
	if objective != rsa.MinBlocking {
		return slices.Repeat([]float64{math.NaN()}, len(display.Reasons))
	}
	means := make([]float64, len(display.Reasons))
	for i, reason := range display.Reasons {
		for _, r := range rows {
			means[i] += float64(r.Blocked[reason])
		}
		means[i] /= float64(len(rows))
	}
	return means
}
