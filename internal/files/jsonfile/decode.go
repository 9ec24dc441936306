// Package jsonfile reads JSON with errors that name the line and the field, and
// writes JSON that people can read and diff.
package jsonfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// An Error is a fault at a place in a JSON text.
type Error struct{ Place, Cause string }

func (e *Error) Error() string { return e.Place + ": " + e.Cause }

// Strict decodes data into a pointer and refuses fields that it does not have.
func Strict(data []byte, into any) error { return decode(data, into, true) }

// Lenient decodes data into a pointer and passes over fields that it does not have.
func Lenient(data []byte, into any) error { return decode(data, into, false) }

// wholeNumbers takes 3.0 for 3, as Python and spreadsheets write it.
var wholeNumbers = json.WithUnmarshalers(json.UnmarshalFromFunc(func(d *jsontext.Decoder, into *int) error {
	if d.PeekKind() != '0' {
		return errors.ErrUnsupported
	}
	text, err := d.ReadValue()
	if err != nil {
		return err
	}
	f, err := strconv.ParseFloat(string(text), 64)
	if err != nil || f != math.Trunc(f) || math.Abs(f) > 1<<53 {
		return &json.SemanticError{JSONValue: text.Clone(), GoType: reflect.TypeFor[int]()}
	}
	*into = int(f)
	return nil
}))

func decode(data []byte, into any, strict bool) error {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	err := json.Unmarshal(data, into, json.RejectUnknownMembers(strict), wholeNumbers)
	if err == nil {
		return nil
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		cause := fmt.Sprint("broken JSON: ", syntax.Err)
		switch {
		case errors.Is(err, jsontext.ErrDuplicateName):
			cause = fmt.Sprintf("the field %q is repeated", syntax.JSONPointer.LastToken())
		case errors.Is(err, io.ErrUnexpectedEOF):
			cause = "broken JSON: the text ends too early"
		}
		return &Error{place(data, syntax.ByteOffset, syntax.JSONPointer), cause}
	}
	if semantic, ok := errors.AsType[*json.SemanticError](err); ok {
		return &Error{place(data, semantic.ByteOffset, semantic.JSONPointer), explain(semantic)}
	}
	return &Error{"JSON", err.Error()}
}

func place(data []byte, offset int64, pointer jsontext.Pointer) string {
	before := data[:min(int(offset), len(data))]
	where := fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, len(before)-bytes.LastIndexByte(before, '\n'))
	if pointer != "" {
		where += fmt.Sprintf(" (%.100s)", pointer)
	}
	return where
}

func explain(e *json.SemanticError) string {
	if errors.Is(e, json.ErrUnknownName) {
		return fmt.Sprintf("unknown field %q", e.JSONPointer.LastToken())
	}
	if e.GoType == nil {
		return e.Error()
	}
	var want string
	switch e.GoType.Kind() {
	case reflect.String:
		want = "text in quotes"
	case reflect.Bool:
		want = "true or false"
	case reflect.Slice:
		want = "a list"
	case reflect.Struct, reflect.Map:
		want = "an object"
	case reflect.Float64:
		want = "a finite number"
	default:
		want = "a whole number"
	}
	if len(e.JSONValue) > 0 {
		return fmt.Sprintf("expected %s, not %.40s", want, e.JSONValue)
	}
	if e.JSONKind == '"' {
		return "expected " + want + ", not text in quotes"
	}
	return "expected " + want
}
