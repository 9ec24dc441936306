package report

// The page of a sweep of failures: their ranking, and a map of what each loses.

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/failures"
	"symfree/internal/phrase/words"
	"symfree/internal/present/display"
	"symfree/internal/study"
	"symfree/rsa"
)

// maxRanked is the most failures that are listed for their rank alone. The worst of each element is listed too.
const maxRanked = 2000

type failuresPage struct {
	networkMap
	Title, Unit string
	Cells       rundir.Cells
	Facts       []display.Fact
	Rows        []failureRow
	Legend      string // what the colours stand for
	Most        string // the greatest loss
	OfNodes     bool
	Stroke      float64 // the unit of the lines' widths
	// Marks has one for each link, or in a sweep of nodes for each node.
	Marks []mark
	Data  failuresData
}

type failureRow struct {
	Rank                                 int
	Name                                 string
	Hit, Switched, Restored, Lost, Bound string
	Status                               rsa.Status
	Bar                                  [3]float64 // the percentages lost, restored and switched, of the most that any failure hits
}

// A mark is the worst failure of a link or a node.
type mark struct {
	Row    int // among those of the page, or −1
	Colour string
	Width  float64
}

// failuresData is what the page's script needs.
type failuresData struct {
	Connections []scriptConnection    `json:"connections"`
	Failures    []scriptFailure       `json:"failures"` // by row
	Reasons     map[rsa.Reason]string `json:"reasons"`
}

type scriptConnection struct {
	ID      string  `json:"id"`
	Traffic int     `json:"traffic"`
	Working []int32 `json:"working"`
	Backup  []int32 `json:"backup"`
}

type scriptFailure struct {
	Links []int32     `json:"links"`
	Lost  wire.Losses `json:"lost"`
}

func number(n int) string { return words.Number(strconv.Itoa(n)) }

func newFailuresPage(f study.Failures, j *study.Journal) *failuresPage {
	rows := j.Rows()
	p := &failuresPage{Title: f.Title(), Unit: f.Unit(), Cells: j.Cells(), Facts: f.Facts(rows), OfNodes: f.Of == failures.Nodes, Legend: "its failure"}
	if f.Pairs || f.Of == failures.Risks {
		p.Legend = "the worst failure that includes it"
	}
	p.drawInstance(f.Instance)
	p.rank(f, rows)
	for n, c := range f.Instance.Connections {
		traffic, working, backup := f.Connection(n)
		p.Data.Connections = append(p.Data.Connections, scriptConnection{c.ID, traffic, working, backup})
	}
	p.Data.Reasons = map[rsa.Reason]string{}
	for _, reason := range display.Reasons {
		p.Data.Reasons[reason] = study.ExplainLoss(reason)
	}
	return p
}

func (p *failuresPage) drawInstance(in *rsa.Instance) {
	node := map[string]int{}
	for n, name := range in.Nodes {
		node[name], p.Nodes = n, append(p.Nodes, pageNode{Name: name})
	}
	for _, l := range in.Links {
		p.Links = append(p.Links, pageLink{Name: failures.LinkName(l), ends: [2]int{node[l.Source], node[l.Target]}})
	}
	p.draw(in.Coordinates)
	p.Stroke = max(p.Radius, 2.5)
}

// rank lists the failures, worst first, and marks each link or node by the first that includes it.
func (p *failuresPage) rank(f study.Failures, rows []wire.Row) {
	slices.SortFunc(rows, study.Worse)
	mostHit, mostLost, marks := 1, 0, len(p.Links)
	for _, r := range rows {
		mostHit, mostLost = max(mostHit, r.Hit), max(mostLost, r.Value)
	}
	if p.OfNodes {
		marks = len(p.Nodes)
	}
	p.Most, p.Marks = number(mostLost), slices.Repeat([]mark{p.markOf(-1, 0)}, marks)
	for rank, r := range rows {
		failure, listed := f.Failure(r.Cell), rank < maxRanked
		included := failure.Elements
		if !p.OfNodes {
			included = nil
			for _, l := range failure.Links {
				included = append(included, int(l))
			}
		}
		for _, n := range included {
			if p.Marks[n].Row < 0 {
				p.Marks[n], listed = p.markOf(len(p.Rows), float64(r.Value)/float64(max(mostLost, 1))), true
			}
		}
		if listed {
			percent := func(traffic int) float64 { return math.Round(1000*float64(traffic)/float64(mostHit)) / 10 }
			p.Rows = append(p.Rows, failureRow{rank + 1, failure.Name, number(r.Hit), number(r.Switched), number(study.Restored(r)), number(r.Value),
				number(r.LowerBound), r.Status, [3]float64{percent(r.Value), percent(study.Restored(r)), percent(r.Switched)}})
			p.Data.Failures = append(p.Data.Failures, scriptFailure{failure.Links, r.Lost})
		}
	}
}

// markOf goes from yellow to dark red with a share of the greatest loss, and is grey for none.
func (p *failuresPage) markOf(row int, loss float64) mark {
	m := mark{row, "#c4ccd6", math.Round(p.Stroke*(3+6*loss)) / 10}
	if loss > 0 {
		m.Colour = fmt.Sprintf("hsl(%.0f 90%% %.0f%%)", 46-46*loss, 60-28*loss)
	}
	return m
}
