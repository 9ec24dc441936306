package rsa

// The verifier's check of what a result carries and blocks.

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"symfree/internal/phrase/words"
)

// layResult checks all of a result's plan but its overlaps, and returns its blocks.
func (p *Problem) layResult(r *Result) (*layout, error) {
	s, paths := p.newLayout(), make([][]int32, len(p.Demands))
	err := p.eachLeg(r, func(i int, a *Assignment, l *lightpath, links []int32) error {
		paths[i] = links
		s.add(i, Route{Links: links, Slots: l.Slots}, l.FirstSlot, l.Fibres)
		if err := cmp.Or(p.checkPin(i, l, links), p.checkRoute(i, l, links)); err != nil {
			return err
		}
		return cmp.Or(p.checkLabels(r, i, a, l, links), p.checkLowPriority(r, i, links))
	})
	if err != nil {
		return nil, err
	}
	links := func(i int) []int32 { return paths[i] }
	if err := p.checkTies(p.allTies(), links); err != nil {
		return nil, err
	}
	for i, d := range p.Demands {
		if paths[i] == nil && i < p.Free {
			s.add(i, Route{}, 1, nil)
		} else if paths[i] == nil { // the pin of a blocked connection keeps its slots
			s.add(i, d.Routes[0], d.PinnedSlot, p.knownFibres(&d))
		}
	}
	return s, p.checkBlocked(r, p.reasons(links))
}

// knownFibres returns those of a pin, with 0 where a link has several and it names none.
func (p *Problem) knownFibres(d *Demand) []int {
	known := make([]int, len(d.Routes[0].Links))
	for n, l := range d.Routes[0].Links {
		known[n] = max(0, 2-p.g.fibres[l])
	}
	copy(known, d.Fibres)
	return known
}

// eachLeg makes sure that a result holds or blocks each connection once, and passes
// each path of the network that it takes to visit, with its demand and links.
func (p *Problem) eachLeg(r *Result, visit func(demand int, a *Assignment, l *lightpath, links []int32) error) error {
	position, seen := p.positions(), make([]bool, len(p.Instance.Connections))
	find := func(id string) (int, error) {
		n, known := p.ids[id]
		if !known {
			return 0, fmt.Errorf("the plan holds %q, which is no connection of the instance", id)
		}
		if seen[n] {
			return 0, fmt.Errorf("the plan holds connection %q twice", id)
		}
		seen[n] = true
		return n, nil
	}
	for k := range r.Assignments {
		a := &r.Assignments[k]
		n, err := find(a.ID)
		if err != nil {
			return err
		}
		if err := p.visitLegs(n, position[n], a, visit); err != nil {
			return fmt.Errorf("connection %q: %w", a.ID, err)
		}
	}
	for _, b := range r.Blocked {
		n, err := find(b.ID)
		if err != nil {
			return err
		}
		if p.Params.Objective != MinBlocking {
			return fmt.Errorf("the plan blocks connection %q, and only min-blocking may", b.ID)
		}
		if _, lost := p.unserved[n]; !lost && !slices.ContainsFunc(position[n][:], func(i int) bool { return i != absent && i < p.Free }) {
			return fmt.Errorf("the plan blocks connection %q, which is pinned", b.ID)
		}
	}
	if i := slices.Index(seen, false); i >= 0 {
		return fmt.Errorf("the plan lacks connection %q", p.Instance.Connections[i].ID)
	}
	return nil
}

