package formats

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

var (
	slotRange      = regexp.MustCompile(`^(\d+)(?:\s*[-–]\s*(\d+))?$`)
	frequencyRange = regexp.MustCompile(`(?i)^([\d.]+\s*(?:[tg]hz)?)\s*[-–]\s*([\d.]+\s*[tg]hz)$`)
	gridBlock      = regexp.MustCompile(`(?i)^n\s*=?\s*([-+]?\d{1,6})[\s:/]*m\s*=?\s*([1-9]\d{0,5})$`)
)

// reserveEverywhere takes one value of --reserve: slots, frequencies, or N and M.
func (l *loader) reserveEverywhere(text string) error {
	var block grid.Block
	sound, text := true, strings.TrimSpace(text)
	whole := func(digits string) int {
		n, err := strconv.Atoi(digits)
		sound = sound && err == nil
		return n
	}
	position := func(frequency string) float64 {
		at, err := l.options.Origin.OfFrequency(strings.TrimSpace(frequency))
		sound = sound && err == nil
		return at
	}
	if match := slotRange.FindStringSubmatch(text); match != nil {
		block = grid.Block{First: whole(match[1]), Last: whole(cmp.Or(match[2], match[1]))}
		sound = sound && block.First > 0
	} else if match := frequencyRange.FindStringSubmatch(text); match != nil {
		block = grid.Cover(position(match[1]), position(match[2]))
	} else if match := gridBlock.FindStringSubmatch(text); match != nil {
		block = grid.Around(l.options.Origin.OfN(whole(match[1])), float64(whole(match[2])))
	} else {
		sound = false
	}
	if !sound || block.Last < block.First || block.Last > rsa.MaxSlot {
		return input.FaultAt("--reserve", "%q is not a slot or a range such as 1-8, 191.3-191.4THz or n=-280:m=8, within slots 1 to %d", text, rsa.MaxSlot)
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
	_, linkErr := l.walk(path)
	return links, cmp.Or(err, linkErr)
}
