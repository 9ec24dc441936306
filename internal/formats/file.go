package formats

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/files/textfile"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// A file is an input's content, and the notes on what was done to it.
type file struct {
	text     string
	workbook []byte   // instead of text, for xlsx
	sheets   []*table // of the workbook, once read
	decimal  string
	notes    []string
}

func (l *loader) open(name string) (*file, error) {
	data, err := textfile.Read(name)
	if err != nil {
		return nil, err
	}
	return newFile(data, l.Encoding, l.Decimal)
}

func newFile(data []byte, encoding, decimal string) (*file, error) {
	f := &file{decimal: decimal}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		f.workbook = data
		return f, nil
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old or encrypted Excel file; save it as xlsx or CSV")
	}
	text, guessed, err := textfile.DecodeAs(data, encoding)
	if err != nil {
		return nil, err
	}
	if f.text = text; f.trimmed() == "" {
		return nil, errors.New("the file is empty")
	}
	if guessed {
		f.note("not UTF-8, so read as Windows-1252 (see --encoding)")
	}
	return f, nil
}

func (f *file) trimmed() string { return strings.TrimSpace(f.text) }

func (f *file) note(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// tally notes something that happened n times, if it did. The format's %s is "2 links" or the like.
func (f *file) tally(n int, noun, format string) {
	if n > 0 {
		f.note(format, words.Count(n, noun))
	}
}

func faultAt(place, format string, args ...any) error {
	return &rsa.InputError{Place: place, Cause: fmt.Sprintf(format, args...)}
}

func linePlace(line int) string { return fmt.Sprint("line ", line) }

// networkReaders holds a reader for each value of --format. An instance of our own needs no draft.
var networkReaders = map[string]func(*file) (*draft, error){
	"symfree":    func(*file) (*draft, error) { return nil, errors.New("this is an instance of symfree") },
	"sndlib-xml": readSNDlibXML,
	"sndlib":     readSNDlib,
	"graphml":    readGraphML,
	"gml":        readGML,
	"node-link":  readNodeLink,
	"gnpy":       readGNPy,
	"edge-list":  readEdgeList,
	"rwa":        readRWA,
	"csv":        readLinkTable,
	"tsv":        readLinkTable,
	"xlsx":       readLinkTable,
}

// Names returns the values of --format.
func Names() []string { return slices.Sorted(maps.Keys(networkReaders)) }

var (
	// JSON under a comment is broken, and its own reader says so best.
	jsonStart   = regexp.MustCompile(`^((//|#|\x60).*\n\s*)*(\{|\[\s*[\[{"\]])`)
	gmlStart    = regexp.MustCompile(`(?m)^\s*graph\s*\[`)
	sndlibStart = regexp.MustCompile(`(?m)^\s*(\?SNDlib|(NODES|LINKS|DEMANDS)\s*\()`)
)

// sniff returns the format of a file that is no table or list, or "".
func sniff(f *file) string {
	text := f.trimmed()
	head := text[:min(len(text), 64<<10)]
	switch {
	case jsonStart.MatchString(head):
		return sniffJSON(f)
	case strings.HasPrefix(head, "<") && strings.Contains(head, "<graphml"):
		return "graphml"
	case strings.HasPrefix(head, "<"):
		return "sndlib-xml"
	case sndlibStart.MatchString(head):
		return "sndlib"
	case gmlStart.MatchString(head):
		return "gml"
	}
	return ""
}

func (l *loader) detect(f *file) string {
	if format := sniff(f); format != "" {
		return format
	}
	if f.workbook != nil || hasHeader(f, linkColumns) {
		return "csv"
	}
	// Nothing in a min-RWA network says that its links are arcs, but its name or its demands do.
	if list, err := splitList(f); err == nil && list.counted && !list.lengths {
		if strings.EqualFold(filepath.Ext(l.Input), ".net") {
			return "rwa"
		}
		if isRegular(l.Demands) {
			if demands, err := l.open(l.Demands); err == nil && isTraffic(demands) {
				return "rwa"
			}
		}
	}
	return "edge-list"
}

// isRegular reports whether a file can be read twice, as a pipe cannot.
func isRegular(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}
