package prooffile

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
)

var sampleSteps = []Step{
	{Kind: Narrow, Terms: []Term{{Kind: Load, Row: 1, Weight: 7}}},
	{Kind: Split, Split: Decision{Connection: All, Row: 1, Size: 14, Limit: 2}},
	{Kind: Leaf, Terms: []Term{{Kind: Knapsack, Row: 1, Prices: []Price{{6, 3}, {14, -11}}}}},
	{Kind: Split, Split: Decision{Connection: 4, Row: 2, Size: 6, Above: true}},
	{Kind: Open},
	{Kind: Leaf},
}

func sample() *Piece {
	p := &Piece{Tree: 3, Claim: 56, Placed: []int32{4}, Watched: []int32{0, 2}, Windowed: true, Rows: []Row{{1, Link, []int32{0}}, {2, OddSet, []int32{0, 1, 2}}}, Line: 8}
	for _, step := range sampleSteps {
		p.Steps = step.Append(p.Steps)
	}
	return p
}

func TestAPieceIsReadAsWrittenAlsoOnceWindowsHasSavedIt(t *testing.T) {
	file := Header + string(sample().Text())
	for _, text := range []string{file, strings.ReplaceAll(file, "\n", "\r\n"), "\ufeff" + file, file + "\n\n", strings.TrimSpace(file)} {
		var pieces []*Piece
		for p, err := range Pieces(strings.NewReader(text)) {
			if err != nil {
				t.Fatalf("%q: %v", text, err)
			}
			pieces = append(pieces, p)
		}
		if len(pieces) != 1 || !reflect.DeepEqual(pieces[0], sample()) {
			t.Errorf("%q gives %+v", text, pieces)
		}
	}
	for _, step := range sampleSteps {
		if got, err := ParseStep(step.Append(nil)); err != nil || !reflect.DeepEqual(got, step) {
			t.Errorf("%+v comes back as %+v: %v", step, got, err)
		}
	}
}

func FuzzStep(f *testing.F) {
	for _, step := range sampleSteps {
		f.Add(step.Append(nil))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		step, err := ParseStep(line)
		if err != nil {
			return
		}
		if again, err := ParseStep(step.Append(nil)); err != nil || !reflect.DeepEqual(again, step) {
			t.Errorf("%+v comes back as %+v: %v", step, again, err)
		}
	})
}

func FuzzPieces(f *testing.F) {
	f.Add(append([]byte(Header), sample().Text()...))
	f.Fuzz(func(t *testing.T, file []byte) {
		for p, err := range Pieces(bytes.NewReader(file)) {
			if (p == nil) == (err == nil) {
				t.Errorf("%+v with %v", p, err)
			}
		}
	})
}
