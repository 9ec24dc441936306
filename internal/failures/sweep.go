// Package failures works out what each failure of a network costs a plan: the traffic that it
// hits, and how much of that is switched to a backup, restored on free spectrum, or lost.
// Package study runs the failures of a [Sweep] as its cells.
package failures

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
	"symfree/rsa"
)

// DefaultBudget is the turns of a restoration that is given no limit. Unlike a time, it gives the same rows on any machine.
const DefaultBudget = 1000

// The limits on the failures of a sweep, and of one that keeps a plan for each.
const (
	MaxFailures = 1_000_000
	MaxPlans    = 100_000
)

// Options say what fails, and how it is restored.
type Options struct {
	Of    Kind `json:"of"`
	Pairs bool `json:"pairs"` // two fail at once
	Plans bool `json:"plans"` // the restorations are kept

	K      int        `json:"k"` // the shortest paths that are left, or 0 for any route
	Metric rsa.Metric `json:"metric"`
	Seed   int64      `json:"seed"`
	// The limits of each restoration.
	Seconds float64 `json:"time_limit_seconds"`
	Budget  int64   `json:"budget"`
}

func (o Options) limits() rsa.Limits {
	return rsa.Limits{Time: time.Duration(o.Seconds * float64(time.Second)), Turns: o.Budget}
}

// A Spec is all that is needed to work out any failure of a sweep.
type Spec struct {
	Options
	// Instance has only the connections that the plan carries, and no pins.
	Instance    *rsa.Instance    `json:"instance"`
	Assignments []rsa.Assignment `json:"assignments"`
}

// A Sweep is a plan, laid out once for all its failures. It is safe for concurrent use.
type Sweep struct {
	Spec
	// Elements are what can fail.
	Elements []Element

	service *verify.Service
	onLink  [][]tenant // by link, fibre after fibre and rising
	prefix  string     // of no connection's id
}

// A PlanError is a fault of the plan, and not of the instance or the options.
type PlanError struct{ error }

// New returns the sweep of a plan. Faults are of type [PlanError] or [rsa.InputError].
func New(in *rsa.Instance, plan *rsa.Result, o Options) (*Sweep, error) {
	if in.Capacity == 0 {
		return nil, &rsa.InputError{Cause: "restoration needs a capacity, and neither the input nor the plan states one; give --slots"}
	}
	if o.limits() == (rsa.Limits{}) {
		o.Budget = DefaultBudget
	}
	carried, err := carriedBy(in, plan)
	if err != nil {
		return nil, PlanError{err}
	}
	var network *rsa.Instance
	if plan.Network != nil { // the plan may be tried in another capacity than it was made for
		network = new(*plan.Network)
		network.Capacity, network.BlockingOrder, network.Traffic = in.Capacity, in.BlockingOrder, rsa.Traffic{}
		network.Connections, network.Disjoint, network.Guard.Pairs = nil, nil, nil
	}
	return open(Spec{o, carried, plan.Assignments}, network)
}

// Open lays out the spec of an earlier sweep.
func Open(spec Spec) (*Sweep, error) { return open(spec, nil) }

func open(spec Spec, network *rsa.Instance) (*Sweep, error) {
	s := &Sweep{Spec: spec}
	if s.Instance == nil {
		return nil, &rsa.InputError{Place: "instance", Cause: "it is missing"}
	}
	if _, err := schema.Pose(s.Instance, s.params()); err != nil {
		return nil, err
	}
	var err error
	s.service, err = verify.InService(s.Instance, network, s.Assignments)
	if err != nil {
		return nil, PlanError{err}
	}
	if most := math.MaxInt32 - 1; s.Offered() > most {
		return nil, schema.Invalid("connections", "their traffic adds up to more than %d, the limit of min-blocking; check the unit", most)
	}
	if s.Elements, err = elementsOf(s.service.Problem, s.Of); err != nil {
		return nil, err
	}
	if err := s.checkSize(); err != nil {
		return nil, err
	}
	s.layOut()
	return s, nil
}

// Offered returns the traffic that the plan carries, in the unit of min-blocking.
func (s *Sweep) Offered() int { return s.service.Problem.Offered() }

// Connection returns the traffic of one of the instance's connections, and the links of its working path and of any backup.
func (s *Sweep) Connection(n int) (traffic int, working, backup []int32) {
	c := &s.service.Problem.Connections()[n]
	if leg := c.Legs[schema.BackupLeg]; leg != schema.Absent {
		backup = s.service.Blocks[leg].Links
	}
	return c.Worth, s.service.Blocks[c.Legs[schema.WorkingLeg]].Links, backup
}

// carriedBy returns an instance with only the connections that a plan carries, and without pins, as the plan says where each lies.
func carriedBy(in *rsa.Instance, plan *rsa.Result) (*rsa.Instance, error) {
	const advice = "give the input, and the input flags, that the plan was made with"
	assigned, blocked := map[string]*rsa.Assignment{}, map[string]bool{}
	for i := range plan.Assignments {
		assigned[plan.Assignments[i].ID] = &plan.Assignments[i]
	}
	for _, b := range plan.Blocked {
		blocked[b.ID] = true
	}
	if len(assigned) == 0 {
		return nil, errors.New("the plan carries no connection")
	}
	carried, known := new(*in), map[string]bool{}
	carried.Connections, carried.Traffic, carried.Flags = nil, rsa.Traffic{}, nil
	var lacking error
	for _, c := range in.Connections {
		a := assigned[c.ID]
		if a == nil {
			if lacking == nil && (!blocked[c.ID] || c.Pin != nil && len(c.Pin.Path) > 0) {
				lacking = fmt.Errorf("the plan lacks connection %q; %s", c.ID, advice)
			}
			continue
		}
		if c.Pin != nil && a.Backup == nil { // min-blocking found no room for it
			c.Protection = ""
		}
		c.Pin, known[c.ID] = nil, true
		carried.Connections = append(carried.Connections, c)
	}
	var stray error
	if i := slices.IndexFunc(plan.Assignments, func(a rsa.Assignment) bool { return !known[a.ID] }); i >= 0 {
		stray = fmt.Errorf("the plan holds %q, which is no connection of the input; %s", plan.Assignments[i].ID, advice)
	}
	carried.Disjoint = groupsAmong(in.Disjoint, known)
	carried.Guard.Pairs = slices.DeleteFunc(slices.Clone(in.Guard.Pairs), func(pair rsa.GuardPair) bool { return !known[pair.A] || !known[pair.B] })
	return carried, cmp.Or(stray, lacking)
}

// groupsAmong returns what is left of some groups if only these ids are.
func groupsAmong(groups []rsa.Group, ids map[string]bool) (left []rsa.Group) {
	for _, group := range groups {
		group.Connections = slices.DeleteFunc(slices.Clone(group.Connections), func(id string) bool { return !ids[id] })
		if len(group.Connections) > 1 {
			left = append(left, group)
		}
	}
	return left
}
