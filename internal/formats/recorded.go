package formats

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"symfree/internal/formats/rules"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// Recorded is an instance that was loaded to check a result. A result records the
// settings that it was solved with, so they need not be typed again.
type Recorded struct {
	// Stated is what the source says, and Solved the same with the settings that
	// were taken from the result. Both have the result's traffic and rules if they were taken,
	// and under min-blocking its capacity and blocking order.
	Stated, Solved *rsa.Instance
	Taken          []Setting
	Differs        bool     // the source states a guard band, table or capacity that is not the result's
	Notes          []string // as of [Load]; the last lists what was taken
}

// A Setting is something that a result adds to its source.
type Setting struct {
	Flag  string // as it could be typed, or else as Words
	Words string // to follow "the result's"
}

// LoadFor is [Load] for checking a result. It takes the settings that no flag gives,
// and never one by which a plan would pass that the input rules out.
// A fault of the result is no [rsa.InputError].
func LoadFor(s Source, r *rsa.Result) (*Recorded, error) {
	l := &loader{Source: s, spareRules: rulesBeside(s.Rules, r.Flags), keepRefusal: map[string]bool{}}
	for _, c := range r.BlockedConnections {
		l.keepRefusal[c.ID] = c.Unprotected
	}
	if _, err := rules.Parse(l.spareRules); err != nil {
		return nil, fmt.Errorf("flags: %s", err.Error())
	}
	if r.Network != nil {
		l.spare, l.solvedTable = r.Network.Traffic, r.Network.Modulation
		if s.Pinned != "" && r.Network.Validate() == nil { // else the verifier names the fault
			l.spareTable = r.Network.Modulation
		}
	}
	in, notes, err := l.load()
	drawn := s.Traffic.Mix == "" && l.Traffic.Mix != ""
	switch fault, ok := errors.AsType[*rsa.InputError](err); {
	case ok && drawn && fault.Place == "traffic":
		return nil, fmt.Errorf("network: traffic: %s", fault.Cause)
	case ok && fault.File == s.Pinned && l.table != nil && l.spareTable != nil && s.Modulation == "":
		return nil, l.blameTable(err)
	case ok && slices.ContainsFunc(l.spareRules, func(flag string) bool { return strings.HasPrefix(flag, fault.Place+"=") }):
		return nil, fmt.Errorf("flags: %s", err.Error())
	case err != nil:
		return nil, err
	}
	rec := &Recorded{Stated: in, Notes: notes}
	if err := rec.takeRules(&l.rules, l.spareRules); err != nil {
		return nil, err
	}
	if r.Objective == rsa.MinBlocking && in.Capacity == 0 && r.Network != nil && r.Network.Capacity > 0 {
		in.Capacity = min(r.Network.Capacity, rsa.MaxSlot)
		rec.take(fmt.Sprint("--slots ", in.Capacity), "capacity of "+words.Count(in.Capacity, "slot"))
	}
	if r.Objective == rsa.MinBlocking && in.BlockingOrder == "" && r.Network != nil && r.Network.BlockingOrder == rsa.BlockByPriority {
		in.BlockingOrder = rsa.BlockByPriority
		rec.take("--blocking-order priority", "blocking by priority")
	}
	rec.Solved = new(*in)
	if drawn {
		rec.take(fmt.Sprintf("--traffic %s --seed %d", l.Traffic.Mix, l.Traffic.Seed), fmt.Sprintf("%s traffic of seed %d", l.Traffic.Mix, l.Traffic.Seed))
	}
	if r.Network == nil {
		return rec, nil
	}
	if guard := r.Network.Guard.Default; s.Guard == nil && guard < in.Guard.Default {
		return nil, repeat(fmt.Sprint("--guard ", guard), "network: its guard band is %d, and the input's %d", guard, in.Guard.Default)
	} else if s.Guard == nil && guard > in.Guard.Default {
		rec.Solved.Guard.Default = guard
		rec.take(fmt.Sprint("--guard ", guard), fmt.Sprint("guard band of ", guard))
	}
	if s.Modulation == "" {
		if err := rec.takeTable(r.Network.Modulation); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(l.checkStatedWidths(r, rec.Solved.Modulation), rec.checkStatedCapacity(r)); err != nil {
		return nil, err
	}
	rec.takeReserved(r.Network.Reserved)
	rec.Differs = rec.Solved.Guard.Default != r.Network.Guard.Default || !reflect.DeepEqual(rec.Solved.Modulation, r.Network.Modulation) ||
		in.Capacity > 0 && in.Capacity != r.Network.Capacity
	var flags []string
	for _, setting := range rec.Taken {
		flags = append(flags, setting.Flag)
	}
	if len(flags) > 0 {
		rec.Notes = append(rec.Notes, "took from the result: "+strings.Join(flags, ", "))
	}
	return rec, nil
}

func (rec *Recorded) take(flag, text string) { rec.Taken = append(rec.Taken, Setting{flag, text}) }

// rulesBeside returns those of a result's flags for which none of the same name is given.
func rulesBeside(given, recorded []string) []string {
	return slices.DeleteFunc(slices.Clone(recorded), func(flag string) bool {
		name, _ := rules.Cut(flag)
		return slices.ContainsFunc(given, func(other string) bool { return strings.HasPrefix(other, rules.Text(name, "")) })
	})
}

// takeRules tells of the result's flags that were used. Most only fill in what the input leaves open,
// or add to what it asks. But more fibres raise a stated capacity, and --via replaces a connection's nodes.
func (rec *Recorded) takeRules(applied *rules.Rules, recorded []string) error {
	used := slices.DeleteFunc(applied.Used(), func(flag string) bool { return !slices.Contains(recorded, flag) })
	for _, flag := range used {
		name, value := rules.Cut(flag)
		addsFibres := name == rules.Fibres && value != "1" || rules.KeepsParallel(flag)
		switch {
		case addsFibres && rec.Stated.Capacity > 0:
			return repeat(typed(used, name), "flags: the plan has more fibres than the input, which states a capacity")
		case name == rules.Via && applied.Rerouted != nil:
			return repeat(typed(used, name), "flags: they replace the via nodes that the input gives to %s", words.Some(slices.Sorted(slices.Values(applied.Rerouted))))
		}
		text := typed([]string{flag}, name)
		rec.take(text, text)
	}
	return nil
}

// typed writes the flags of one name as on a command line. Once one is given, none is taken from a result.
func typed(flags []string, name string) string {
	var all []string
	for _, flag := range flags {
		if other, value := rules.Cut(flag); other == name {
			all = append(all, "--"+name+" "+value)
		}
	}
	return strings.Join(all, " ")
}

func (rec *Recorded) takeTable(table *rsa.Modulation) error {
	stated := rec.Stated.Modulation
	if table == nil || stated != nil && stated.Name == table.Name && sameWidths(stated, table) {
		return nil
	}
	rec.Solved.Modulation = table
	builtin, named := rsa.BuiltinModulation(strings.ToLower(strings.TrimSpace(table.Name)))
	switch {
	case !named && stated != nil && (stated.Name == table.Name || sameWidths(stated, table)):
		return repeat("--modulation FILE", "network: its modulation table %q is an altered copy of the input's table %q", table.Name, stated.Name)
	case !named:
		text := fmt.Sprintf("own modulation table %q", table.Name)
		rec.take("its "+text, text)
	case table.Name != builtin.Name || !sameWidths(table, builtin):
		return fmt.Errorf("network: its modulation table has the name of the built-in %q, but is another; if the search had such a table, give it with --modulation FILE", builtin.Name)
	default:
		rec.take("--modulation "+table.Name, fmt.Sprintf("modulation table %q", table.Name))
	}
	return nil
}

func sameWidths(a, b *rsa.Modulation) bool {
	return slices.Equal(a.Gbps, b.Gbps) && reflect.DeepEqual(a.Levels, b.Levels)
}

func (rec *Recorded) takeReserved(recorded []rsa.Reservation) {
	key := func(r rsa.Reservation) string {
		return fmt.Sprintf("%d %d %#v", r.First, r.Last, append([]rsa.LinkRef{}, r.Links...))
	}
	stated := map[string]bool{}
	for _, r := range rec.Stated.Reserved {
		stated[key(r)] = true
	}
	if added := slices.DeleteFunc(slices.Clone(recorded), func(r rsa.Reservation) bool { return stated[key(r)] }); len(added) > 0 {
		rec.Solved.Reserved = slices.Concat(rec.Stated.Reserved, added)
		text := words.Count(len(added), "reserved range")
		rec.take(text, text)
	}
}
