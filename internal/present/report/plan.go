package report

import (
	"cmp"
	"fmt"
	"html/template"

	"symfree/internal/phrase/words"
	"symfree/internal/present/chart"
	"symfree/internal/present/display"
	"symfree/rsa"
)

// maxRows is the most rows of a table in the page; browsers stall on many more.
const maxRows = 20_000

type planPage struct {
	networkMap
	Title    string
	Facts    []display.Fact
	Slots    int // the width of the spectrum picture
	Capacity int
	Ticks    []tick
	Lanes    []pageLane
	Blocks   []pageBlock
	Rows     []pageBlock
	Reserved string // an SVG path
	History  template.URL

	Protected, HasFibres, HasGSNR bool
	HasRegenerators               bool
	Blocked                       []blockedRow
	AllBlocked                    int
	Risks                         []*pageRisk
	AllRisks                      int

	node map[string]int
	link map[[3]int]int // by its ends and its number among parallel ones, from 1
}

type pageLink struct {
	Name     string
	Load     int // of all its fibres
	From, To point
	Width    float64
	Colour   string

	ends                     [2]int
	fibres, lanes, firstLane int
	parallel                 int
	risks                    []string
}

type blockedRow struct {
	rsa.Blocked
	Ends, Size, Why string
}

func newPlanPage(r *rsa.Result) (*planPage, error) {
	p := &planPage{Title: "plan", Facts: display.Facts(r), Slots: 1, node: map[string]int{}, link: map[[3]int]int{}}
	network := cmp.Or(r.Network, new(rsa.Instance)) // without it, the paths show what links there are
	p.Title, p.directed = cmp.Or(network.Name, p.Title), network.Directed
	for _, name := range network.Nodes {
		p.nodeOf(name)
	}
	for _, link := range network.Links {
		l := p.linkOf(link.Source, link.Target, link.Parallel)
		p.Links[l].fibres, p.Links[l].risks = link.Fibres, link.RiskNames()
	}
	for i, a := range r.Assignments {
		if err := p.addBlocks(i, a); err != nil {
			return nil, err
		}
	}
	p.drawSpectrum(network.Reserved)
	if len(p.Nodes) > rsa.MaxNodes {
		return nil, &rsa.InputError{Cause: fmt.Sprintf("the network passes the limit of %d nodes", rsa.MaxNodes)}
	}
	p.Rows, p.Capacity = p.Blocks[:min(len(p.Blocks), maxRows)], network.Capacity
	p.addBlocked(r)
	p.addRisks()
	p.draw(network.Coordinates)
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

func (p *planPage) linkOf(source, target string, parallel int) int {
	ends := [2]int{p.nodeOf(source), p.nodeOf(target)}
	key := [3]int{ends[0], ends[1], max(parallel, 1)}
	if _, known := p.link[key]; !known {
		dash := " → "
		p.link[key] = len(p.Links)
		if !p.directed {
			p.link[[3]int{key[1], key[0], key[2]}], dash = len(p.Links), " – "
		}
		p.Links = append(p.Links, pageLink{Name: source + dash + target + numbered(parallel), ends: ends, lanes: 1, parallel: parallel})
	}
	return p.link[key]
}

// numbered ends the name of a link that has parallel ones.
func numbered(parallel int) string {
	if parallel == 0 {
		return ""
	}
	return fmt.Sprint(" #", parallel)
}

// linksOf returns those that a reserved range names.
func (p *planPage) linksOf(ref rsa.LinkRef) (links []int) {
	for number := 1; ref.Parallel == 0 && number <= rsa.MaxParallel; number++ {
		if l, known := p.link[[3]int{p.nodeOf(ref.Source), p.nodeOf(ref.Target), number}]; known {
			links = append(links, l)
			if p.Links[l].parallel == 0 {
				break
			}
		}
	}
	if links == nil {
		links = []int{p.linkOf(ref.Source, ref.Target, ref.Parallel)}
	}
	return links
}

func (p *planPage) addBlocked(r *rsa.Result) {
	connections := make(map[string]rsa.Connection, len(r.BlockedConnections))
	for _, c := range r.BlockedConnections {
		connections[c.ID] = c
	}
	p.AllBlocked = len(r.Blocked) + len(r.MissingBackups)
	for _, b := range r.MissingBackups[:min(len(r.MissingBackups), maxRows)] {
		p.Blocked = append(p.Blocked, blockedRow{Blocked: b, Size: "its backup only", Why: display.Explain(b.Reason)})
	}
	for _, b := range r.Blocked[:min(len(r.Blocked), maxRows)] {
		row := blockedRow{Blocked: b, Why: display.Explain(b.Reason)}
		if c, known := connections[b.ID]; known {
			row.Ends = c.Source + " › " + c.Target
			if len(c.Paths) > 0 {
				c.Slots = c.Paths[0].Slots
			}
			row.Size = words.Count(c.Slots, "slot")
			if c.Gbps > 0 {
				row.Size = rate(c.Gbps) + " Gbps"
			}
		}
		p.Blocked = append(p.Blocked, row)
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
	switch r.Objective {
	case rsa.MinFrag:
		c.YLabel = "fragmented slots"
	case rsa.MinBlocking:
		c.YLabel = "blocked " + cmp.Or(display.TrafficUnit(r), "traffic")
	default:
	}
	return c
}
