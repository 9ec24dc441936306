package formats

import (
	"cmp"
	"fmt"
	"strings"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

// reserveEverywhere takes one value of --reserve.
func (l *loader) reserveEverywhere(text string) error {
	text = strings.TrimSpace(text)
	a, b, sound := l.options.Origin.OfRange(text)
	block := grid.Cover(a, b)
	if !sound || block.Last < block.First || block.Last > rsa.MaxSlot {
		return input.FaultAt("--reserve", "%q is not a slot or %s, within slots 1 to %d", text, grid.RangeForms, rsa.MaxSlot)
	}
	if block.Widened {
		l.notes = append(l.notes, fmt.Sprintf("--reserve: widened %s to whole slots", text))
	}
	if !l.reserve(block, nil) {
		l.notes = append(l.notes, fmt.Sprintf("--reserve: left out what %s has below slot 1 (see --grid-start)", text))
	}
	return nil
}

// reserve adds as much of a block as lies on the slots, and reports whether that is all of it.
func (l *loader) reserve(block grid.Block, links []rsa.LinkRef) bool {
	if block.Last >= 1 {
		l.in.Reserved = append(l.in.Reserved, rsa.Reservation{First: max(block.First, 1), Last: block.Last, Links: links})
	}
	return block.First >= 1
}

func (l *loader) readReserved(f *input.File) error {
	ranges, err := lists.ReadReserved(f)
	if err != nil {
		return err
	}
	cut := 0
	for _, r := range ranges {
		if r.Last > rsa.MaxSlot {
			return input.FaultAt(r.Place, "slots %d to %d are not a range within 1 to %d", r.First, r.Last, rsa.MaxSlot)
		}
		links, err := l.linksOf(r)
		if err != nil {
			return input.FaultAt(r.Place, "%v", err)
		}
		if !l.reserve(r.Block, links) {
			cut++
		}
	}
	f.Tally(cut, "range", "left out what lies below slot 1 of %s (see --grid-start)")
	return nil
}

// namesNode reports whether a cell is meant as a node, known or not.
func (l *loader) namesNode(cell string) bool { return l.names.Has(cell) || !number.IsBlank(cell) }

// linksOf returns the links on which a range holds, or nil for all.
func (l *loader) linksOf(r lists.Range) (links []rsa.LinkRef, err error) {
	var path []string
	if r.Path != "" {
		path, err = l.names.Path(r.Path, "", "")
	} else if l.namesNode(r.Source) || l.namesNode(r.Target) {
		source, sourceErr := l.names.Find("node", r.Source)
		target, targetErr := l.names.Find("node", r.Target)
		path, err = []string{source, target}, cmp.Or(sourceErr, targetErr)
	}
	for i := 1; i < len(path); i++ {
		links = append(links, rsa.LinkRef{Source: path[i-1], Target: path[i]})
	}
	_, linkErr := l.walk(rsa.Path{Nodes: path})
	return links, cmp.Or(err, linkErr)
}
