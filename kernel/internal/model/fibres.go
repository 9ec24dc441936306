package model

import (
	"slices"

	"symfree/internal/fibres"
	"symfree/rsa"
)

func (m *Model) layFibres() {
	links := m.Problem.Instance.Links
	if !slices.ContainsFunc(links, func(l rsa.Link) bool { return l.Fibres > 1 }) {
		return
	}
	for _, link := range links {
		m.Fibres = append(m.Fibres, int32(max(link.Fibres, 1)))
	}
	pins := map[int32][]fibres.Block{}
	for i := m.Free; i < len(m.Routes); i++ {
		r := &m.Routes[i][0]
		for n, fibre := range m.Problem.Demands[i].Fibres {
			if l := r.Links[n]; m.Fibres[l] > 1 {
				pins[l] = append(pins[l], fibres.Block{Start: m.PinStart(i), End: m.PinStart(i) + r.Padded, Fibre: int32(fibre - 1)})
			}
		}
	}
	if len(pins) > 0 {
		m.Named = make([]*fibres.Link, m.Links)
	}
	for l, blocks := range pins {
		m.Named[l] = fibres.NewLink(int(m.Fibres[l]), blocks)
	}
}

// FibresOf returns the fibres of a link.
func (m *Model) FibresOf(link int) int32 {
	if m.Fibres == nil {
		return 1
	}
	return m.Fibres[link]
}

// AmongPins reports whether a block of demand i must be dealt a fibre among pins that name theirs.
func (m *Model) AmongPins(i, link, start int32) bool {
	return m.Named != nil && m.Named[link] != nil && start < m.Named[link].Top() && len(m.Problem.Demands[i].Fibres) == 0
}
