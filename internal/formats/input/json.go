package input

import (
	"errors"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"symfree/internal/files/jsonfile"
)

func DecodeJSON(f *File, into any) error {
	err := jsonfile.Lenient([]byte(f.Text), into)
	if fault, ok := errors.AsType[*jsonfile.Error](err); ok {
		return FaultAt(fault.Place, "%s", fault.Cause)
	}
	return err
}

// Present notes that a field is there, without keeping it.
type Present bool

func (p *Present) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	*p = true
	return d.SkipValue()
}

// A Scalar is a JSON string or number as text, since ids come as either. Null is
// "", and a list or an object is its JSON.
type Scalar string

func (s *Scalar) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	value, err := d.ReadValue()
	if err != nil {
		return err
	}
	text := string(value)
	switch value.Kind() {
	case '"':
		err = json.Unmarshal(value, &text)
	case 'n':
		text = ""
	case '0':
		if whole, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(text, ".eE") {
			text = strconv.FormatFloat(whole, 'f', -1, 64) // 1.0 and 1 are one id
		}
	case '[', '{':
		compact := value.Clone()
		err = compact.Compact()
		text = string(compact)
	default:
	}
	*s = Scalar(strings.TrimSpace(text))
	return err
}
