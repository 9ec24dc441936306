package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/phrase/words"
)

// Which sheet of a workbook holds which part.

// sheetWords are the words in a sheet's name that say what it holds. Nodes are no part,
// but a sheet of them is none of the others.
var sheetWords = map[input.Part]string{
	input.Links:    "link links edge edges fibre fibres fiber fibers span spans topology adjacency distance distances",
	input.Demands:  "demand demands traffic service services request requests",
	input.Pinned:   "pinned pins lit existing",
	input.Reserved: "reserved reservations",
	input.Guards:   "guard guards",
	input.Modes:    "modulation modulations mode modes transponder transponders transceiver transceivers",
	"nodes":        "nodes sites",
}

// claims returns the parts that a sheet's name speaks of. A sheet of prose holds none.
func claims(s *input.Sheet) (parts []input.Part) {
	if !slices.ContainsFunc(s.Rows, func(r input.Row) bool { return filledCells(r.Cells) > 1 }) {
		return nil
	}
	words := nameWords(s)
	for part, telling := range sheetWords {
		if slices.ContainsFunc(strings.Fields(telling), func(word string) bool { return slices.Contains(words, word) }) {
			parts = append(parts, part)
		}
	}
	return parts
}

func nameWords(s *input.Sheet) []string {
	return strings.FieldsFunc(strings.ToLower(s.Name), func(r rune) bool { return !unicode.IsLetter(r) })
}

// current returns the sheets less those that are named as a copy or a former state, unless all are.
func current(tables []*Table) []*Table {
	former := []string{"old", "previous", "prev", "backup", "bak", "copy", "draft", "archive", "obsolete"}
	kept := slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool {
		return slices.ContainsFunc(nameWords(t.sheet), func(word string) bool { return slices.Contains(former, word) })
	})
	if len(kept) == 0 {
		return tables
	}
	return kept
}

// Sheets returns the sheets that may hold a part: the one that --sheet chooses, or
// else those named for it, or else those not named for another. meant says that it is
// one of the first two.
func Sheets(f *input.File, part input.Part) (tables []*Table, meant bool, err error) {
	if err := parseWorkbook(f); err != nil {
		return nil, false, err
	}
	if name := f.Sheet(part); name != "" {
		t, err := Sheet(f, name)
		if t == nil && err == nil {
			err = fmt.Errorf("no sheet %q holds anything; there are %s", name, words.Some(sheetNames(f)))
		}
		return []*Table{t}, true, err
	}
	var named, possible []*Table
	for _, s := range f.Sheets {
		switch parts := claims(s); {
		case s.Hidden || s.ReadFor != "" && s.ReadFor != string(part) && len(f.Sheets) > 1:
		case slices.Equal(parts, []input.Part{part}):
			named = append(named, sheetTable(f, s))
		case parts == nil || slices.Contains(parts, part) || len(f.Sheets) == 1 && part != input.Links: // a flag named the file
			possible = append(possible, sheetTable(f, s))
		}
	}
	if named != nil {
		return current(named), true, nil
	}
	return possible, false, nil
}

// Sheet returns the sheet of a name, in any case, or nil.
func Sheet(f *input.File, name string) (*Table, error) {
	if err := parseWorkbook(f); err != nil {
		return nil, err
	}
	for _, s := range f.Sheets {
		if naming.Fold(s.Name) == naming.Fold(name) {
			return sheetTable(f, s), nil
		}
	}
	return nil, nil
}

func sheetNames(f *input.File) (names []string) {
	for _, s := range f.Sheets {
		names = append(names, s.Name)
	}
	return names
}

func sheetTable(f *input.File, s *input.Sheet) *Table {
	t := newTable(f, 0)
	t.sheet, t.Rows = s, slices.Clone(s.Rows)
	return t
}

// Take records what a table is read for.
func (t *Table) Take(purpose string) {
	if t.sheet != nil {
		t.sheet.ReadFor = purpose
		t.file.Tally(t.sheet.Folded, "hidden row", "read %s too")
		t.file.Tally(t.sheet.Merged, "merged cell", "took %s to hold for all that is covered")
	}
}

// Taken reports whether a table is a sheet that was read already.
func (t *Table) Taken() bool { return t.sheet != nil && t.sheet.ReadFor != "" }

// Lacks returns the fault of a file in which a part was not found. It names the sheet that should hold it.
func Lacks(f *input.File, part input.Part, wanted string) error {
	if f.Workbook == nil {
		return fmt.Errorf("it has no %s (see --column)", wanted)
	}
	tables, meant, err := Sheets(f, part)
	switch {
	case err != nil:
		return err
	case meant:
		t := tables[0]
		first := t.Rows[max(0, slices.IndexFunc(t.Rows, func(r input.Row) bool { return filledCells(r.Cells) > 1 }))]
		return t.Fault(first, "the sheet begins with %s, and has no %s (see --column and --sheet)", words.Some(first.Cells), wanted)
	}
	return fmt.Errorf("no sheet for the %s has a %s; choose among %s with --sheet %[1]s=NAME, or see --column", part, wanted, words.Some(sheetNames(f)))
}
