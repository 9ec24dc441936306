package draft

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"symfree/rsa"
)

// Traffic is the demands of a file.
type Traffic struct {
	Demands []Demand
	// Unit is what the file says that its unitless numbers count, such as "Mbps" or "slots".
	Unit string
	// Capacity is the slots of a link, if the file says.
	Capacity int
	// PassedOver names the columns of a list that have no role.
	PassedOver []string
}

// A Demand is a connection as a file has it.
type Demand struct {
	Place          string
	ID             string // "" to have one made
	Source, Target string
	Gbps           float64
	ChannelSlots   int
	// FixedSlots is the width of its rate on any path. With it, FirstSlot needs no Path.
	FixedSlots int
	Priority   float64
	Leg
	Backup  *Leg       // only if both are pinned
	Blocked rsa.Reason // why the plan that lists it does not carry it

	Protection   rsa.Disjointness
	Protected    *bool // where the file says whether, but not how
	MaxKm        float64
	MaxHops      int
	Via          []string // by the network's names; its ends may be among them
	Ties         []Tie
	Avoid        *rsa.Avoidance // by the network's names; a link stands for both its arcs
	Regenerators int
	Tuning       []rsa.Span
	Grid         int
	// By is how its row says that paths keep apart: those of its ties, or else its backup.
	By rsa.Disjointness

	Unitless bool // Gbps holds a number whose unit is the traffic's
	Flow     Flow
	Copy     bool // of the demand before it, whose row has a count
}

// A Leg is as much as a file says of a path and its block.
type Leg struct {
	Path             []string // by the network's names
	FirstSlot, Slots int
	Fibres           []int
	Parallel         []int // as in an [rsa.Path]
}

// A Tie keeps a demand apart from the others of a Group, or else From the one with an id.
type Tie struct {
	Group, From string
	By          rsa.Disjointness // "" if the file does not say
}

// KindIn returns the strictest kind of disjointness in a text such as "node link" or
// "1+1 link-disjoint". It returns "" if the text has none, or any other word.
func KindIn(text string) (by rsa.Disjointness) {
	for word := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) }) {
		switch strings.TrimSuffix(word, "s") {
		case "node":
			by = rsa.ByNode
		case "link", "edge", "srlg":
			by = cmp.Or(by, rsa.ByLink)
		case "by", "and", "disjoint", "diverse":
		default:
			return ""
		}
	}
	return by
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
