package formats

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// LoadFor is [Load] for checking a result. A result records the settings that it
// was solved with, so they need not be typed again. It takes those that the source
// leaves open, and never one that would weaken what the source states. The last
// note lists them.
func LoadFor(s Source, r *rsa.Result) (*rsa.Instance, []string, error) {
	recorded := r.Network
	if recorded == nil {
		return Load(s)
	}
	l := &loader{Source: s, spare: recorded.Traffic}
	in, notes, err := l.load()
	if err != nil {
		return nil, nil, err
	}
	var taken []string
	if s.Traffic.Mix == "" && l.Traffic.Mix != "" {
		taken = append(taken, fmt.Sprintf("--traffic %s --seed %d", l.Traffic.Mix, l.Traffic.Seed))
	}
	if s.Guard == nil && recorded.Guard.Default > in.Guard.Default {
		in.Guard.Default, taken = recorded.Guard.Default, append(taken, fmt.Sprint("--guard ", recorded.Guard.Default))
	}
	if in.Modulation == nil && recorded.Modulation != nil {
		in.Modulation, taken = recorded.Modulation, append(taken, fmt.Sprintf("the modulation table %q", recorded.Modulation.Name))
	}
	if len(recorded.Reserved) > len(in.Reserved) && (len(in.Reserved) == 0 || reflect.DeepEqual(recorded.Reserved[:len(in.Reserved)], in.Reserved)) {
		in.Reserved, taken = slices.Clone(recorded.Reserved), append(taken, words.Count(len(recorded.Reserved), "reserved range"))
	}
	if len(taken) > 0 {
		notes = append(notes, "took from the result: "+strings.Join(taken, ", "))
	}
	return in, notes, nil
}
