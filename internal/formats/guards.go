package formats

import (
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
)

// readGuards joins a file's guard bands to those of the instance, which they replace where both have a pair.
func (l *loader) readGuards(f *input.File) error {
	pairs, err := lists.ReadGuards(f, naming.IDs(l.in.Connections))
	if err != nil {
		return err
	}
	given, changed := make(map[[2]string]int, len(pairs)), 0
	for _, pair := range pairs {
		given[lists.PairKey(pair.A, pair.B)] = pair.Slots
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
