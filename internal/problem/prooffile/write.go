package prooffile

import (
	"fmt"
	"hash/crc32"
	"strconv"
)

// everyone spells All and InUnits.
var everyone = []string{^All: "all", ^InUnits: "units"}

// Append adds the step's line to a text.
func (s *Step) Append(text []byte) []byte {
	text = append(text, s.Kind...)
	if s.Kind == Split {
		d := s.Split
		who, relation := strconv.Itoa(int(d.Connection)), "<="
		if d.Connection < 0 {
			who = everyone[^d.Connection]
		}
		if d.Above {
			relation = ">"
		}
		text = fmt.Appendf(text, " %s %d %d %s %d", who, d.Row, d.Size, relation, d.Limit)
	}
	for _, t := range s.Terms {
		text = strconv.AppendInt(append(text, ' ', byte(t.Kind)), int64(t.Row), 10)
		if t.Kind == Load {
			text = strconv.AppendInt(append(text, '='), t.Weight, 10)
		}
		for _, p := range t.Prices {
			text = strconv.AppendInt(append(text, ','), int64(p.Size), 10)
			text = strconv.AppendInt(append(text, '='), p.Price, 10)
		}
	}
	return append(text, '\n')
}

// Text returns the piece as it stands in a file.
func (p *Piece) Text() []byte {
	numbers := func(text []byte, list []int32) []byte {
		for _, n := range list {
			text = strconv.AppendInt(append(text, ' '), int64(n), 10)
		}
		return append(text, '\n')
	}
	text := fmt.Appendf(make([]byte, 0, 64+24*len(p.Rows)+len(p.Steps)), "piece %d %d\n", p.Tree, p.Claim)
	if len(p.Placed) > 0 {
		text = numbers(append(text, "placed"...), p.Placed)
	}
	if len(p.Watched) > 0 {
		text = numbers(append(text, "watched"...), p.Watched)
	}
	if p.Windowed {
		text = append(text, "windowed\n"...)
	}
	for _, r := range p.Rows {
		text = numbers(fmt.Appendf(text, "row %d %s", r.Number, r.Kind), r.Of)
	}
	text = append(text, p.Steps...)
	return append(text, lastLine(text)...)
}

// lastLine returns the line that ends a piece, given all before it.
func lastLine(text []byte) string { return fmt.Sprintf("end %08x\n", crc32.ChecksumIEEE(text)) }
