package report

// The table of shared-risk groups, and what the loss of each would cut.

import (
	"fmt"
	"slices"
	"strings"
)

type pageRisk struct {
	Name         string
	Links, Where string // the positions of its links, between spaces, and their names
	Lone         bool   // it lies on one link
	// Of the connections whose working paths it cuts, Saved have a backup that it does not.
	Saved, Lost int

	links []int
}

// addRisks lists the risks, those that would lose the most connections first.
func (p *planPage) addRisks() {
	var risks []*pageRisk
	byName, onLink := map[string]*pageRisk{}, make([][]*pageRisk, len(p.Links))
	for l, link := range p.Links {
		for _, name := range link.risks {
			if byName[name] == nil {
				byName[name] = &pageRisk{Name: name}
				risks = append(risks, byName[name])
			}
			byName[name].links = append(byName[name].links, l)
			onLink[l] = append(onLink[l], byName[name])
		}
	}
	if risks == nil {
		return
	}
	p.countCuts(onLink)
	slices.SortStableFunc(risks, func(a, b *pageRisk) int { return b.Lost - a.Lost })
	p.AllRisks, p.Risks = len(risks), risks[:min(len(risks), maxRows)]
	for _, risk := range p.Risks {
		p.describe(risk)
	}
}

func (p *planPage) countCuts(onLink [][]*pageRisk) {
	exposure := func(b *pageBlock) map[*pageRisk]bool {
		risks := map[*pageRisk]bool{}
		for _, l := range b.links {
			for _, risk := range onLink[l] {
				risks[risk] = true
			}
		}
		return risks
	}
	for i := range p.Blocks {
		b := &p.Blocks[i]
		if b.IsBackup {
			continue
		}
		working := exposure(b)
		backup := working // without one, nothing saves it
		if b.Partner >= 0 {
			backup = exposure(&p.Blocks[b.Partner])
		}
		for risk := range working {
			if backup[risk] {
				risk.Lost++
			} else {
				risk.Saved++
			}
		}
	}
}

func (p *planPage) describe(risk *pageRisk) {
	const mostNamed = 12
	var names []string
	for _, l := range risk.links[:min(len(risk.links), mostNamed)] {
		names = append(names, p.Links[l].Name)
	}
	if more := len(risk.links) - mostNamed; more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	risk.Links, risk.Where = spaced(risk.links), strings.Join(names, ", ")
	ends := p.Links[risk.links[0]].ends
	risk.Lone = !slices.ContainsFunc(risk.links, func(l int) bool { // two arcs are one link
		return p.Links[l].ends != ends && p.Links[l].ends != [2]int{ends[1], ends[0]}
	})
}

// RisksText names a link's risks.
func (l pageLink) RisksText() string { return strings.Join(l.risks, ", ") }
