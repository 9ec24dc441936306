package schema

import (
	"errors"
	"io"

	"symfree/internal/files/jsonfile"
)

// ParseInstance reads and validates an instance file. It refuses unknown and
// repeated fields. Faults are of type [InputError].
func ParseInstance(data []byte) (*Instance, error) {
	in := new(Instance)
	if err := parse(data, in, &in.Format, jsonfile.Strict); err != nil {
		return nil, err
	}
	if err := in.Validate(); err != nil {
		return nil, err
	}
	return in, nil
}

// ParseModulation reads and validates a modulation table file.
func ParseModulation(data []byte) (*Modulation, error) {
	table := new(Modulation)
	if err := parse(data, table, &table.Format, jsonfile.Strict); err != nil {
		return nil, err
	}
	if err := table.validate(); err != nil {
		return nil, err
	}
	return table, nil
}

// ParseResult reads a result file, passing over fields that it does not know.
// It does not check the plan; [Verify] does.
func ParseResult(data []byte) (*Result, error) {
	r := new(Result)
	if err := parse(data, r, &r.Format, jsonfile.Lenient); err != nil {
		return nil, err
	}
	if r.Objective == "" {
		return nil, Invalid("objective", "it is missing, so this is not a result")
	}
	return r, nil
}

// parse decodes a file and checks its version, which format points to. The version
// is blamed first: another version's fields are not this one's faults.
func parse[T any](data []byte, into *T, format *int, decode func([]byte, any) error) error {
	err := decode(data, into)
	if err == nil {
		return checkFormat(*format)
	}
	var head struct {
		Format int `json:"format"`
	}
	if headErr := jsonfile.Lenient(data, &head); headErr != nil {
		err = headErr
	} else if err := checkFormat(head.Format); err != nil {
		return err
	}
	if fault, ok := errors.AsType[*jsonfile.Error](err); ok {
		return &InputError{Place: fault.Place, Cause: fault.Cause}
	}
	return err
}

// WriteJSON writes the instance file, one link or connection to a line.
func (in *Instance) WriteJSON(w io.Writer) error { return jsonfile.Write(w, in) }

// WriteJSON writes the result file, one assignment to a line.
func (r *Result) WriteJSON(w io.Writer) error { return jsonfile.Write(w, r) }
