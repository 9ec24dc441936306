package formats

import (
	"fmt"
	"slices"

	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// readGuards joins a file's guard bands to those of the instance, which they replace where both have a pair.
func (l *loader) readGuards(f *input.File) error {
	ids := l.ids()
	pairs, err := lists.ReadGuards(f, ids)
	if err != nil {
		return err
	}
	given, changed := make(map[[2]string]int, len(pairs)), 0
	for _, pair := range pairs {
		given[lists.PairKey(pair.A, pair.B)] = pair.Slots
	}
	// A pair holds for the copies of both, unless the file speaks of these too.
	for _, pair := range pairs {
		a, b := ids.Row(pair.A), ids.Row(pair.B)
		if len(a)*len(b) > 1 && len(pairs)+len(a)*len(b) > maxPairs {
			return fmt.Errorf("with the counts of %q and %q, it passes the limit of %d pairs", pair.A, pair.B, maxPairs)
		}
		for _, two := range naming.Pairs(a, b) {
			key := lists.PairKey(two[0], two[1])
			if _, stated := given[key]; !stated && !slices.Contains(a, pair.B) && !slices.Contains(b, pair.A) {
				given[key] = pair.Slots
				pairs = append(pairs, rsa.GuardPair{A: two[0], B: two[1], Slots: pair.Slots})
			}
		}
	}
	for _, pair := range l.in.Guard.Pairs {
		if slots, replaced := given[lists.PairKey(pair.A, pair.B)]; !replaced {
			pairs = append(pairs, pair)
		} else if slots != pair.Slots {
			changed++
		}
	}
	f.Tally(changed, "pair", "changed the instance's guard band for %s")
	l.in.Guard.Pairs = pairs
	return nil
}
