package draft

import (
	"fmt"

	"symfree/rsa"
)

// A Demand is a connection as a file has it.
type Demand struct {
	Place          string
	ID             string // "" to have one made
	Source, Target string
	Gbps           float64
	Slots          int
	Priority       float64
	Path           []string
	FirstSlot      int

	ByKey    bool // source and target are the file's ids, not names
	Unitless bool // the file does not say that its numbers are Gbps
	InMatrix bool // so the two directions of a pair are one demand
}

func TooManyDemands(n int) error {
	if n > rsa.MaxConnections {
		return fmt.Errorf("the file passes the limit of %d connections", rsa.MaxConnections)
	}
	return nil
}
