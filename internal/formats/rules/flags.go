// Package rules reads the flags that state fibres, risks, protection, routes and channels, and applies
// them to an instance. A command line, a study's config and a result all hold them as text.
package rules

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// The names of the flags.
const (
	Fibres           = "fibres"
	ParallelLinks    = "parallel-links"
	Risk             = "risk"
	GSNR             = "gsnr"
	Protect          = "protect"
	MaxKm            = "max-km"
	MaxHops          = "max-hops"
	Via              = "via"
	Avoid            = "avoid"
	Disjoint         = "disjoint"
	DisjointBy       = "disjoint-by"
	Regenerators     = "regenerators"
	RegeneratorSites = "regenerator-sites"
	Tuning           = "tuning"
	Grid             = "grid"
)

// Merged stands among the flags of an instance whose parallel links could have been fibres.
const Merged = "--" + ParallelLinks + "=merge"

// A Flag states one rule.
type Flag struct {
	Name, Usage string
	Aliases     []string
	Repeats     bool

	read func(r *Rules, value string) error
}

// Flags lists them all.
var Flags = []Flag{
	{Name: Fibres, Aliases: []string{"fibers"}, Usage: "give `N` fibres or cores to each link that states no number",
		read: func(r *Rules, value string) (err error) { r.fibres, err = whole(value, rsa.MaxFibres); return err }},
	{Name: ParallelLinks, Usage: "read parallel links `AS` one link, its fibres, or links of their own: merge (the default), fibres or routes", read: (*Rules).readParallel},
	{Name: Risk, Repeats: true, Usage: "put links in a shared-risk group by `NAME=LINKS`, such as duct=a-b,a-c", read: (*Rules).readRisk},
	{Name: GSNR, Usage: "give a GSNR of `DB` to each link that states none", read: (*Rules).readGSNR},
	{Name: Protect, Usage: "give a backup, disjoint `BY` link or node, to each demand that states no protection",
		read: func(r *Rules, value string) (err error) { r.protect, err = kind(value); return err }},
	{Name: MaxKm, Usage: "keep the paths of each demand that states no reach within `KM`", read: (*Rules).readMaxKm},
	{Name: MaxHops, Usage: "keep the paths of each demand that states no hop limit within `N` links",
		read: func(r *Rules, value string) (err error) { r.maxHops, err = whole(value, rsa.MaxNodes); return err }},
	{Name: Via, Repeats: true, Usage: "route a demand through nodes by `ID=NODES`, such as x=b,c; without ID=, each that states none",
		read: func(r *Rules, value string) error { r.via = append(r.via, value); return nil }},
	{Name: Avoid, Repeats: true, Usage: "keep a demand's paths off nodes and links by `ID=LIST`, such as x=d,a-c; without ID=, those of every demand",
		read: func(r *Rules, value string) error { r.avoid = append(r.avoid, value); return nil }},
	{Name: Disjoint, Repeats: true, Usage: "keep the working paths of the connections `IDS`, such as x,y, apart from each other",
		read: func(r *Rules, value string) error { r.disjoint = append(r.disjoint, value); return nil }},
	{Name: DisjointBy, Usage: "keep groups that do not say how apart `BY` link (the default) or node",
		read: func(r *Rules, value string) (err error) { r.disjointBy, err = kind(value); return err }},
	{Name: Regenerators, Usage: "give each demand without a route or a backup within reach the fewest regenerators that it needs, up to `N`", read: (*Rules).readRegenerators},
	{Name: RegeneratorSites, Repeats: true, Usage: "let regenerators stand only at `NODES`, such as a,b",
		read: func(r *Rules, value string) error { r.sites = append(r.sites, value); return nil }},
	{Name: Tuning, Repeats: true, Usage: "keep each block of a demand that states no tuning within one of `RANGES`, such as 1-384, 1530-1565nm or C21-C60", read: (*Rules).readTuning},
	{Name: Grid, Usage: "start the blocks of each demand that states no grid at every `N`-th slot; or give a spacing such as 50GHz",
		read: func(r *Rules, value string) (err error) { r.grid, err = grid.Step(value); return err }},
}

