package formats

import (
	"errors"
	"fmt"
	"slices"

	"symfree/internal/files/textfile"
	"symfree/rsa"
)

// LoadWithPlan reads a plan, in JSON or CSV, and the instance that it was made for, as [LoadFor]
// does. The instance has the plan's capacity unless the source states one. The plan's assignments
// are all that is lit. Faults are of type [rsa.InputError].
func LoadWithPlan(s Source, name string) (in *rsa.Instance, plan *rsa.Result, notes []string, err error) {
	origin, err := GridOrigin(s.GridStart)
	if err != nil {
		return nil, nil, nil, err
	}
	var sourceErr error
	plan, err = ReadStart(name, origin, func() (*rsa.Instance, error) {
		in, _, sourceErr = Load(s)
		return in, sourceErr
	})
	if err != nil {
		if sourceErr != nil { // which is no fault of the plan's file
			err = sourceErr
		}
		return nil, nil, nil, err
	}
	recorded, err := LoadFor(s, plan)
	if _, ofSource := errors.AsType[*rsa.InputError](err); ofSource {
		return nil, nil, nil, err
	} else if err != nil {
		return nil, nil, nil, textfile.Blame(name, err)
	}
	in, notes = recorded.Solved, recorded.Notes
	if in.Capacity == 0 && plan.Network != nil && plan.Network.Capacity > 0 {
		in.Capacity = min(plan.Network.Capacity, rsa.MaxSlot)
		notes = append(notes, fmt.Sprint("took from the result: --slots ", in.Capacity))
	}
	for _, lit := range blockedPins(plan) {
		plan.Assignments = append(plan.Assignments, lit)
		plan.Blocked = slices.DeleteFunc(plan.Blocked, func(b rsa.Blocked) bool { return b.ID == lit.ID })
	}
	return in, plan, notes, nil
}
