package model

import "symfree/rsa"

// A Measure is a figure of a plan that an objective can rest on. Each pruning rule,
// bound and move serves one measure, and is used if the objective is of that measure.
type Measure int

// The measures.
const (
	HighestSlot Measure = iota
	Fragments
	BlockedTraffic
)

// A Score holds the measures of a plan. Beside the highest slot, only the objective's is counted.
type Score struct {
	Highest   int32
	Fragments int64
	Blocked   int64
}

// An Objective ranks plans. No other code knows which objectives there are.
type Objective interface {
	Measure() Measure
	// Value is the figure that the user is told.
	Value(Score) int
	// Cost is lower for the better plan.
	Cost(Score) int64
	// Ceiling returns the highest slot that a plan may use and still cost less than
	// limit, or NoCeiling.
	Ceiling(limit int64) int32
	// LeastCost returns the bound on cost that follows from an [rsa.Bound].
	LeastCost(bound int32) int64
	// Capacity returns a highest slot that a plan must meet before its value counts, or 0.
	Capacity() int32
}

func newObjective(m *Model) Objective {
	switch {
	case m.Problem.Params.Objective == rsa.MinMax:
		return minMax{}
	case m.Blocking:
		return minBlocking{capacity: int32(m.Problem.Instance.Capacity)}
	case m.AnyMeans:
		return minFrag{capacity: int32(m.Problem.Instance.Capacity)}
	}
	return minFrag{} // Algorithm 1 knows no capacity
}

type minMax struct{}

func (minMax) Measure() Measure              { return HighestSlot }
func (minMax) Value(s Score) int             { return int(s.Highest) }
func (minMax) Cost(s Score) int64            { return int64(s.Highest) }
func (minMax) Ceiling(limit int64) int32     { return int32(min(limit-1, NoCeiling)) }
func (minMax) LeastCost(highest int32) int64 { return int64(highest) }
func (minMax) Capacity() int32               { return 0 }

type minBlocking struct{ capacity int32 }

func (minBlocking) Measure() Measure            { return BlockedTraffic }
func (minBlocking) Value(s Score) int           { return int(s.Blocked) }
func (minBlocking) Cost(s Score) int64          { return s.Blocked }
func (o minBlocking) Ceiling(int64) int32       { return o.capacity }
func (minBlocking) LeastCost(bound int32) int64 { return int64(bound) }
func (o minBlocking) Capacity() int32           { return o.capacity }

type minFrag struct{ capacity int32 }

// OverCapacity is the cost of each slot above [Objective].Capacity: more than any value.
const OverCapacity = 1 << 40

func (minFrag) Measure() Measure      { return Fragments }
func (minFrag) Value(s Score) int     { return int(s.Fragments) }
func (minFrag) Ceiling(int64) int32   { return NoCeiling }
func (minFrag) LeastCost(int32) int64 { return 0 }
func (o minFrag) Capacity() int32     { return o.capacity }

func (o minFrag) Cost(s Score) int64 {
	if o.capacity > 0 && s.Highest > o.capacity {
		return int64(min(s.Highest-o.capacity, 1<<22))*OverCapacity + s.Fragments
	}
	return s.Fragments
}

// Cost returns the objective's cost of a plan.
func (m *Model) Cost(plan *rsa.Plan) int64 {
	return m.Objective.Cost(Score{int32(plan.Highest), int64(plan.Value), int64(plan.Value)})
}
