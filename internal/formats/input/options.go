package input

import (
	"slices"
	"strings"

	"symfree/internal/formats/grid"
)

// A Part is what a table holds.
type Part string

// The parts.
const (
	Links    Part = "links"
	Demands  Part = "demands"
	Pinned   Part = "pinned"
	Reserved Part = "reserved"
	Guards   Part = "guards"
	Modes    Part = "modulation"
)

var parts = []Part{Links, Demands, Pinned, Reserved, Guards, Modes}

// Options is what the user says about the meaning of files. All the files of a run share one.
type Options struct {
	Encoding string // of text without a mark; "" to detect
	Decimal  string // "point" or "comma"; "" to detect
	Origin   grid.Origin
	// RowsHaveSize says that a row of demands with no rate or width is one of the unit of demand.
	RowsHaveSize bool

	sheets, columns []*Choice
}

// A Choice is one value of --sheet or --column.
type Choice struct {
	Part Part   // "" for a column in any table
	Role string // what a column means
	Name string // of the sheet or the column; "" to leave a role unfilled
	// Used is set by the reader that follows the choice.
	Used bool

	text string
}

// Choose takes the values of --sheet, each PART=NAME, and of --column, each [PART.]ROLE=NAME.
func (o *Options) Choose(sheets, columns []string) error {
	for _, text := range sheets {
		part, name, _ := strings.Cut(text, "=")
		if name == "" || !slices.Contains(parts, Part(part)) || o.sheet(Part(part)) != nil {
			return FaultAt("--sheet", "%q must be like links=NAME, once for each of %q", text, parts)
		}
		o.sheets = append(o.sheets, &Choice{Part: Part(part), Name: name, text: text})
	}
	for _, text := range columns {
		role, name, assigns := strings.Cut(text, "=")
		c := &Choice{Role: strings.ToLower(strings.TrimSpace(role)), Name: strings.TrimSpace(name), text: text}
		if part, role, scoped := strings.Cut(c.Role, "."); scoped {
			c.Part, c.Role = Part(part), role
		}
		if !assigns || c.Role == "" || c.Part != "" && !slices.Contains(parts, c.Part) {
			return FaultAt("--column", "%q must be like km=weight, or links.km=weight for one of %q", text, parts)
		}
		o.columns = append(o.columns, c)
	}
	return nil
}

func (o *Options) sheet(part Part) *Choice {
	for _, c := range o.sheets {
		if c.Part == part {
			return c
		}
	}
	return nil
}

// Sheet returns the name of the sheet that is chosen for a part, or "". The caller must follow it.
func (o *Options) Sheet(part Part) string {
	c := o.sheet(part)
	if c == nil {
		return ""
	}
	c.Used = true
	return c.Name
}

// Columns returns the choices that may apply to a part.
func (o *Options) Columns(part Part) []*Choice {
	return slices.DeleteFunc(slices.Clone(o.columns), func(c *Choice) bool { return c.Part != "" && c.Part != part })
}

// Unused returns a fault for the first choice that no reader followed.
func (o *Options) Unused() error {
	for _, c := range o.sheets {
		if !c.Used {
			return FaultAt("--sheet "+c.text, "no workbook was read for the %s", c.Part)
		}
	}
	for _, c := range o.columns {
		if !c.Used {
			return FaultAt("--column "+c.text, "no file has a column %q that can mean %s", c.Name, c.Role)
		}
	}
	return nil
}