// Rules are the values of the flags. The zero value changes nothing.
type Rules struct {
	// IDs, if set, indexes the connections with their copies, for the flags that name some.
	IDs func() *naming.Index
	// Rerouted holds the ids of the connections that --via has freed from nodes of their own.
	Rerouted []string

	fibres, maxHops                    int
	regenerators                       int
	grid                               int
	tuning                             []rsa.Span
	maxKm                              float64
	gsnr                               *float64
	asRoutes                           bool
	asFibres                           bool
	protect, disjointBy                rsa.Disjointness
	risks, via, avoid, sites, disjoint []string // as typed, since only an instance tells where a name ends

	flags []string
	used  []string // the names of the flags that changed something
}

// Text writes a flag as [Parse] reads it.
func Text(name, value string) string { return "--" + name + "=" + value }

// Cut undoes [Text].
func Cut(flag string) (name, value string) {
	name, value, _ = strings.Cut(strings.TrimPrefix(flag, "--"), "=")
	return name, value
}

// Parse reads flags such as "--protect=link". Faults are of type [rsa.InputError].
func Parse(flags []string) (Rules, error) {
	r := Rules{flags: flags}
	for _, flag := range flags {
		name, value := Cut(flag)
		i := slices.IndexFunc(Flags, func(f Flag) bool { return f.Name == name })
		if i < 0 {
			return r, input.FaultAt("flags", "%.40q is unknown", flag)
		}
		if err := Flags[i].read(&r, strings.TrimSpace(value)); err != nil {
			return r, fault(name, err)
		}
	}
	return r, nil
}

func fault(name string, err error) error { return input.FaultAt("--"+name, "%v", err) }

// Used returns the flags that have changed something so far.
func (r *Rules) Used() []string {
	return slices.DeleteFunc(slices.Clone(r.flags), func(flag string) bool {
		name, _ := Cut(flag)
		return !slices.Contains(r.used, name)
	})
}

func (r *Rules) use(name string) {
	if !slices.Contains(r.used, name) {
		r.used = append(r.used, name)
	}
}

func whole(value string, most int) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < 1 || n > most {
		return 0, fmt.Errorf("%.40q is not a whole number from 1 to %d", value, most)
	}
	return n, nil
}

func kind(value string) (rsa.Disjointness, error) {
	if by := rsa.Disjointness(value); by == rsa.ByLink || by == rsa.ByNode {
		return by, nil
	}
	return "", fmt.Errorf("%.40q is neither link nor node", value)
}

func (r *Rules) readParallel(value string) error {
	r.asFibres = value == "fibres" || value == "fibers"
	r.asRoutes = value == "routes"
	if !r.asFibres && !r.asRoutes && value != "merge" {
		return fmt.Errorf("%.40q is none of merge, fibres and routes", value)
	}
	return nil
}

// KeepsParallel reports whether a flag gives parallel links a spectrum each.
func KeepsParallel(flag string) bool {
	r, _ := Parse([]string{flag})
	return r.asFibres || r.asRoutes
}

func (r *Rules) readRisk(value string) error {
	if name, links, _ := strings.Cut(value, "="); name == "" || links == "" {
		return fmt.Errorf("%.40q must be like duct=a-b,a-c", value)
	}
	r.risks = append(r.risks, value)
	return nil
}

func (r *Rules) readRegenerators(value string) (err error) {
	r.regenerators = 0
	if value != "0" {
		r.regenerators, err = whole(value, rsa.MaxRegenerators)
	}
	return err
}

func (r *Rules) readTuning(value string) error {
	origin, _ := grid.At(grid.DefaultStart) // for another, see [InSlots]
	spans, err := origin.Tuning(value)
	r.tuning = append(r.tuning, spans...)
	return err
}

// InSlots returns flags with their tuning ranges in slots, which mean the same wherever the grid starts.
func InSlots(flags []string, origin grid.Origin) ([]string, error) {
	flags = slices.Clone(flags)
	for i, flag := range flags {
		if name, value := Cut(flag); name == Tuning {
			spans, err := origin.Tuning(value)
			if err != nil {
				return nil, fault(name, err)
			}
			flags[i] = Text(name, schema.Ranges(spans))
		}
	}
	return flags, nil
}

func (r *Rules) readGSNR(value string) error {
	db, err := number.Finite(value)
	r.gsnr = &db
	return err
}

func (r *Rules) readMaxKm(value string) (err error) {
	r.maxKm, err = number.Finite(value)
	if err == nil && r.maxKm <= 0 {
		err = errors.New("it must be above zero")
	}
	return err
}
