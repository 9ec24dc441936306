package formats

// Earlier plans, as results or tables: to pin, or to start a search from.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// readPlan reads the carried connections of a result, or of a table such as a plan in CSV.
func (l *loader) readPlan(f *input.File) (*draft.Traffic, error) {
	const passedOver = "passed over %s that it does not carry"
	if format, err := sniff(f); format == "" && err == nil {
		traffic, err := lists.ReadDemands(f, input.Pinned, l.names)
		if err != nil {
			return nil, err
		}
		all := len(traffic.Demands)
		traffic.Demands = slices.DeleteFunc(traffic.Demands, func(d draft.Demand) bool { return d.Blocked != "" })
		f.Tally(all-len(traffic.Demands), "blocked connection", passedOver)
		return traffic, applyUnit(f, traffic, "", false)
	} else if format != native {
		return nil, errors.New("this is neither a table of pinned connections nor a result of symfree")
	}
	result, err := rsa.ParseResult([]byte(f.Text))
	if err != nil {
		return nil, err
	}
	l.noteChanges(f, result.Network)
	lit := blockedPins(result)
	f.Tally(len(result.Blocked)-len(lit), "blocked connection", passedOver)
	f.Tally(len(lit)+len(result.MissingBackups), "pinned connection", "kept %s without the backup that it found no room for")
	traffic := new(draft.Traffic)
	for _, a := range slices.Concat(result.Assignments, lit) {
		d := draft.Demand{Place: fmt.Sprintf("assignment %q", a.ID), ID: a.ID, Gbps: a.Gbps, Regenerators: len(a.Regenerators)}
		if d.Leg, err = l.legOf(Legs(a)[0]); err != nil {
			return nil, input.FaultAt(d.Place, "%v", err)
		}
		if a.Backup != nil {
			backup, err := l.legOf(*a.Backup)
			d.Backup, d.Regenerators = &backup, max(d.Regenerators, len(a.Backup.Regenerators))
			if err != nil {
				return nil, input.FaultAt(d.Place, "backup: %v", err)
			}
		}
		d.Source, d.Target = d.Path[0], d.Path[len(d.Path)-1]
		traffic.Demands = append(traffic.Demands, d)
	}
	return traffic, nil
}

// blockedPins returns the connections that are lit although a result lists them as blocked, as releases up to 99659fd do for want of a backup.
func blockedPins(r *rsa.Result) (lit []rsa.Assignment) {
	for _, c := range r.BlockedConnections {
		if c.Pin == nil || len(c.Pin.Path) == 0 || r.Network == nil {
			continue
		}
		alone := *r.Network
		c.Protection, c.Pin = "", &rsa.Pin{Path: c.Pin.Path, FirstSlot: c.Pin.FirstSlot, Fibres: c.Pin.Fibres}
		alone.Connections = []rsa.Connection{c}
		a := rsa.Assignment{ID: c.ID, Gbps: c.Gbps, Path: c.Pin.Path, FirstSlot: c.Pin.FirstSlot, Fibres: c.Pin.Fibres}
		if p, err := rsa.NewProblem(&alone, rsa.Params{K: 1}); err == nil { // else it lacks its slots, which is told of
			a.Slots = p.Demands[0].Routes[0].Slots
		}
		lit = append(lit, a)
	}
	return lit
}

func (l *loader) legOf(b rsa.Backup) (draft.Leg, error) {
	leg := draft.Leg{FirstSlot: b.FirstSlot, Slots: b.Slots, Fibres: b.Fibres, Parallel: b.Parallel}
	if len(b.Path) < 2 || b.FirstSlot < 1 || b.Slots < 1 {
		return leg, errors.New("it lacks its path, first_slot or slots")
	}
	for _, name := range b.Path {
		node, err := l.names.Find("node", name)
		if err != nil {
			return leg, fmt.Errorf("path: %w", err)
		}
		leg.Path = append(leg.Path, node)
	}
	return leg, nil
}

// noteChanges tells of the settings of an earlier plan that this run does not have.
func (l *loader) noteChanges(f *input.File, was *rsa.Instance) {
	if was == nil {
		return
	}
	if was.Directed != l.in.Directed {
		f.Note("only one of the plan's network and this one is directed")
	}
	if l.Guard == nil && was.Guard.Default > l.in.Guard.Default {
		f.Note("did not take over its guard band of %d (see --guard)", was.Guard.Default)
	}
	if l.in.RegeneratorSites == nil {
		f.Tally(len(was.RegeneratorSites), "regenerator site", "did not take over its %s (see --regenerator-sites)")
	}
	if len(l.in.Reserved) == 0 {
		f.Tally(len(was.Reserved), "reserved range", "did not take over its %s (see --reserved)")
	}
}

// ReadStart reads a plan to start a search from: a result, or a plan in CSV whose slot 1 begins
// at the N of origin. instance is called only for the latter, whose paths need the nodes' names.
func ReadStart(name string, origin int, instance func() (*rsa.Instance, error)) (r *rsa.Result, err error) {
	l := &loader{options: input.Options{Origin: grid.Origin(origin)}}
	err = l.with(name, func(f *input.File) error {
		if strings.HasPrefix(f.Head(), "{") {
			r, err = rsa.ParseResult([]byte(f.Text))
			return err
		}
		in, err := instance()
		if err != nil {
			return err
		}
		traffic, err := lists.ReadDemands(f, input.Pinned, naming.NewIndex(in.Nodes))
		if err == nil {
			r, err = resultOf(traffic.Demands)
		}
		return err
	})
	return r, err
}

// resultOf returns a result that holds a table's plan and nothing else.
func resultOf(rows []draft.Demand) (*rsa.Result, error) {
	r := &rsa.Result{Format: rsa.Format, Objective: rsa.MinMax, Status: rsa.Stopped}
	for _, d := range rows {
		if d.Blocked != "" {
			r.Objective, r.Blocked = rsa.MinBlocking, append(r.Blocked, rsa.Blocked{ID: d.ID, Reason: d.Blocked})
			continue
		}
		if d.ID == "" || d.Path == nil || d.FirstSlot == 0 || d.Slots == 0 || cmp.Or(d.Backup, &d.Leg).Slots == 0 {
			return nil, input.FaultAt(d.Place, "a plan to start from needs the id, path, first_slot and slots of each connection")
		}
		a := rsa.Assignment{ID: d.ID, Path: d.Path, FirstSlot: d.FirstSlot, Slots: d.Slots, Fibres: d.Fibres, Parallel: d.Parallel}
		if b := d.Backup; b != nil {
			a.Backup = &rsa.Backup{Path: b.Path, FirstSlot: b.FirstSlot, Slots: b.Slots, Fibres: b.Fibres, Parallel: b.Parallel}
		}
		r.Assignments = append(r.Assignments, a)
	}
	return r, nil
}
