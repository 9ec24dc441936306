package study

// A study's networks, each read once for each number of fibres and kind of protection.

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/files/textfile"
	"symfree/internal/files/yamlfile"
	"symfree/internal/formats"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/rules"
	"symfree/rsa"
)

// unprotected is the value of the axis "protect" that leaves each connection as it is.
const unprotected = "none"

// ruleKeys are the flags of solve that a config takes with one value each.
var ruleKeys = []string{"parallel_links", "gsnr", "max_km", "max_hops", "disjoint_by", "regenerators", "regenerator_sites", "avoid", "tuning", "grid"}

func (g *Grid) parseRules(fields map[string]yamlfile.Field) error {
	for _, key := range ruleKeys {
		if f, given := fields[key]; given {
			g.Rules = append(g.Rules, rules.Text(strings.ReplaceAll(key, "_", "-"), f.Values[0].Text))
			if _, err := rules.Parse(g.Rules); err != nil {
				_, cause, _ := strings.Cut(err.Error(), ": ")
				return f.Values[0].Fault("%s: %s", key, cause)
			}
		}
	}
	return nil
}

// A variant is the flags with which a network is read. The zero value has none.
type variant struct {
	Fibres  int64
	Protect string
}

// variants returns them in the order in which each network has them in Networks.
func (g *Grid) variants() (all []variant) {
	for _, fibres := range orUnset(g.Fibres) {
		for _, protect := range orUnset(g.Protect) {
			all = append(all, variant{fibres, protect})
		}
	}
	return all
}

// orUnset returns the values of an axis that a config may leave out, which then has only the zero value.
func orUnset[T any](axis []T) []T {
	if axis == nil {
		return make([]T, 1)
	}
	return axis
}

func (g *Grid) flags(v variant) []string {
	flags := slices.Clone(g.Rules)
	if v.Fibres > 0 {
		flags = append(flags, rules.Text(rules.Fibres, strconv.FormatInt(v.Fibres, 10)))
	}
	if cmp.Or(v.Protect, unprotected) != unprotected {
		flags = append(flags, rules.Text(rules.Protect, v.Protect))
	}
	return flags
}

// loadNetworks reads files relative to the config's folder.
func (g *Grid) loadNetworks(fields map[string]yamlfile.Field, base string) (notes []string, err error) {
	beside := func(name string) string {
		if path := filepath.Join(base, name); !filepath.IsAbs(name) && (textfile.Exists(path) || filepath.Ext(name) != "") {
			return path
		}
		return name
	}
	var source formats.Source
	if f, given := fields["modulation"]; given {
		source.Modulation = beside(f.Values[0].Text)
	}
	if f, given := fields["demands"]; given {
		source.Demands = beside(f.Values[0].Text)
		if fields["traffic"].Values != nil {
			return nil, f.Values[0].Fault("demands cannot be combined with traffic")
		}
	}
	names := map[string]bool{}
	for _, v := range fields["networks"].Values {
		name := strings.TrimSuffix(filepath.Base(v.Text), filepath.Ext(v.Text))
		if names[name] {
			return nil, v.Fault("two networks are named %q; rows and figures could not tell them apart", name)
		}
		names[name] = true
		for _, variant := range g.variants() {
			source.Input, source.Rules = beside(v.Text), g.flags(variant)
			network, more, err := formats.Load(source)
			if err != nil {
				return nil, v.Fault("%v", err)
			}
			if _, generated := fields["traffic"]; generated {
				network.Connections, network.Disjoint, network.Guard.Pairs = nil, nil, nil
			} else if len(network.Connections) == 0 {
				return nil, v.Fault("%s has no connections; add `traffic: [low, uniform, high]`", v.Text)
			}
			network.Coordinates = nil // a study draws no map, and is the same study without them
			network.Name, g.Networks = name, append(g.Networks, network)
			notes = append(notes, slices.DeleteFunc(more, func(note string) bool { return slices.Contains(notes, note) })...)
		}
	}
	return notes, nil
}

// instance returns a cell's network with its connections and settings.
func (g *Grid) instance(c cell) (*rsa.Instance, error) {
	in := new(*g.Networks[c.network])
	in.Guard.Default, in.Capacity = int(c.guard), int(c.slots)
	if c.traffic != "" {
		var err error
		if in, err = g.generate(in, c); err != nil {
			return nil, err
		}
	}
	return grow(in, cmp.Or(c.growth, 1), c.seed)
}

func (g *Grid) generate(network *rsa.Instance, c cell) (*rsa.Instance, error) {
	in, err := rsa.Generate(network, rsa.Traffic{Mix: c.traffic, Seed: c.seed})
	if err != nil {
		return nil, err
	}
	flags, err := rules.Parse(g.flags(c.variant))
	flags.Protect(in.Connections)
	err = cmp.Or(err, flags.Limit(in, naming.NewIndex(in.Nodes)))
	flags.Regenerate(in, in.Modulation)
	return in, err
}
