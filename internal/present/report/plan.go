package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"strings"

	"symfree/internal/files/csvout"
	"symfree/internal/present/chart"
	"symfree/internal/present/display"
	"symfree/rsa"
)

// maxRows is the most assignments in the page's table; browsers stall on many more.
const maxRows = 20_000

type planPage struct {
	Title    string
	Facts    []display.Fact
	Slots    int // the width of the spectrum picture
	Capacity int
	Ticks    []tick
	Links    []pageLink
	Nodes    []pageNode
	Blocks   []pageBlock
	Rows     []pageBlock
	Reserved string // an SVG path
	MaxLoad  int
	Radius   float64
	Labelled bool
	History  template.URL

	directed bool
	node     map[string]int
	link     map[[2]int]int
}

type tick struct {
	Slot    int
	Percent float64
}

type pageNode struct {
	Name string
	point
}

type pageLink struct {
	Name     string
	ends     [2]int
	Load     int
	From, To point
	Width    float64
	Colour   string
}

type pageBlock struct {
	rsa.Assignment
	Index, LastSlot           int
	Shape, Colour, Links, Via string
	KmText, GbpsText          string
}

func newPlanPage(r *rsa.Result) (*planPage, error) {
	p := &planPage{Title: "plan", Facts: display.Facts(r), Slots: 1, node: map[string]int{}, link: map[[2]int]int{}}
	network := cmp.Or(r.Network, new(rsa.Instance)) // without it, the paths show what links there are
	p.Title, p.directed = cmp.Or(network.Name, p.Title), network.Directed
	for _, name := range network.Nodes {
		p.nodeOf(name)
	}
	for _, link := range network.Links {
		p.linkOf(link.Source, link.Target)
	}
	for i, a := range r.Assignments {
		if len(a.Path) < 2 || a.FirstSlot < 1 || a.FirstSlot > math.MaxInt32 || a.Slots < 1 || a.Slots > rsa.MaxWidth {
			return nil, &rsa.InputError{Place: fmt.Sprintf("assignment %q", a.ID), Cause: "its path, first_slot or slots is out of range"}
		}
		p.addBlock(i, a)
	}
	if len(p.Nodes) > rsa.MaxNodes {
		return nil, &rsa.InputError{Cause: fmt.Sprintf("the network passes the limit of %d nodes", rsa.MaxNodes)}
	}
	p.Rows, p.Capacity = p.Blocks[:min(len(p.Blocks), maxRows)], network.Capacity
	p.addReserved(network.Reserved)
	p.addTicks()
	p.drawNetwork()
	var err error
	if len(r.History) > 0 {
		p.History, err = picture(historyChart(r))
	}
	return p, err
}

func (p *planPage) nodeOf(name string) int {
	if _, known := p.node[name]; !known {
		p.node[name], p.Nodes = len(p.Nodes), append(p.Nodes, pageNode{Name: name})
	}
	return p.node[name]
}

func (p *planPage) linkOf(source, target string) int {
	ends := [2]int{p.nodeOf(source), p.nodeOf(target)}
	if _, known := p.link[ends]; !known {
		dash := " → "
		if p.link[ends] = len(p.Links); !p.directed {
			p.link[[2]int{ends[1], ends[0]}], dash = len(p.Links), " – "
		}
		p.Links = append(p.Links, pageLink{Name: source + dash + target, ends: ends})
	}
	return p.link[ends]
}

// rectangle is a block on one link. The picture's units are slots across and links down.
func rectangle(link, first, slots int) string {
	return fmt.Sprintf("M%d %d.08h%dv.84h-%[3]dz", first-1, link, slots)
}

func (p *planPage) addBlock(i int, a rsa.Assignment) {
	const goldenAngle = 137.508 // keeps neighbouring hues far apart
	b := pageBlock{Assignment: a, Index: i, LastSlot: a.FirstSlot + a.Slots - 1, Via: strings.Join(a.Path, " › "),
		Colour: fmt.Sprintf("hsl(%.0f 58%% %d%%)", math.Mod(float64(i)*goldenAngle, 360), 56+7*(i%3))}
	var shape, links strings.Builder
	for hop := 1; hop < len(a.Path); hop++ {
		l := p.linkOf(a.Path[hop-1], a.Path[hop])
		p.Links[l].Load += a.Slots
		shape.WriteString(rectangle(l, a.FirstSlot, a.Slots))
		fmt.Fprint(&links, l, " ")
	}
	if b.Shape, b.Links = shape.String(), strings.TrimSpace(links.String()); a.Km != nil {
		b.KmText = csvout.Float(*a.Km, 1)
	}
	if a.Gbps > 0 {
		b.GbpsText = csvout.Float(a.Gbps, 3)
	}
	p.Blocks, p.Slots = append(p.Blocks, b), max(p.Slots, b.LastSlot)
}

func (p *planPage) addReserved(reserved []rsa.Reservation) {
	var shape strings.Builder
	for _, r := range reserved {
		slots := min(r.Last, p.Slots) - r.First + 1
		if r.First < 1 || slots < 1 {
			continue
		}
		if len(r.Links) == 0 {
			fmt.Fprintf(&shape, "M%d 0h%dv%dh-%[2]dz", r.First-1, slots, len(p.Links))
		}
		for _, ref := range r.Links {
			shape.WriteString(rectangle(p.linkOf(ref.Source, ref.Target), r.First, slots))
		}
	}
	p.Reserved = shape.String()
}

// addTicks labels about ten slots, at a round step.
func (p *planPage) addTicks() {
	step := 1
	for i := 0; p.Slots/step > 12; i++ {
		step = step * []int{4, 5, 4}[i%3] / 2
	}
	for slot := step; slot <= p.Slots; slot += step {
		p.Ticks = append(p.Ticks, tick{slot, math.Round(1e5*(float64(slot)-0.5)/float64(p.Slots)) / 1e3})
	}
}

func historyChart(r *rsa.Result) *chart.Chart {
	const earliest = 1e-5 // the axis is logarithmic
	best, bound := chart.Series{Name: "best plan"}, chart.Series{Name: "lower bound"}
	for _, m := range append(r.History, rsa.Moment{Seconds: r.Seconds, Value: r.Value, LowerBound: r.LowerBound}) {
		at := min(max(m.Seconds, earliest), 1e9)
		best.Points = append(best.Points, chart.Point{X: at, Y: float64(m.Value)})
		bound.Points = append(bound.Points, chart.Point{X: at, Y: float64(m.LowerBound)})
	}
	c := &chart.Chart{XLabel: "seconds", YLabel: "highest slot", Series: []chart.Series{best, bound}, Steps: true}
	if r.Objective == rsa.MinFrag {
		c.YLabel = "fragmented slots"
	}
	return c
}
