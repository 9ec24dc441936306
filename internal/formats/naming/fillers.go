package naming

// What people and their programs put in a column of names where they have none to give.

import (
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/number"
)

var (
	fillers = set("no,false,nil,nothing,empty,blank,void,none,null,nan,na,<na>,<null>,<none>,n/a,n.a,n/d,not applicable,not available,not set,no risk,no risks,no srlg,no group," +
		"unknown,undefined,unassigned,unspecified,missing,pending,tbd,tbc,tba,t.b.d,todo,nein,kein,keine,falsch,non,aucun,faux,falso,ninguno," +
		"#n/a,#na,#nv,#n/d,#ref,#value,#name,#null,#num,#div/0,#error,#spill,#calc,#bezug,#wert")
	// doubtful words may be names, but more often answer a question or point to the row above.
	doubtful = set(`0,n,y,x,yes,true,link,node,low,medium,high,other,various,default,same,same as above,as above,ditto,idem,",〃`)
)

func set(list string) map[string]bool {
	words := map[string]bool{}
	for word := range strings.SplitSeq(list, ",") {
		words[word] = true
	}
	return words
}

// IsFiller reports whether a cell says that it has no name to give, as "no", "TBD" and "#N/A" do.
func IsFiller(cell string) bool {
	word := strings.Trim(strings.ToLower(cell), "()[]?!.-–—_ ")
	return word == "" || word == "/" || fillers[word]
}

// IsMark reports whether a cell is a filler that is not even a word, and so names nothing anywhere. "NO" may be Norway.
func IsMark(cell string) bool {
	return IsFiller(cell) && strings.ContainsFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) })
}

// IsDoubtful reports whether a name, such as "0" or "yes", may well be meant as none.
func IsDoubtful(name string) bool { return doubtful[strings.ToLower(name)] || IsFiller(name) }

// Fillers collects those that were passed over, for a note. The plain ways to write "nothing" need none.
type Fillers []string

// Drop reports whether a cell is a filler, and collects it.
func (f *Fillers) Drop(cell string) bool { return IsFiller(cell) && f.add(cell) }

// DropUnknown is Drop for a cell that should name a node or a connection, and names none. There
// 0 is a filler too, which a lookup leaves for an empty cell.
func (f *Fillers) DropUnknown(cell string) bool { return f.Drop(cell) || cell == "0" && f.add(cell) }

func (f *Fillers) add(cell string) bool {
	const most = 100
	if !number.IsBlank(cell) && len(*f) < most && !slices.Contains(*f, cell) {
		*f = append(*f, cell)
	}
	return true
}
