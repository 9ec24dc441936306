package report

import (
	"fmt"
	"html/template"
	"math"

	"symfree/internal/cluster/rundir"
	"symfree/internal/study"
)

type studyPage struct {
	Title   string
	Cells   rundir.Cells
	Figures []figure
	Groups  []groupRow
}

type figure struct {
	Name, Title string
	Source      template.URL
}

type groupRow struct {
	study.Group
	ValueText, HText, ShareText, TimeText string
}

func newStudyPage(j *study.Journal) (*studyPage, error) {
	summary := j.Summary()
	page := &studyPage{Title: j.Name(), Cells: j.Cells()}
	for _, f := range summary.Figures() {
		source, err := picture(f.Chart)
		if err != nil {
			return nil, err
		}
		page.Figures = append(page.Figures, figure{f.Name, f.YLabel + " against " + f.XLabel + ": " + f.Title, source})
	}
	for _, g := range summary {
		page.Groups = append(page.Groups, groupRow{g, interval(g.Value, 1), interval(g.H, 100), interval(g.Share, 100), fmt.Sprintf("%.2f", 1000*g.Seconds)})
	}
	return page, nil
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
