package schema

import (
	"fmt"
	"strings"
)

// An InputError is a fault in what the user supplied.
type InputError struct {
	File  string // empty when the input came from no file
	Place string // a line, a field or a name; empty for the whole input
	Cause string
}

func (e *InputError) Error() string {
	var parts []string
	for _, part := range []string{e.File, e.Place, e.Cause} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ": ")
}

// Invalid returns the fault of one place of the input.
func Invalid(place, format string, args ...any) *InputError {
	return &InputError{Place: place, Cause: fmt.Sprintf(format, args...)}
}

// Fault returns the fault of a connection.
func Fault(c *Connection, err error) *InputError {
	return Invalid(fmt.Sprintf("connection %q", c.ID), "%v", err)
}
