package input

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// shallow passes on XML tokens, and stops at nesting past the limit.
type shallow struct {
	*xml.Decoder
	depth int
}

func (s *shallow) Token() (xml.Token, error) {
	token, err := s.Decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
		if s.depth > MaxDepth {
			return nil, fmt.Errorf("elements are nested more than %d deep", MaxDepth)
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}

// DecodeXML reads a file into a pointer. Entities that the file defines are not expanded.
func DecodeXML(f *File, into any) error {
	source := xml.NewDecoder(strings.NewReader(f.Text))
	source.Entity = xml.HTMLEntity
	source.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	decoder := xml.NewTokenDecoder(&shallow{Decoder: source})
	err := decoder.Decode(into)
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if _, another := token.(xml.StartElement); another {
			err = errors.New("a second document follows the first")
		}
	}
	line, _ := source.InputPos()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return FaultAt(LinePlace(line), "broken XML: %s", syntax.Msg)
	}
	return FaultAt(LinePlace(line), "not SNDlib, GraphML or Net2Plan as expected: %v", err)
}
