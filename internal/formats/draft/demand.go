package draft

import (
	"cmp"
	"fmt"

	"symfree/rsa"
)

// Traffic is the demands of a file.
type Traffic struct {
	Demands []Demand
	// Unit is what the file says that its unitless numbers count, such as "Mbps" or "slots".
	Unit string
	// Capacity is the slots of a link, if the file says.
	Capacity int
}

// A Demand is a connection as a file has it.
type Demand struct {
	Place          string
	ID             string // "" to have one made
	Source, Target string
	Gbps           float64
	Slots          int
	ChannelSlots   int
	Priority       float64
	Path           []string // by the network's names
	FirstSlot      int

	Unitless bool // Gbps holds a number whose unit is the traffic's
	Flow     Flow
}

// A Flow says which directions a demand is for.
type Flow int

// The flows.
const (
	AsNetwork Flow = iota // one connection, whatever the network
	OneWay                // on an undirected network, it shares a connection with its reverse
	BothWays              // on a directed network, it needs a connection each way
)

// TooManyDemands returns a fault if n passes the limit.
func TooManyDemands(n int) error {
	if n > rsa.MaxConnections {
		return fmt.Errorf("the file passes the limit of %d connections", rsa.MaxConnections)
	}
	return nil
}

// NamedTraffic returns the network's traffic between these names, of which each node has one.
func (d *Network) NamedTraffic(names []string) *Traffic {
	byKey := make(map[string]string, len(names))
	for i, n := range d.Nodes {
		byKey[n.Key] = names[i]
	}
	for i := range d.Traffic.Demands {
		demand := &d.Traffic.Demands[i]
		demand.Source, demand.Target = cmp.Or(byKey[demand.Source], demand.Source), cmp.Or(byKey[demand.Target], demand.Target)
	}
	return &d.Traffic
}
