package verify

// A plan in service, and its restoration after some links fail. Neither needs candidate
// paths: a connection may be on any route that it is allowed.

import (
	"cmp"
	"fmt"
	"slices"

	"symfree/internal/problem/schema"
)

// A Service is a feasible plan that carries every connection of an instance. It is safe for concurrent use.
type Service struct {
	// Problem is posed for min-blocking, and has no routes but those that connections list.
	Problem *schema.Problem
	// Blocks are in the order of its demands. Do not change them.
	Blocks []schema.Block
}

// InService checks a plan for an instance without pins, and the plan's copy of the network unless
// that is nil. A fault of the instance is a [schema.InputError].
func InService(in *schema.Instance, network *schema.Instance, plan []schema.Assignment) (*Service, error) {
	p, err := poseOpen(in)
	if err != nil {
		return nil, err
	}
	if err := p.checkNetwork(network); err != nil {
		return nil, err
	}
	blocks, err := p.layResult(&schema.Result{Assignments: plan})
	if err == nil {
		_, _, err = p.score(blocks)
	}
	return &Service{p.Problem, blocks}, err
}

func poseOpen(in *schema.Instance) (checker, error) {
	posed, err := schema.Pose(in, schema.Params{K: 1, AutoK: true, Objective: schema.MinBlocking})
	if err != nil {
		return checker{}, err
	}
	p := of(posed)
	for i := range p.Demands {
		c := p.Connection(i)
		for _, listed := range c.Paths {
			route := schema.Route{Slots: listed.Slots}
			route.Links, _ = p.g.Walk(c.Connection, listed.Nodes, listed.Parallel) // validated
			if c.Gbps > 0 {
				route.Slots = p.Slots(c.Connection, route.Links)
			}
			p.Demands[i].Routes = append(p.Demands[i].Routes, route)
		}
	}
	return p, nil
}

// Traffic is the worth of the connections that a failure hits, and of those with each fate.
type Traffic struct{ Hit, Switched, Restored, Lost int }

// Restoration returns what a failure of some links costs if these connections are restored, or their first fault.
// Each must have lost all its paths, keep off the failed links and from its groups, and fit among the paths that are whole.
func (s *Service) Restoration(failed []int32, restored []schema.Assignment) (t Traffic, err error) {
	p, down := of(s.Problem), make([]bool, len(s.Problem.Instance.Links))
	for _, l := range failed {
		down[l] = true
	}
	cut := func(b schema.Block) bool { return slices.ContainsFunc(b.Links, func(l int32) bool { return down[l] }) }
	stranded := map[string]bool{}
	for n := range p.Connections() {
		c := &p.Connections()[n]
		if !cut(s.Blocks[c.Legs[schema.WorkingLeg]]) {
			continue
		}
		t.Hit += c.Worth
		if backup := c.Legs[schema.BackupLeg]; backup != schema.Absent && !cut(s.Blocks[backup]) {
			t.Switched += c.Worth
		} else {
			t.Lost, stranded[c.ID] = t.Lost+c.Worth, true
		}
	}
	if len(restored) == 0 {
		return t, nil
	}
	if i := slices.IndexFunc(restored, func(a schema.Assignment) bool { return !stranded[a.ID] }); i >= 0 {
		return t, fmt.Errorf("%q is restored, and is no connection that has lost its paths", restored[i].ID)
	}
	anew, err := p.layAnew(restored)
	if err != nil {
		return t, err
	}
	blocks := slices.Clone(s.Blocks)
	for i, b := range blocks {
		if cut(b) {
			blocks[i] = schema.Block{Demand: i, First: 1}
		}
	}
	for k, b := range anew {
		n, _ := p.Find(restored[k].ID)
		c := &p.Connections()[n]
		if cut(b) {
			return t, fmt.Errorf("connection %q is restored on a link that has failed", c.ID)
		}
		b.Demand = c.Legs[schema.WorkingLeg]
		blocks[b.Demand], t.Restored, t.Lost = b, t.Restored+c.Worth, t.Lost-c.Worth
	}
	_, _, err = p.score(blocks)
	return t, cmp.Or(err, p.checkDisjoint(blocks))
}

// layAnew returns a block for each of some assignments to the problem's connections, as if these had no backups and were alone.
func (p checker) layAnew(assignments []schema.Assignment) ([]schema.Block, error) {
	alone := *p.Instance
	alone.Connections, alone.Disjoint, alone.Guard.Pairs, alone.Reserved, alone.Coordinates = nil, nil, nil, nil, nil
	for _, a := range assignments {
		n, _ := p.Find(a.ID)
		c := p.Instance.Connections[n]
		c.Protection = ""
		alone.Connections = append(alone.Connections, c)
	}
	q, err := poseOpen(&alone)
	if err != nil {
		return nil, fmt.Errorf("the restored connections: %s", err.Error()) // no fault of the instance
	}
	return q.layResult(&schema.Result{Assignments: assignments})
}
