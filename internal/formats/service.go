package formats

// A network in service: pinned connections and reserved slots.

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

func (l *loader) service() error {
	for _, text := range l.Reserve {
		from, to, isRange := strings.Cut(text, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > rsa.MaxSlot {
			return input.FaultAt("--reserve", "%q is not a slot or a range such as 1-8, within 1 to %d", text, rsa.MaxSlot)
		}
		l.in.Reserved = append(l.in.Reserved, rsa.Reservation{First: first, Last: last})
	}
	if l.Reserved != "" {
		if err := l.with(l.Reserved, l.readReserved); err != nil {
			return err
		}
	}
	if l.Pinned != "" {
		return l.with(l.Pinned, l.readPinned)
	}
	return nil
}

func (l *loader) readReserved(f *input.File) error {
	h, err := table.OpenList(f, lists.ReservedColumns, nil)
	if h == nil || err != nil {
		return cmp.Or(err, errors.New("no header such as `first,last` or `first,last,source,target` was found"))
	}
	links := map[rsa.LinkRef]bool{}
	for _, link := range l.in.Links {
		back := rsa.LinkRef{Source: link.Target, Target: link.Source}
		links[rsa.LinkRef{Source: link.Source, Target: link.Target}], links[back] = true, links[back] || !l.in.Directed
	}
	for _, r := range h.Body() {
		first, firstErr := h.Whole(h.Get(r, "first"))
		last, lastErr := h.Whole(h.Get(r, "last"))
		if err := cmp.Or(firstErr, lastErr); err != nil {
			return h.Fault(r, "%v", err)
		}
		if first < 1 || last < first || last > rsa.MaxSlot {
			return h.Fault(r, "slots %d to %d are not a range within 1 to %d", first, last, rsa.MaxSlot)
		}
		reservation := rsa.Reservation{First: first, Last: last}
		if from, to := h.Get(r, "source"), h.Get(r, "target"); from+to != "" {
			source, sourceErr := l.node(from, false)
			target, targetErr := l.node(to, false)
			if err := cmp.Or(sourceErr, targetErr); err != nil {
				return h.Fault(r, "%v", err)
			}
			if reservation.Links = []rsa.LinkRef{{Source: source, Target: target}}; !links[reservation.Links[0]] {
				return h.Fault(r, "the network has no link from %q to %q", source, target)
			}
		}
		l.in.Reserved = append(l.in.Reserved, reservation)
	}
	return nil
}

// readPinned adds the connections of an earlier plan. One with the id and ends of
// a connection already there takes its place.
func (l *loader) readPinned(f *input.File) error {
	pinned, err := l.readPlan(f)
	if err != nil {
		return err
	}
	position, replaced := map[string]int{}, 0
	for i, c := range l.in.Connections {
		position[c.ID] = i
	}
	for _, c := range pinned {
		place := fmt.Sprintf("connection %q", c.ID)
		i, known := position[c.ID]
		switch {
		case c.Pin == nil:
			return input.FaultAt(place, "it needs a path and a first_slot")
		case !known:
			l.in.Connections = append(l.in.Connections, c)
		case l.in.Connections[i].Source != c.Source || l.in.Connections[i].Target != c.Target:
			return input.FaultAt(place, "a demand with this id joins other nodes")
		default:
			l.in.Connections[i], replaced = c, replaced+1
		}
	}
	f.Tally(replaced, "demand", "took the place of %s with the same id")
	return l.in.Validate()
}

// readPlan reads a result, or a table such as a plan in CSV.
func (l *loader) readPlan(f *input.File) ([]rsa.Connection, error) {
	if sniff(f) == "" {
		return l.readDemands(f)
	}
	result, err := rsa.ParseResult([]byte(f.Text))
	if err != nil {
		return nil, err
	}
	var demands []draft.Demand
	for _, a := range result.Assignments {
		d := draft.Demand{Place: fmt.Sprintf("assignment %q", a.ID), ID: a.ID, Slots: a.Slots, Path: a.Path, FirstSlot: a.FirstSlot}
		if len(a.Path) < 2 {
			return nil, input.FaultAt(d.Place, "it has no path")
		}
		d.Source, d.Target = a.Path[0], a.Path[len(a.Path)-1]
		demands = append(demands, d)
	}
	return l.connect(f, demands)
}
