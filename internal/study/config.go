package study

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"symfree/configs"
	"symfree/internal/files/textfile"
	"symfree/internal/files/yamlfile"
	"symfree/internal/search"
	"symfree/rsa"
)

// MaxCells limits the size of a study.
const MaxCells = 10_000_000

// Load reads a config file or a built-in study, and the networks that it names.
// It also returns what the readers did to those.
func Load(name string) (*Grid, []string, error) {
	data, err := textfile.ReadOr(name, configs.Study)
	if err != nil {
		return nil, nil, err
	}
	g, notes, err := parse(data, filepath.Dir(name))
	if err != nil {
		return nil, nil, textfile.Blame(name, err)
	}
	if g.Name == "" {
		g.Name = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	}
	return g, notes, nil
}

func parse(data []byte, base string) (*Grid, []string, error) {
	fields, err := yamlfile.Parse(data, []string{"networks", "traffic", "seeds", "k", "c", "objectives", "guards", "fibres", "protect", "slots", "growth"},
		append([]string{"name", "time_limit", "budget", "metric", "priority", "modulation", "demands"}, ruleKeys...))
	if err != nil {
		return nil, nil, err
	}
	g := &Grid{Format: format, Seeds: []int64{0}, K: []int64{search.DefaultK}, C: []int64{rsa.All}, Objectives: []string{string(rsa.MinMax)},
		Guards: []int64{ownGuard}, Traffic: []string{""}}
	g.Source, _, _ = textfile.Decode(data) // it has been parsed
	if f := fields["seeds"]; len(f.Values) == 1 && !f.List && !strings.Contains(f.Values[0].Text, "..") {
		return nil, nil, f.Values[0].Fault("write `seeds: 1..%s` for that many instances, or `seeds: [%[1]s]` for that one seed", f.Values[0].Text)
	}
	err = cmp.Or(
		numbers(fields, "seeds", &g.Seeds, 0, 1<<53, ""), numbers(fields, "k", &g.K, 1, rsa.MaxK, "auto"),
		numbers(fields, "c", &g.C, 0, rsa.MaxConnections, "all"), numbers(fields, "guards", &g.Guards, 0, rsa.MaxWidth, ""),
		choices(fields, "traffic", &g.Traffic, "low", "uniform", "high"),
		choices(fields, "objectives", &g.Objectives, string(rsa.MinMax), string(rsa.MinFrag), string(rsa.MinBlocking)),
		numbers(fields, "fibres", &g.Fibres, 1, rsa.MaxFibres, ""), numbers(fields, "slots", &g.Slots, 1, rsa.MaxSlot, ""),
		choices(fields, "protect", &g.Protect, unprotected, string(rsa.ByLink), string(rsa.ByNode)), g.parseGrowth(fields), g.parseScalars(fields), g.parseRules(fields))
	if err != nil {
		return nil, nil, err
	}
	for _, axis := range planningAxes {
		if f, given := fields[axis.name]; given && f.Values == nil {
			return nil, nil, &rsa.InputError{Place: axis.name, Cause: "the study needs at least one"}
		}
	}
	notes, err := g.loadNetworks(fields, base)
	if err != nil {
		return nil, nil, err
	}
	return g, notes, g.check()
}

// word is how an axis of numbers holds "auto" or "all".
const word = rsa.All

// numbers reads an axis of numbers and ranges such as 2..7.
func numbers(fields map[string]yamlfile.Field, key string, into *[]int64, least, most int64, allowed string) error {
	f, given := fields[key]
	if !given {
		return nil
	}
	*into = nil
	seen := map[int64]bool{}
	for _, v := range f.Values {
		from, to, isRange := strings.Cut(v.Text, "..")
		if !isRange {
			to = from
		}
		lo, loErr := strconv.ParseInt(strings.TrimSpace(from), 10, 64)
		hi, hiErr := strconv.ParseInt(strings.TrimSpace(to), 10, 64)
		if allowed != "" && v.Text == allowed {
			lo, hi = word, word
		} else if loErr != nil || hiErr != nil || lo < least || hi > most || hi < lo {
			return v.Fault("%s: %q is not a whole number from %d to %d, or a range such as 2..7", key, v.Text, least, most)
		}
		if hi-lo+int64(len(*into)) >= MaxCells {
			return v.Fault("%s: the study passes the limit of %d cells", key, MaxCells)
		}
		for n := lo; n <= hi; n++ {
			if seen[n] {
				return v.Fault("%s: %s repeats a value", key, v.Text)
			}
			seen[n], *into = true, append(*into, n)
		}
	}
	return nil
}

func choices(fields map[string]yamlfile.Field, key string, into *[]string, allowed ...string) error {
	f, given := fields[key]
	if !given {
		return nil
	}
	*into = nil
	for _, v := range f.Values {
		if !slices.Contains(allowed, v.Text) || slices.Contains(*into, v.Text) {
			return v.Fault("%s: %q is repeated, or not one of %s", key, v.Text, strings.Join(allowed, ", "))
		}
		*into = append(*into, v.Text)
	}
	return nil
}

func (g *Grid) parseScalars(fields map[string]yamlfile.Field) error {
	for _, key := range []string{"name", "metric", "priority", "time_limit", "budget"} {
		f, given := fields[key]
		if !given {
			continue
		}
		v := f.Values[0]
		var err error
		switch key {
		case "name":
			g.Name = v.Text
		case "metric":
			g.Metric = rsa.Metric(v.Text)
		case "priority":
			g.Priority = rsa.Priority(v.Text)
		case "time_limit":
			if limit, _ := time.ParseDuration(v.Text); limit > 0 {
				g.Seconds = limit.Seconds()
			} else {
				err = errors.New("time_limit must be a time with its unit, such as 10s")
			}
		default:
			g.Budget, _ = strconv.ParseInt(v.Text, 10, 64)
			if g.Budget < 1 {
				err = errors.New("budget must be a whole number above zero")
			}
		}
		if err = cmp.Or(err, rsa.Params{K: 1, Metric: g.Metric, Priority: g.Priority}.Validate()); err != nil {
			return v.Fault("%v", err)
		}
	}
	return nil
}
