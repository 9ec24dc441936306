package report

// The spectrum picture. Its units are slots across and fibres down.

import (
	"fmt"
	"math"
	"strings"

	"symfree/internal/files/csvout"
	"symfree/internal/formats"
	"symfree/rsa"
)

// A pageLane is one row of the picture: one fibre of a link.
type pageLane struct {
	Name string
	Load int
}

// A pageBlock is the working path of a connection, or its backup.
type pageBlock struct {
	rsa.Backup
	ID               string
	IsBackup         bool
	Partner          int // the position of the connection's other block, or −1
	LastSlot         int
	Shape, Colour    string
	Links, Lanes     string // their positions, between spaces
	Via, FibresText  string
	KmText, GbpsText string
	GSNRText         string
	RegeneratorsText string

	links []int
}

type tick struct {
	Slot    int
	Percent float64
}

func sound(leg rsa.Backup) bool {
	for _, fibre := range leg.Fibres {
		if fibre < 1 || fibre > rsa.MaxFibres || len(leg.Fibres) != len(leg.Path)-1 {
			return false
		}
	}
	return len(leg.Path) >= 2 && leg.FirstSlot >= 1 && leg.FirstSlot <= math.MaxInt32 && leg.Slots >= 1 && leg.Slots <= rsa.MaxWidth
}

// fibre returns the fibre of a block on one of its links, counted from 1.
func (b *pageBlock) fibre(hop int) int {
	if len(b.Fibres) == 0 {
		return 1
	}
	return b.Fibres[hop]
}

// addBlocks adds the i-th assignment and its backup, in one colour.
func (p *planPage) addBlocks(i int, a rsa.Assignment) error {
	const goldenAngle = 137.508 // keeps neighbouring hues far apart
	for n, leg := range formats.Legs(a) {
		if !sound(leg) {
			return &rsa.InputError{Place: fmt.Sprintf("assignment %q", a.ID), Cause: "its path, first_slot, slots or fibres is out of range"}
		}
		b := pageBlock{Backup: leg, ID: a.ID, IsBackup: n > 0, Partner: -1, LastSlot: leg.FirstSlot + leg.Slots - 1,
			Via: strings.Join(leg.Path, " › "), FibresText: strings.ReplaceAll(spaced(leg.Fibres), " ", " › "),
			RegeneratorsText: strings.Join(leg.Regenerators, " › "),
			KmText:           known(leg.Km), GSNRText: known(leg.GSNRdB), GbpsText: rate(a.Gbps),
			Colour: fmt.Sprintf("hsl(%.0f 58%% %d%%)", math.Mod(float64(i)*goldenAngle, 360), 56+7*(i%3))}
		if a.Backup != nil {
			b.Partner, p.Protected = len(p.Blocks)+1-2*n, true
		}
		for hop := range leg.Path[1:] {
			parallel := 0
			if hop < len(leg.Parallel) {
				parallel = leg.Parallel[hop]
			}
			l := p.linkOf(leg.Path[hop], leg.Path[hop+1], parallel)
			if number := p.Links[l].parallel; number > 0 {
				b.Via += fmt.Sprintf(", #%d after %s", number, leg.Path[hop])
			}
			p.Links[l].Load, p.Links[l].lanes = p.Links[l].Load+leg.Slots, max(p.Links[l].lanes, b.fibre(hop))
			b.links = append(b.links, l)
		}
		p.Blocks, p.Slots = append(p.Blocks, b), max(p.Slots, b.LastSlot)
		p.HasRegenerators = p.HasRegenerators || leg.Regenerators != nil
		p.HasFibres, p.HasGSNR = p.HasFibres || b.FibresText != "", p.HasGSNR || b.GSNRText != ""
	}
	return nil
}

func spaced(numbers []int) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

func known(value *float64) string {
	if value == nil {
		return ""
	}
	return csvout.Float(*value, 1)
}

func rate(gbps float64) string {
	if gbps <= 0 {
		return ""
	}
	return csvout.Float(gbps, 3)
}

// rectangle is a block on one row.
func rectangle(lane, first, slots int) string {
	return fmt.Sprintf("M%d %d.08h%dv.84h-%[3]dz", first-1, lane, slots)
}

// drawSpectrum gives each link a row for each fibre up to the last in use, and draws on them.
func (p *planPage) drawSpectrum(reserved []rsa.Reservation) {
	for _, r := range reserved {
		for _, ref := range r.Links {
			p.linksOf(ref)
		}
	}
	for i := range p.Links {
		l := &p.Links[i]
		l.firstLane = len(p.Lanes)
		for fibre := range l.lanes {
			lane := pageLane{Name: l.Name}
			if all := max(l.fibres, l.lanes); all > 1 {
				lane.Name += fmt.Sprintf(" · %d/%d", fibre+1, all)
			}
			p.Lanes = append(p.Lanes, lane)
		}
	}
	for i := range p.Blocks {
		p.drawBlock(&p.Blocks[i])
	}
	p.drawReserved(reserved)
	p.addTicks()
}

func (p *planPage) drawBlock(b *pageBlock) {
	var shape strings.Builder
	lanes := make([]int, len(b.links))
	for hop, l := range b.links {
		lanes[hop] = p.Links[l].firstLane + b.fibre(hop) - 1
		p.Lanes[lanes[hop]].Load += b.Slots
		shape.WriteString(rectangle(lanes[hop], b.FirstSlot, b.Slots))
	}
	b.Shape, b.Links, b.Lanes = shape.String(), spaced(b.links), spaced(lanes)
}

func (p *planPage) drawReserved(reserved []rsa.Reservation) {
	var shape strings.Builder
	for _, r := range reserved {
		slots := min(r.Last, p.Slots) - r.First + 1
		if r.First < 1 || slots < 1 {
			continue
		}
		if len(r.Links) == 0 {
			fmt.Fprintf(&shape, "M%d 0h%dv%dh-%[2]dz", r.First-1, slots, len(p.Lanes))
		}
		for _, ref := range r.Links {
			for _, l := range p.linksOf(ref) {
				for fibre := range p.Links[l].lanes {
					shape.WriteString(rectangle(p.Links[l].firstLane+fibre, r.First, slots))
				}
			}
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
