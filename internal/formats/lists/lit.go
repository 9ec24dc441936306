package lists

// What a plan says of a connection in service beside its path and block: its fibres and its backup.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/table"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// backup begins the roles of a backup's columns, which are otherwise those of the working path.
const backup = "backup_"

// legColumns are those of one path and its block.
func legColumns() []table.Column {
	return append([]table.Column{{Role: "path", Names: "path route"}, {Role: "fibres", Names: "fibres fibers cores"}, {Role: "parallel", Names: "parallel parallellinks"}}, spectrumColumns("", "")...)
}

func backupColumns() []table.Column {
	prefixed := func(names string) (all string) {
		for name := range strings.FieldsSeq(names) {
			all += " backup" + name
		}
		return all
	}
	columns := legColumns()
	for i := range columns {
		c := &columns[i]
		c.Names, c.WithUnit, c.Qualified = prefixed(c.Names+" "+c.Shared), prefixed(c.WithUnit), true
		c.Shared = ""
		if c.Role == "slots" {
			c.WithUnit += " backup"
		}
		c.Role = backup + c.Role
	}
	return columns
}

// readLeg reads the path, block and fibres of a row's working path or backup. A path must
// join the demand's ends, if it has any.
func (s *spectrum) readLeg(r input.Row, d *draft.Demand, names *naming.Index) (leg draft.Leg, err error) {
	block, placed, err := s.block(r)
	if err != nil {
		return leg, err
	}
	leg.Slots = block.Last - block.First + 1
	if placed {
		leg.FirstSlot = block.First
		if block.First < 1 {
			return leg, s.Fault(r, "the block lies below slot 1, which begins at %v THz; lower --grid-start", grid.THz(int(s.file.Origin)))
		}
	}
	turned := false
	if c := s.Cell(r, "path"); !c.Filler() {
		if leg.Path, turned, err = readPath(c.Text, d, names); err != nil {
			return leg, c.Blame(err)
		}
	}
	if c := s.Cell(r, "parallel"); !c.Blank() {
		if leg.Parallel, err = readByLink(c.Text, "parallel link", leg.Path); err != nil {
			return leg, c.Blame(err)
		}
		if turned {
			slices.Reverse(leg.Parallel)
		}
	}
	if c := s.Cell(r, "fibres"); !c.Blank() {
		leg.Fibres, err = readFibres(c.Text, leg)
		if turned {
			slices.Reverse(leg.Fibres)
		}
		return leg, c.Blame(err)
	}
	return leg, nil
}

// readPath also reports whether the cell has the path from the demand's target to its source.
func readPath(text string, d *draft.Demand, names *naming.Index) (path []string, turned bool, err error) {
	source, _ := names.Lookup(d.Source) // an unknown one is told of later
	target, _ := names.Lookup(d.Target)
	if path, err = names.Path(text, source, target); err == nil {
		return path, false, nil
	}
	back, backErr := names.Path(text, target, source)
	if backErr != nil {
		return nil, false, err
	}
	slices.Reverse(back)
	return back, true, nil
}

// readFibres reads a fibre for each link of a pinned path, or one for all.
func readFibres(text string, leg draft.Leg) (fibres []int, err error) {
	if leg.Path == nil || leg.FirstSlot == 0 {
		return nil, errors.New("fibres go with a path and a first_slot")
	}
	return readByLink(text, "fibre", leg.Path)
}

// readByLink reads a number for each link of a path, or one for all.
func readByLink(text, noun string, path []string) (numbers []int, err error) {
	if path == nil {
		return nil, fmt.Errorf("%ss go with a path", noun)
	}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(">|;,", r) }) {
		n, err := strconv.Atoi(word)
		if err != nil || n < 1 || n > rsa.MaxFibres {
			return nil, fmt.Errorf("%.40q is not a list of %ss such as `1 > 2 > 1`, counted from 1", text, noun)
		}
		numbers = append(numbers, n)
	}
	links := len(path) - 1
	if len(numbers) == 1 {
		return slices.Repeat(numbers, links), nil
	}
	if len(numbers) != links {
		return nil, fmt.Errorf("it names %d %ss for a path of %s", len(numbers), noun, words.Count(links, "link"))
	}
	return numbers, nil
}

// readBackup gives a demand the backup that its row pins, if any.
func (s *spectrum) readBackup(r input.Row, d *draft.Demand, names *naming.Index) error {
	leg, err := s.readLeg(r, d, names)
	switch {
	case err != nil || leg.Path == nil && leg.FirstSlot == 0:
		return err
	case leg.Path == nil || leg.FirstSlot == 0 || d.FirstSlot == 0:
		return s.Fault(r, "a pinned backup needs backup_path and backup_first_slot, and a working path that is pinned too")
	}
	d.Backup = &leg
	return nil
}
