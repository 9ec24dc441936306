package prooffile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// maxPiece is the most bytes of a piece.
const maxPiece = 1 << 28

// A Fault is what is wrong at one line of a file.
type Fault struct {
	Line  int
	Cause error
}

func (f *Fault) Error() string { return fmt.Sprintf("line %d: %v", f.Line, f.Cause) }
func (f *Fault) Unwrap() error { return f.Cause }

// Pieces returns the pieces of a file, one at a time. After a [Fault] it goes on with the next
// whole piece; after any other error it ends.
func Pieces(file io.Reader) iter.Seq2[*Piece, error] {
	return func(yield func(*Piece, error) bool) {
		lines := bufio.NewScanner(file)
		lines.Buffer(nil, maxPiece)
		var text []byte // of the piece under way
		first, number := 0, 0
		fail := func(line int, cause string) bool {
			text = nil
			return yield(nil, &Fault{line, errors.New(cause)})
		}
		for more := true; more; {
			if !lines.Scan() {
				switch {
				case lines.Err() != nil:
					yield(nil, lines.Err())
				case number == 0:
					fail(1, "the file is empty")
				case text != nil:
					fail(first, "the piece is cut short")
				}
				return
			}
			line := lines.Bytes()
			number++
			if number == 1 {
				line = bytes.TrimPrefix(line, []byte("\ufeff"))
			}
			if at := bytes.LastIndex(line, []byte("piece ")); at >= 0 && number > 1 { // it may follow half a line
				if (text != nil || at > 0) && !fail(max(first, 1), "the piece is cut short") {
					return
				}
				first, line, text = number, line[at:], []byte{}
			}
			switch {
			case text == nil && (string(line) == strings.TrimSpace(Header) || len(line) == 0 && number > 1):
			case number == 1:
				more = fail(1, "it is not a proof of this format, which begins with "+strconv.Quote(strings.TrimSpace(Header)))
			case text == nil:
				more = fail(number, "the line is in no piece")
			case len(text) > maxPiece:
				more = fail(first, "the piece is too long")
			case !bytes.HasPrefix(line, []byte("end ")):
				text = append(append(text, line...), '\n')
			case string(line)+"\n" != lastLine(text):
				more = fail(first, "the piece is damaged: its checksum does not match")
			default:
				more, text = yield(parsePiece(text, first)), nil
			}
		}
	}
}

// Extract writes a file with those pieces of another that are whole, belong to a tree, and refute a claim or a higher one.
func Extract(to io.Writer, from io.Reader, tree uint64, claim int64) error {
	if _, err := io.WriteString(to, Header); err != nil {
		return err
	}
	for p, err := range Pieces(io.MultiReader(strings.NewReader(Header), from)) {
		if err == nil && p.Tree == tree && p.Claim >= claim {
			_, err = to.Write(p.Text())
		}
		if _, damaged := errors.AsType[*Fault](err); err != nil && !damaged {
			return err
		}
	}
	return nil
}

// A scanner reads the words of a line, and remembers its first fault.
type scanner struct {
	words []string
	err   error
}

func (s *scanner) word() (word string) {
	if len(s.words) > 0 {
		word, s.words = s.words[0], s.words[1:]
	}
	return word
}

func (s *scanner) fail(format, word string) {
	if s.err == nil {
		s.err = fmt.Errorf(format, word)
	}
}

func (s *scanner) integer(word string) int64 {
	n, err := strconv.ParseInt(word, 10, 64)
	if err != nil {
		s.fail("%.40q is not an integer of 64 bits", word)
	}
	return n
}

func (s *scanner) number(word string) int32 {
	n, err := strconv.ParseUint(word, 10, 31)
	if err != nil {
		s.fail("%.40q is not a number from 0 to 2147483647", word)
	}
	return int32(n)
}

func (s *scanner) numbers() (list []int32) {
	for len(s.words) > 0 {
		list = append(list, s.number(s.word()))
	}
	return list
}

func (s *scanner) end() error {
	if len(s.words) > 0 {
		s.fail("%.40q is one word too many", s.words[0])
	}
	return s.err
}

func parsePiece(text []byte, line int) (*Piece, error) {
	p := &Piece{Steps: text, Line: line}
	for ; ; p.Line++ {
		first, rest, _ := bytes.Cut(p.Steps, []byte("\n"))
		s := scanner{words: strings.Fields(string(first))}
		switch s.word() {
		case "piece":
			p.Tree, p.Claim = uint64(s.integer(s.word())), s.integer(s.word())
		case "placed":
			p.Placed = append(p.Placed, s.numbers()...)
		case "watched":
			p.Watched = append(p.Watched, s.numbers()...)
		case "windowed":
			p.Windowed = true
		case "row":
			p.Rows = append(p.Rows, Row{s.number(s.word()), RowKind(s.word()), s.numbers()})
		default:
			return p, nil
		}
		if err := s.end(); err != nil {
			return nil, &Fault{p.Line, err}
		}
		p.Steps = rest
	}
}

// ParseStep reads a line of [Piece].Steps.
func ParseStep(line []byte) (Step, error) {
	s := scanner{words: strings.Fields(string(line))}
	step := Step{Kind: StepKind(s.word())}
	switch step.Kind {
	case Split:
		step.Split = s.decision()
	case Leaf, Narrow:
		for len(s.words) > 0 {
			step.Terms = append(step.Terms, s.term(s.word()))
		}
	case Open:
	default:
		s.fail("%.40q is not a step", string(step.Kind))
	}
	return step, s.end()
}

func (s *scanner) decision() Decision {
	who := s.word()
	d := Decision{Connection: ^int32(slices.Index(everyone, who))}
	if d.Connection >= 0 {
		d.Connection = s.number(who)
	}
	d.Row, d.Size = s.number(s.word()), s.number(s.word())
	relation := s.word()
	if relation != "<=" && relation != ">" {
		s.fail("%.40q is neither <= nor >", relation)
	}
	d.Above, d.Limit = relation == ">", s.number(s.word())
	return d
}

func (s *scanner) term(word string) Term {
	t := Term{Kind: TermKind(word[0])}
	switch t.Kind {
	case Load:
		row, weight, _ := strings.Cut(word[1:], "=")
		t.Row, t.Weight = s.number(row), s.integer(weight)
	case Counts, Units, Knapsack, Gaps:
		fields := strings.Split(word[1:], ",")
		t.Row = s.number(fields[0])
		for _, field := range fields[1:] {
			size, price, _ := strings.Cut(field, "=")
			t.Prices = append(t.Prices, Price{s.number(size), s.integer(price)})
		}
	default:
		s.fail("%.40q is not a term", word)
	}
	return t
}
