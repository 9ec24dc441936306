package draft

// What a table's columns or a graph's attributes may say of a link, beside its length.

import (
	"fmt"
	"math"

	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// The columns of a link's properties.
var (
	FibresColumn = table.Column{Role: "fibres", Names: "fibres fibers fibrecount fibercount numfibres numfibers numberoffibres numberoffibers nooffibres nooffibers fibrepairs fiberpairs cores corecount numcores numberofcores"}
	RisksColumn  = table.Column{Role: "risks", Names: "risks srlg srlgs srlgid srlgids srg srgs sharedrisks sharedrisk sharedriskgroups sharedriskgroup riskgroups riskgroup risk sharedrisklinkgroups sharedrisklinkgroup", Repeats: true}
	GSNRColumn   = table.Column{Role: "gsnr_db", Names: "gsnr linkgsnr", Units: number.Units{"db": 1}, Qualified: true}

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
	case value != math.Trunc(value) || value < 1 || value > rsa.MaxFibres:
		return fmt.Errorf("%.40q is not a whole number from 1 to %d", text, rsa.MaxFibres)
	default:
		e.Fibres = int(value)
	}
	return nil
}
