// Package input holds a file as its reader gets it, and the notes on what was done to it.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"symfree/internal/files/textfile"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// A File is an input's content, and the notes on what was done to it.
type File struct {
	Text     string
	Workbook []byte  // instead of text, for xlsx
	Sheets   []Sheet // of the workbook, once read
	Decimal  string
	Notes    []string
}

func New(data []byte, encoding, decimal string) (*File, error) {
	f := &File{Decimal: decimal}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		f.Workbook = data
		return f, nil
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old or encrypted Excel file; save it as xlsx or CSV")
	}
	text, guessed, err := textfile.DecodeAs(data, encoding)
	if err != nil {
		return nil, err
	}
	if f.Text = text; f.Trimmed() == "" {
		return nil, errors.New("the file is empty")
	}
	if guessed {
		f.Note("not UTF-8, so read as Windows-1252 (see --encoding)")
	}
	return f, nil
}

func (f *File) Trimmed() string { return strings.TrimSpace(f.Text) }

func (f *File) Note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// Tally notes something that happened n times, if it did. The format's %s is "2 links" or the like.
func (f *File) Tally(n int, noun, format string) {
	if n > 0 {
		f.Note(format, words.Count(n, noun))
	}
}

func FaultAt(place, format string, args ...any) error {
	return &rsa.InputError{Place: place, Cause: fmt.Sprintf(format, args...)}
}

func LinePlace(line int) string { return fmt.Sprint("line ", line) }

// MaxDepth limits the nesting of XML and GML.
const MaxDepth = 100

// A Sheet is one sheet of a workbook.
type Sheet struct {
	Name string
	Rows []Row
	// typed holds the numbers that it stores as text. Its others have a decimal point.
	Typed map[string]bool
}

type Row struct {
	Line  int
	Cells []string // with no empty one last
}

func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}
