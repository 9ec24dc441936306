// Package input holds a file as its reader gets it, what the user says that it
// means, and the notes on what was done to it.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/files/textfile"
	"symfree/internal/formats/naming"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// MaxDepth limits the nesting of XML and GML.
const MaxDepth = 100

// A File is an input's content, and the notes on what was done to it.
type File struct {
	*Options
	Text     string
	Workbook []byte   // instead of text, for xlsx
	Sheets   []*Sheet // of the workbook, once read
	// Fillers are the cells, such as "TBD", that were taken for empty where a name should be.
	Fillers naming.Fillers

	// Warnings are notes that may well mean a wrong plan. Each gets a line of its own.
	Warnings []string

	notes []string
}

// A Sheet is one sheet of a workbook.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   []Row
	// Typed holds the numbers that it stores as text. Its others have a decimal point.
	Typed map[string]bool
	// Grouped holds the line and position of the whole numbers that it shows with marks between thousands.
	Grouped map[[2]int]bool
	// Folded counts the rows that are hidden or filtered out.
	Folded int
	// Merged counts the merged cells whose value was given to others.
	Merged int
	// ReadFor says what was taken from it, if anything.
	ReadFor string
}

// A Row is a line of text or a row of a sheet.
type Row struct {
	Line  int
	Cells []string // with no empty one last
}

// Cell returns "" for a cell that the row does not have.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// New decodes a file. It refuses, by name, the kinds that have no reader.
func New(data []byte, options *Options) (*File, error) {
	f := &File{Options: options}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		f.Workbook = data
		return f, foreignZip(data)
	}
	if err := foreignBinary(data); err != nil {
		return nil, err
	}
	text, guessed, err := textfile.DecodeAs(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	f.Text = text
	if f.Head() == "" {
		return nil, errors.New("the file is empty")
	}
	if guessed {
		f.Note("not UTF-8, so read as Windows-1252 (see --encoding)")
	}
	return f, foreignText(f.Head())
}

// Head returns as much of the text as its format is told by, without white space before it.
func (f *File) Head() string {
	text := strings.TrimSpace(f.Text)
	return text[:min(len(text), 64<<10)]
}

// Note says what a reader guessed, changed or left out. A repeated note is kept once.
func (f *File) Note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
}

// Warn adds a warning. A repeated one is kept once.
func (f *File) Warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(f.Warnings, warning) {
		f.Warnings = append(f.Warnings, warning)
	}
}

// Tally notes something that happened n times, if it did. The format's %s is "2 links" or the like.
func (f *File) Tally(n int, noun, format string) {
	if n > 0 {
		f.Note(format, words.Count(n, noun))
	}
}

// List notes the names, if there are any. The format's %s is the first few of them.
func (f *File) List(names []string, format string) {
	if len(names) > 0 {
		f.Note(format, words.Some(names))
	}
}

// Notes returns all the notes, after one on the sheets where there was a choice.
func (f *File) Notes() []string {
	var read, others []string
	for _, s := range f.Sheets {
		if s.ReadFor == "" {
			others = append(others, s.Name)
		} else {
			read = append(read, fmt.Sprintf("%q for the %s", s.Name, s.ReadFor))
		}
	}
	var notes []string
	if len(f.Sheets) > 1 {
		notes = append(notes, "read the sheet "+strings.Join(read, ", "))
	}
	if len(others) > 0 {
		notes = append(notes, fmt.Sprintf("passed over the sheets %s (see --sheet)", words.Some(others)))
	}
	f.List(f.Fillers, "took %s for no name")
	return append(notes, f.notes...)
}

// FaultAt returns a fault at a place in a file. The loader adds the file's name.
func FaultAt(place, format string, args ...any) error {
	return &rsa.InputError{Place: place, Cause: fmt.Sprintf(format, args...)}
}

// LinePlace names a line of text.
func LinePlace(line int) string { return "line " + strconv.Itoa(line) }
