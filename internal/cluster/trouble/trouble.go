// Package trouble keeps a fault that is met again and again from flooding a log.
package trouble

import "regexp"

// A Record is the faults since things last went well. The zero value has none.
type Record struct {
	last  string
	kinds map[string]bool
}

// Ports, times and the names of sessions differ between two cases of one fault.
var particulars = regexp.MustCompile(`_INBOX\.[\w.*]+|[A-Z2-7]{26}|\d+`)

// Add records a fault, and reports whether it is the first of its kind.
func (r *Record) Add(fault string) (first bool) {
	if r.kinds == nil {
		r.kinds = map[string]bool{}
	}
	kind := particulars.ReplaceAllString(fault, "")
	first, r.last, r.kinds[kind] = !r.kinds[kind], fault, true
	return first
}

// Last returns the last fault, or "".
func (r *Record) Last() string { return r.last }

// Clear forgets all faults.
func (r *Record) Clear() { *r = Record{} }
