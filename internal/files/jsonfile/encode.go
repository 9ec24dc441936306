package jsonfile

import (
	"bufio"
	"io"

	"github.com/go-json-experiment/json"
)

// Write encodes a value with each top-level field on a line of its own, and
// likewise each object of a top-level list.
func Write(w io.Writer, value any) error {
	data, err := json.Marshal(value, json.Deterministic(true))
	if err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriter(w)
	text := func(s string) { _, _ = out.WriteString(s) }
	depth, quoted, escaped, inRows := 0, false, false, false
	for i, b := range data {
		if quoted || b == '"' {
			quoted, escaped = quoted != (b == '"' && !escaped), quoted && !escaped && b == '\\'
			_ = out.WriteByte(b)
			continue
		}
		if b == '}' || b == ']' {
			if depth--; depth == 0 {
				text("\n")
			} else if depth == 1 && inRows {
				text("\n  ")
				inRows = false
			}
		}
		_ = out.WriteByte(b)
		opens := b == '{' || b == '['
		if opens {
			depth++
			inRows = inRows || depth == 2 && b == '[' && data[i+1] == '{'
		}
		switch breaks := opens || b == ','; {
		case breaks && depth == 1:
			text("\n  ")
		case breaks && depth == 2 && inRows:
			text("\n    ")
		case b == ',' || b == ':':
			text(" ")
		}
	}
	text("\n")
	return out.Flush()
}
