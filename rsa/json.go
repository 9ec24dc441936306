package rsa

import (
	"errors"
	"io"

	"symfree/internal/files/jsonfile"
)

// ParseInstance reads and validates an instance file. It refuses unknown and
// repeated fields. Faults are of type [InputError].
func ParseInstance(data []byte) (*Instance, error) {
	in := new(Instance)
	if err := parse(data, in, jsonfile.Strict); err != nil {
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
	if err := parse(data, table, jsonfile.Strict); err != nil {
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
	if err := parse(data, r, jsonfile.Lenient); err != nil {
		return nil, err
	}
	if r.Objective == "" {
		return nil, invalid("objective", "it is missing, so this is not a result")
	}
	return r, nil
}

// parse checks the version first: another version's fields are not this one's faults.
func parse[T any](data []byte, into *T, decode func([]byte, any) error) error {
	var head struct {
		Format int `json:"format"`
	}
	err := jsonfile.Lenient(data, &head)
	if err == nil {
		if err := checkFormat(head.Format); err != nil {
			return err
		}
		err = decode(data, into)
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
