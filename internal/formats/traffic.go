package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/gnpy"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/number"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// Where the connections come from: Input, --demands or --traffic.

func (l *loader) connections() (err error) {
	if l.Demands == "" && l.Traffic.Mix == "" && len(l.in.Connections) == 0 {
		l.Traffic = l.spare
	}
	switch {
	case l.Traffic.Mix != "":
		err = l.generate()
	case l.Demands != "":
		err = l.with(l.Demands, l.readDemands)
	}
	if err != nil {
		return err
	}
	if l.DemandUnit != "" && !l.unitless {
		return input.FaultAt("--demand-unit", "no demand lacks a unit; see --demand-scale, or --column slots=NAME")
	}
	if l.DemandScale == 0 {
		return nil
	}
	if !slices.ContainsFunc(l.in.Connections, func(c rsa.Connection) bool { return c.Gbps > 0 }) {
		return input.FaultAt("--demand-scale", "it scales rates, and no connection has one")
	}
	for i := range l.in.Connections {
		l.in.Connections[i].Gbps = number.Tidy(l.in.Connections[i].Gbps * l.DemandScale)
	}
	return nil
}

// generate draws traffic, and says how many pairs of nodes got none.
func (l *loader) generate() (err error) {
	nodes := l.in.Nodes
	if l.drawOrder != nil { // a seed's draw must not change with the sorting of numbered nodes
		l.in.Nodes = l.drawOrder
	}
	if l.in, err = rsa.Generate(l.in, l.Traffic); err != nil {
		return err
	}
	l.in.Nodes, l.in.Disjoint = nodes, nil
	if l.Pinned != "" {
		l.madeUp = make(map[string]bool, len(l.in.Connections))
		for _, c := range l.in.Connections {
			l.madeUp[c.ID] = true
		}
	}
	pairs, cause := len(nodes)*(len(nodes)-1), ""
	switch oneWay := draft.OneWayLinks(l.in); {
	case !l.in.Directed:
		pairs /= 2
	case oneWay == len(l.in.Links):
		cause = ", since no link has its reverse (see --undirected)"
	case oneWay > 0:
		cause = fmt.Sprintf(", with %s one-way (see --undirected)", words.Count(oneWay, "link"))
	}
	if missing := pairs - len(l.in.Connections); missing > 0 {
		l.notes = append(l.notes, fmt.Sprintf("%s: %d of %d pairs have no path and got no traffic%s", l.Input, missing, pairs, cause))
	}
	return nil
}

// ownTraffic returns the demands of the network's own file, or nil.
func (l *loader) ownTraffic(f *input.File, format string, d *draft.Network) (*draft.Traffic, error) {
	switch {
	case f.Workbook != nil:
		if traffic, err := gnpy.ReadServices(f, l.names); traffic != nil || err != nil {
			return traffic, err
		}
		return lists.ReadDemandsBeside(f, l.names)
	case format == "gnpy":
		return gnpy.ReadRequests(f, l.names)
	}
	return d.NamedTraffic(l.in.Nodes), nil
}

// readDemands reads the file of --demands, in any format that holds demands.
func (l *loader) readDemands(f *input.File) error {
	l.in.Connections, l.in.Disjoint, l.in.Guard.Pairs, l.in.Traffic = nil, nil, nil, rsa.Traffic{}
	format, err := sniff(f)
	if err != nil {
		return err
	}
	var traffic *draft.Traffic
	if format == native {
		err = l.takeConnections(f)
	} else if traffic, err = l.trafficOf(f, format); err == nil {
		err = l.takeTraffic(f, traffic)
	}
	if err == nil && len(l.in.Connections) == 0 {
		err = errors.New("the file holds no demand above zero")
	}
	return err
}

func (l *loader) trafficOf(f *input.File, format string) (*draft.Traffic, error) {
	switch format {
	case "gnpy":
		return gnpy.ReadRequests(f, l.names)
	case "":
		if traffic, err := gnpy.ReadServices(f, l.names); traffic != nil || err != nil {
			return traffic, err
		}
		return lists.ReadDemands(f, input.Demands, l.names)
	}
	d, err := networkReaders[format](f)
	if err != nil {
		return nil, err
	}
	labels := d.Labels()
	if len(labels) == len(l.in.Nodes) && !slices.ContainsFunc(labels, l.names.Knows) && format != "sndlib" && format != "sndlib-xml" {
		labels = l.names.Order()
		f.List(labels, "none of its nodes is named as in the network, so they were taken to be %s")
	}
	return d.NamedTraffic(labels), nil
}

// takeConnections takes the connections, groups and guard pairs of an instance of our own.
func (l *loader) takeConnections(f *input.File) error {
	in, err := rsa.ParseInstance([]byte(f.Text))
	if err != nil {
		return err
	}
	l.in.Connections, l.in.Disjoint, l.in.Guard.Pairs = in.Connections, in.Disjoint, in.Guard.Pairs
	if l.Demands != l.Input && (in.Guard.Default != 0 || in.Reserved != nil || in.Capacity != 0 || in.Modulation != nil) {
		f.Note("took its connections and guard pairs, and none of its other settings")
	}
	return l.in.Validate() // on another network, and so that this file is blamed
}

// takeTraffic makes a file's demands the instance's connections.
func (l *loader) takeTraffic(f *input.File, traffic *draft.Traffic) error {
	l.in.Capacity = cmp.Or(traffic.Capacity, l.in.Capacity)
	l.unitless = slices.ContainsFunc(traffic.Demands, needsUnit)
	if err := applyUnit(f, traffic, l.DemandUnit, l.DemandScale != 0); err != nil {
		return err
	}
	for i := range traffic.Demands {
		// The flag asks for the backup, and the row says of which kind.
		if d := &traffic.Demands[i]; d.By != "" && d.Protected == nil && d.Protection == "" && l.rules.ProtectionOf("") != "" {
			d.Protected = new(true)
		}
	}
	j, err := l.connect(f, traffic.Demands)
	if err != nil {
		return err
	}
	l.in.Connections, l.ties, l.copyOf = j.connections, j.ties, j.copyOf
	l.madeUp = nameConnections(l.in.Connections)
	return nil
}