func (p *Problem) visitLegs(connection int, position [2]int, a *Assignment, visit func(int, *Assignment, *lightpath, []int32) error) error {
	c := &p.Instance.Connections[connection]
	switch reason, lost := p.unserved[connection]; {
	case lost:
		return fmt.Errorf("it is carried, though it has no allowed route (%s)", reason)
	case a.Backup == nil && c.Protection != "":
		return errors.New("it is protected, and has no backup")
	case a.Backup != nil && c.Protection == "":
		return errors.New("it has a backup, and the instance asks for none")
	}
	for leg, l := range a.legs() {
		if l == nil {
			continue
		}
		links, err := p.g.walk(c, l.Path)
		if err == nil && (l.FirstSlot < 1 || l.FirstSlot > maxTotalSlots+MaxSlot) {
			err = fmt.Errorf("first_slot is %d; slots count from 1 to %d", l.FirstSlot, maxTotalSlots+MaxSlot)
		}
		if err == nil && l.Fibres != nil {
			err = p.g.checkFibres(links, l.Fibres)
		}
		if err == nil {
			err = visit(position[leg], a, l, links)
		}
		if err != nil && leg == backup {
			return fmt.Errorf("backup: %w", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkPin(i int, l *lightpath, links []int32) error {
	d, fibres := &p.Demands[i], l.Fibres
	if d.PinnedSlot > 0 && (l.FirstSlot != d.PinnedSlot || !slices.Equal(links, d.Routes[0].Links)) {
		return fmt.Errorf("it is pinned to slot %d on %q", d.PinnedSlot, p.g.nodeNames(p.ends(i)[0], d.Routes[0].Links))
	}
	if len(d.Fibres) > 0 && fibres == nil {
		fibres = slices.Repeat([]int{1}, len(links))
	}
	if len(d.Fibres) > 0 && !slices.Equal(fibres, d.Fibres) {
		return fmt.Errorf("it is pinned to the fibres %v", d.Fibres)
	}
	return nil
}

func (p *Problem) checkRoute(i int, l *lightpath, links []int32) error {
	c, d := p.connection(i), &p.Demands[i]
	if err := p.g.refuses(c, d.Backup, links); err != nil {
		return err
	}
	want := 0
	if p.open(i) {
		want = p.Instance.width(p.g, c, links)
	}
	for _, route := range d.Routes {
		if slices.Equal(route.Links, links) && want != l.Slots {
			want = route.Slots
		}
	}
	if want == l.Slots && want > 0 {
		return nil
	}
	switch candidates := len(d.Routes) - p.blockedRoutes(); {
	case want == 0 && p.open(i):
		return errors.New("its path is beyond the modulation table's reach")
	case want == 0 && len(c.Paths) == 0 && p.length(links) == p.length(d.Routes[len(d.Routes)-1].Links):
		return fmt.Errorf("its path is not among its %s, as equally short paths rank by their nodes' names; a plan on other paths needs a higher k, or k_auto",
			words.Count(candidates, "candidate path"))
	case want == 0:
		return fmt.Errorf("its path is not among its %s", words.Count(candidates, "candidate path"))
	}
	return fmt.Errorf("it needs %d slots on this path, not %d", want, l.Slots)
}

// checkLabels checks what an assignment says besides its path and block.
func (p *Problem) checkLabels(r *Result, i int, a *Assignment, l *lightpath, links []int32) error {
	c, level, pinned := p.connection(i), "", i >= p.Free
	if c.Gbps > 0 && l.Modulation != "" {
		level = p.Instance.tableOf(c).level(p.g, links).Name
	}
	km, kmKnown := p.g.km(links)
	switch gsnr, gsnrKnown := p.g.gsnr(links); {
	case a.Gbps != 0 && math.Abs(a.Gbps-c.Gbps) > 1e-9*c.Gbps:
		return fmt.Errorf("gbps is %v, not %v", c.Gbps, a.Gbps)
	case l.Km != nil && !kmKnown:
		return fmt.Errorf("km is %v, but the length of its path is unknown", *l.Km)
	case l.Km != nil && !roundsTo(km, *l.Km, 1):
		return fmt.Errorf("km is %v, not %v", km, *l.Km)
	case l.GSNRdB != nil && !gsnrKnown:
		return fmt.Errorf("gsnr_db is %v, but the GSNR of its path is unknown", *l.GSNRdB)
	case l.GSNRdB != nil && !roundsTo(gsnr, *l.GSNRdB, 1):
		return fmt.Errorf("gsnr_db is %.3f, not %v", gsnr, *l.GSNRdB)
	case l.Modulation != level:
		return fmt.Errorf("modulation is %q, not %q", level, l.Modulation)
	case l.Pinned && !pinned:
		return errors.New("the result calls it pinned, and the instance does not pin it")
	case !l.Pinned && pinned && r.full():
		return errors.New("the instance pins it, and the result does not call it pinned")
	}
	return nil
}

// checkBlocked checks the reasons, and the result's copies of the blocked connections.
func (p *Problem) checkBlocked(r *Result, reason func(connection int) Reason) error {
	if r.BlockedConnections != nil && len(r.BlockedConnections) != len(r.Blocked) {
		return fmt.Errorf("blocked_connections has %d entries, and blocked %d", len(r.BlockedConnections), len(r.Blocked))
	}
	for k, b := range r.Blocked {
		c := &p.Instance.Connections[p.ids[b.ID]]
		if want := reason(p.ids[b.ID]); b.Reason != want {
			return fmt.Errorf("connection %q: the reason that it is blocked is %q, not %q", b.ID, want, b.Reason)
		}
		if r.BlockedConnections != nil && !sameJSON(c, &r.BlockedConnections[k]) {
			return fmt.Errorf("connection %q: blocked_connections differs from the instance", b.ID)
		}
	}
	return nil
}

// sameJSON reports whether two connections are written alike, as an empty list and none are.
func sameJSON(a, b *Connection) bool {
	x, _ := json.Marshal(a) // they are validated, or were read
	y, _ := json.Marshal(b)
	return slices.Equal(x, y)
}
