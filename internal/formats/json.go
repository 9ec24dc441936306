package formats

import (
	"errors"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"symfree/internal/files/jsonfile"
)

func decodeJSON(f *file, into any) error {
	err := jsonfile.Lenient([]byte(f.text), into)
	if fault, ok := errors.AsType[*jsonfile.Error](err); ok {
		return faultAt(fault.Place, "%s", fault.Cause)
	}
	return err
}

// present notes that a field is there, without keeping it.
type present bool

func (p *present) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	*p = true
	return d.SkipValue()
}

// sniffJSON tells the kinds of JSON by their top-level fields. Broken JSON counts
// as our own, whose reader says where it breaks.
func sniffJSON(f *file) string {
	var has struct {
		Format      present `json:"format"`
		Connections present `json:"connections"`
		Elements    present `json:"elements"`
		Requests    present `json:"path-request"`
		Links       present `json:"links"`
		Edges       present `json:"edges"`
	}
	switch err := decodeJSON(f, &has); {
	case err != nil || bool(has.Format):
		return "symfree"
	case bool(has.Elements || has.Requests):
		return "gnpy"
	case bool(!has.Connections && (has.Links || has.Edges)):
		return "node-link"
	}
	return "symfree"
}

// A scalar is a JSON string or number as text, since ids come as either. Null is
// "", and a list or an object is its JSON.
type scalar string

func (s *scalar) UnmarshalJSONFrom(d *jsontext.Decoder) error {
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
	*s = scalar(strings.TrimSpace(text))
	return err
}
