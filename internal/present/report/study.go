package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"symfree/internal/cluster/rundir"
	"symfree/internal/present/display"
	"symfree/internal/study"
	"symfree/rsa"
)

type studyPage struct {
	Title    string
	Cells    rundir.Cells
	Figures  []figure
	Groups   []groupRow
	Axes     []study.Axis // of planning, which every group has
	Blocks   bool
	Headroom []study.Headroom
}

type figure struct {
	Name, Title string
	Source      template.URL
}

type groupRow struct {
	study.Group
	ValueText, HText, ShareText, TimeText string
	CarriedText, BlockedText              string
}

func newStudyPage(grid *study.Grid, j *study.Journal) (*studyPage, error) {
	summary := grid.Summary(j.Rows())
	page := &studyPage{Title: grid.Name, Cells: j.Cells(), Headroom: grid.Headroom(j.Rows())}
	figures := summary.Figures()
	later := func(f study.Figure) int { return 1 - min(strings.Count(f.Name, "-by-growth"), 1) }
	slices.SortStableFunc(figures, func(a, b study.Figure) int { return later(a) - later(b) }) // growth goes with the headroom above it
	for _, f := range figures {
		source, err := picture(f.Chart)
		if err != nil {
			return nil, err
		}
		page.Figures = append(page.Figures, figure{f.Name, f.YLabel + " against " + f.XLabel + ": " + f.Title, source})
	}
	for _, g := range summary {
		page.Groups = append(page.Groups, groupRow{g, interval(g.Value, 1), interval(g.H, 100), interval(g.Share, 100), fmt.Sprintf("%.2f", 1000*g.Seconds),
			interval(g.Carried, 100), blockedText(g)})
		page.Axes, page.Blocks = g.Axes(), page.Blocks || g.Objective == rsa.MinBlocking
	}
	return page, nil
}

// blockedText lists the mean number of blocked connections for each reason that has any.
func blockedText(g study.Group) string {
	var counts []string
	for i, mean := range g.Blocked {
		if mean > 0 {
			counts = append(counts, fmt.Sprintf("%.1f %s", mean, display.Reasons[i]))
		}
	}
	return strings.Join(counts, ", ")
}

func interval(e study.Estimate, scale float64) string {
	switch {
	case math.IsNaN(e.Mean):
		return ""
	case math.IsNaN(e.Margin):
		return fmt.Sprintf("%.1f", scale*e.Mean)
	}
	return fmt.Sprintf("%.1f ± %.1f", scale*e.Mean, scale*e.Margin)
}
