package draft

// What a table's columns or a graph's attributes may say of a link, beside its length.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// The columns of a link's properties.
var (
	FibresColumn = table.Column{Role: "fibres", Names: "litfibrepairs litfiberpairs litpairs fibrepairs fiberpairs fibres fibers " +
		"fibrecount fibercount numfibres numfibers numberoffibres numberoffibers nooffibres nooffibers cores corecount numcores numberofcores"}
	RisksColumn = table.Column{Role: "risks", Names: "risks srlg srlgs srlgid srlgids srg srgs sharedrisks sharedrisk sharedriskgroups sharedriskgroup riskgroups riskgroup risk sharedrisklinkgroups sharedrisklinkgroup", Repeats: true}
	GSNRColumn  = table.Column{Role: "gsnr_db", Names: "gsnr linkgsnr", Units: number.Units{"db": 1}, Qualified: true}

	PropertyColumns = []table.Column{FibresColumn, RisksColumn, GSNRColumn}
)

// Set gives an edge the property of a role. quantity reads the text as a number, in the way of its file.
func (e *Edge) Set(role, text string, quantity func() (float64, error)) error {
	if role == RisksColumn.Role {
		e.Risks = append(e.Risks, naming.Labels(text)...)
		e.risksRead, e.risksTyped = true, !naming.IsQuoted(text)
		return nil
	}
	value, err := quantity()
	switch {
	case err != nil:
		return err
	case role == GSNRColumn.Role:
		e.GSNRdB = &value
	case value > rsa.MaxFibres:
		return fmt.Errorf("%.40q is not a whole number from 1 to %d; if it counts the strands of a cable, pass it over with --column fibres=", text, rsa.MaxFibres)
	case value != math.Trunc(value) || value < 1:
		return fmt.Errorf("%.40q is not a whole number from 1 to %d", text, rsa.MaxFibres)
	default:
		e.Fibres = int(value)
	}
	return nil
}

// NoteStrands tells if the column for fibres, which has this name, may count the strands of cables. Lists of cables
// call that the fibre count, and the smallest usual cable has 12. Whoever chose the column knows.
func (d *Network) NoteStrands(f *input.File, name string) {
	const cable = 12
	lower, most := strings.ToLower(name), 0
	for _, e := range d.Edges {
		most = max(most, e.Fibres)
	}
	chosen := slices.ContainsFunc(f.Columns(input.Links), func(c *input.Choice) bool { return naming.Fold(c.Name) == naming.Fold(name) })
	plain := slices.Contains([]string{"fibres", "fibers", "cores"}, lower)
	if most > 1 && !chosen && !strings.Contains(lower, "lit") && (most >= cable || !plain && !strings.Contains(lower, "pair")) {
		f.Warn("took %q for lit fibre pairs, up to %d on a link, each with a spectrum of its own; if it counts strands or dark fibre, pass it over with --column fibres=", name, most)
	}
}
