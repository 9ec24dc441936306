package jsonfile

import (
	"io"

	"github.com/go-json-experiment/json"
)

// Write encodes a value with each top-level field on a line of its own, and
// likewise each object of a top-level list.
func Write(w io.Writer, value any) error {
	s := &spacer{out: w}
	if err := json.MarshalWrite(s, value, json.Deterministic(true)); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

// A spacer passes compact JSON on with spaces and line breaks, piece by piece.
type spacer struct {
	out             io.Writer
	text            []byte
	depth           int
	last            byte // outside of quotes
	quoted, escaped bool
	inRows          bool // in a top-level list of objects
}

func (s *spacer) Write(data []byte) (int, error) {
	text := s.text[:0]
	for _, b := range data {
		if s.quoted {
			s.quoted, s.escaped = b != '"' || s.escaped, b == '\\' && !s.escaped
		} else {
			text = append(text, s.before(b)...)
		}
		text = append(text, b)
	}
	s.text = text
	_, err := s.out.Write(text)
	return len(data), err
}

// before takes in a byte that lies outside of quotes, and returns the space that goes before it.
func (s *spacer) before(b byte) (space string) {
	s.inRows = s.inRows || s.depth == 2 && s.last == '[' && b == '{'
	switch breaks := s.last == '{' || s.last == '[' || s.last == ','; {
	case breaks && s.depth == 1:
		space = "\n  "
	case breaks && s.depth == 2 && s.inRows:
		space = "\n    "
	case s.last == ',' || s.last == ':':
		space = " "
	}
	s.last, s.quoted = b, b == '"'
	switch b {
	case '{', '[':
		s.depth++
	case '}', ']':
		s.depth--
		if s.depth == 0 {
			space += "\n"
		} else if s.depth == 1 && s.inRows {
			space, s.inRows = "\n  ", false
		}
	}
	return space
}
