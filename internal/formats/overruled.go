package formats

import (
	"fmt"

	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// A search's flags may overrule the table and the capacity that its input states.
// Its result alone is no proof of those flags, so the plan must keep to the input's
// settings too, or else the flag must be repeated.

// checkStatedWidths makes sure that a plan made by another table has blocks as wide as the input's table asks.
func (l *loader) checkStatedWidths(r *rsa.Result, solved *rsa.Modulation) error {
	stated := l.in.Modulation
	if stated == nil || stated == solved {
		return nil
	}
	flag := tableFlag(solved)
	rated := map[string]rsa.Connection{}
	for _, c := range l.in.Connections {
		if c.Gbps > 0 {
			rated[c.ID] = c
		}
	}
	for _, a := range r.Assignments {
		for _, leg := range Legs(a) {
			c, known := rated[a.ID]
			path := rsa.Path{Nodes: leg.Path, Parallel: leg.Parallel}
			if _, err := l.walk(path); !known || err != nil || len(leg.Path) < 2 {
				continue // its width is not the table's, or the verifier names the fault
			}
			switch needs := l.width(c, path); {
			case needs == 0:
				return repeat(flag, "connection %q: its path is beyond the reach of the input's modulation table", a.ID)
			case needs > leg.Slots:
				return repeat(flag, "connection %q: it has %s, and needs %d by the input's modulation table", a.ID, words.Count(leg.Slots, "slot"), needs)
			}
		}
	}
	return nil
}

// blameTable returns a fault of the pins as one of the result, if the result's table may be its cause.
func (l *loader) blameTable(err error) error {
	switch stated := l.in.Modulation; {
	case stated == nil:
		return fmt.Errorf("with the result's modulation table %q: %s", l.spareTable.Name, err.Error())
	case !sameWidths(stated, l.spareTable):
		return repeat(tableFlag(l.spareTable), "%s", err.Error())
	}
	return err
}

func tableFlag(table *rsa.Modulation) string {
	if _, builtin := rsa.BuiltinModulation(table.Name); builtin {
		return "--modulation " + table.Name
	}
	return "--modulation FILE"
}

// checkStatedCapacity refuses a plan that is said to fit, and does so only in the result's capacity.
func (rec *Recorded) checkStatedCapacity(r *rsa.Result) error {
	if f, stated := r.Fit, rec.Stated.Capacity; f != nil && f.Fits && 0 < stated && stated < r.HighestSlot && r.HighestSlot <= f.Capacity {
		return repeat(fmt.Sprint("--slots ", f.Capacity), "the plan is said to fit, but it needs %d slots and the input's capacity is %d, not %d", r.HighestSlot, stated, f.Capacity)
	}
	return nil
}

// repeat returns a fault of the result, with the flag that would make its setting the input's.
func repeat(flag, format string, args ...any) error {
	return fmt.Errorf("%s; if the search had %s, repeat it", fmt.Sprintf(format, args...), flag)
}
