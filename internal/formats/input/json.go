package input

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"symfree/internal/files/jsonfile"
)

// DecodeJSON reads a file into a pointer, passing over the fields that it does not have.
// Python's NaN and Infinity, which JSON lacks, are read as null.
func DecodeJSON(f *File, into any) error {
	err := jsonfile.Lenient([]byte(withoutNaN(f.Text)), into)
	if fault, ok := errors.AsType[*jsonfile.Error](err); ok {
		return FaultAt(fault.Place, "%s", fault.Cause)
	}
	return err
}

var stringOrNaN = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

func withoutNaN(text string) string {
	if !strings.Contains(text, "NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	return stringOrNaN.ReplaceAllStringFunc(text, func(token string) string {
		if token[0] == '"' {
			return token
		}
		return "null"
	})
}

// JSONFields returns the top-level fields of a file, up to the one named last. A list has
// none. sound is false for broken JSON.
func JSONFields(f *File, last string) (fields []string, sound bool) {
	if fields, sound = topFields(f.Text, last); !sound {
		return topFields(withoutNaN(f.Text), last)
	}
	return fields, true
}

func topFields(text, last string) (fields []string, sound bool) {
	d := jsontext.NewDecoder(strings.NewReader(text))
	if d.PeekKind() != '{' {
		return nil, d.SkipValue() == nil
	}
	_, err := d.ReadToken()
	for err == nil && d.PeekKind() == '"' {
		var name jsontext.Token
		if name, err = d.ReadToken(); err != nil {
			break
		}
		fields = append(fields, name.String())
		if fields[len(fields)-1] == last {
			return fields, true
		}
		err = d.SkipValue()
	}
	return fields, err == nil && d.PeekKind() == '}'
}

// A Scalar is a JSON string or number as text, since ids come as either. Null is "", and so
// is YANG's empty value [null]. Any other list or an object is its JSON.
type Scalar string

// UnmarshalJSONFrom takes any value.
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
		if string(compact) == "[null]" {
			compact = nil
		}
		text = string(compact)
	default:
	}
	*s = Scalar(strings.TrimSpace(text))
	return err
}
