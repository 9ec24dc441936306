package formats

import (
	"symfree/internal/formats/draft"
	"symfree/internal/formats/gnpy"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/rsa"
)

// readDemands reads the file of --demands, in any format that holds demands.
func (l *loader) readDemands(f *input.File) ([]rsa.Connection, error) {
	var demands []draft.Demand
	var err error
	switch format := sniff(f); format {
	case "symfree":
		in, err := rsa.ParseInstance([]byte(f.Text))
		if err != nil {
			return nil, err
		}
		l.in.Guard.Pairs = in.Guard.Pairs
		return in.Connections, nil
	case "gnpy":
		demands, err = gnpy.ReadRequests(f, l.in.Directed)
	case "":
		demands, err = lists.ReadDemands(f, l.names)
	default:
		var d *draft.Network
		if d, err = networkReaders[format](f); err == nil {
			demands = d.Demands
		}
	}
	if err != nil {
		return nil, err
	}
	return l.connect(f, demands)
}
