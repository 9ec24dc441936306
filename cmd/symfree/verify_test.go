package main

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"symfree/internal/formats"
	"symfree/internal/present/display"
	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/worker"
)

// uncheckable lists the fields of a result that nothing in the input decides.
var uncheckable = []string{"seed", "network.name", "network.coordinates", "caveats",
	"gains.proving.bound", "gains.proving.share", "gains.proving.open", "gains.proving.turns", "gains.proving.turns_left", "gains.proving.fits", "gains.relaxing"}

// partlyCheckable lists the fields for which some other value is true as well, or
// could be refuted only by searching again. Any change to any other field must be refused.
var partlyCheckable = map[string]string{
	"k":                                   "a connection may have no more paths, and with k_auto the paths are not listed",
	"c":                                   "with k_auto the size of the space cannot be worked out",
	"c_all":                               "both searches may end with the same plan",
	"metric":                              "both may give the same paths",
	"priority":                            "both may give the same high-priority connections",
	"bound_proof":                         "a search may prove what the certificate does",
	"status":                              "with k_auto a search may stop when its space is covered",
	"space.size":                          "with k_auto the paths are not listed",
	"seconds":                             "only the order of times is known",
	"history.seconds":                     "only the order of times is known",
	"history.value":                       "only the last entry, and the order, are known",
	"history.lower_bound":                 "only the last entry, and the order, are known",
	"certificate.bound":                   "weights prove every lower bound too",
	"certificate.weights.weight":          "other weights may prove as much",
	"certificate.packing.bound":           "weights prove every lower bound too",
	"certificate.packing.weights.weight":  "other weights may prove as much",
	"certificate.packing.odd_sets.weight": "other weights may prove as much",
	"certificate.packing.unit":            "another unit may prove as much",
	"certificate.packing.scale":           "another scale may prove as much",
	"certificate.packing.bands.first":     "a wider band may prove as much",
	"certificate.packing.bands.last":      "a wider band may prove as much",
	"certificate.packing.bands.unit":      "another unit may prove as much",
	"certificate.packing.bands.scale":     "another scale may prove as much",
	"certificate.packing.bands.weights.weight":          "other weights may prove as much",
	"certificate.packing.bands.odd_sets.weight":         "other weights may prove as much",
	"certificate.weights.parallel":                      "the link beside it may prove as much",
	"certificate.packing.weights.parallel":              "a link without another beside it needs no number",
	"certificate.packing.odd_sets.links.parallel":       "a link without another beside it needs no number",
	"certificate.packing.bands.weights.parallel":        "a link without another beside it needs no number",
	"certificate.packing.bands.odd_sets.links.parallel": "a link without another beside it needs no number",
	"assignments.backup.first_slot":                     "a block may have room to move",
	"assignments.parallel":                              "a link without another beside it needs no number",
	"flags":                                             "one that is given again is not read",
	"gains.sharing.threads":                             "only the search knows",
	"gains.sharing.side_by_side":                        "only the search knows",
	"gains.sharing.parts":                               "only the search knows",
	"gains.sharing.merged":                              "only the search knows",
	"gains.sharing.overtaken":                           "only the search knows",
	"fit.needed":                                        "for min-frag, a lower figure is true too",
	"assignments.first_slot":                            "a block may have room to move",
	"network.modulation.format":                         "it may be left out",
}

// neverWritten lists the fields that a result's copy of its instance leaves out, and those that no blocked connection has.
var neverWritten = []string{"network.connections", "network.disjoint", "network.guard.pairs", "network.flags", "blocked_connections.pin"}

// planned has backups, fibres and GSNR, and a blocked connection of each kind and for each reason.
const planned = `{"format": 1, "nodes": ["a", "b", "c", "d", "e"], "capacity": 8,
 "links": [{"source": "a", "target": "b", "km": 100, "fibres": 2, "risks": ["duct"], "gsnr_db": 25}, {"source": "b", "target": "c", "km": 100, "gsnr_db": 25},
  {"source": "a", "target": "c", "km": 300, "gsnr_db": 20}, {"source": "c", "target": "d", "km": 50, "gsnr_db": 28}],
 "connections": [{"id": "p", "source": "a", "target": "b", "gbps": 400, "protection": "node"},
  {"id": "q", "source": "a", "target": "b", "gbps": 400}, {"id": "r", "source": "b", "target": "c", "gbps": 300, "priority": 1, "channel_slots": 6},
  {"id": "far", "source": "a", "target": "d", "slots": 1, "max_km": 90, "max_hops": 3, "via": ["b"]},
  {"id": "spur", "source": "c", "target": "d", "gbps": 10, "protection": "link",
   "modulation": {"format": 1, "name": "own", "gbps": [10], "levels": [{"name": "one", "max_hops": 3, "max_km": 900, "min_gsnr_db": 9, "slots": [1]}]}},
  {"id": "wide", "source": "c", "target": "d", "paths": [{"nodes": ["c", "d"], "slots": 9}]}, {"id": "isle", "source": "a", "target": "e", "slots": 1},
  {"id": "lit", "source": "c", "target": "d", "slots": 1, "protection": "link", "pin": {"path": ["c", "d"], "first_slot": 1}}],
 "modulation": {"name": "noisy", "gbps": [400], "levels": [{"name": "clear", "min_gsnr_db": 21, "slots": [5]}, {"name": "dim", "slots": [8]}]}}`

// everything has each kind of connection, setting and label.
const everything = `{"format": 1, "name": "all", "nodes": ["a", "b", "c", "d"], "capacity": 40,
 "links": [{"source": "a", "target": "b", "km": 100}, {"source": "b", "target": "c", "km": 100},
  {"source": "c", "target": "d", "km": 150}, {"source": "a", "target": "c", "km": 700}, {"source": "a", "target": "d", "km": 300}],
 "connections": [{"id": "w", "source": "a", "target": "c", "gbps": 400}, {"id": "x", "source": "b", "target": "d", "gbps": 100},
  {"id": "y", "source": "a", "target": "c", "slots": 3}, {"id": "v", "source": "a", "target": "d", "slots": 7},
  {"id": "z", "source": "b", "target": "c", "paths": [{"nodes": ["b", "c"], "slots": 2}, {"nodes": ["b", "a", "c"], "slots": 4}]},
  {"id": "lit", "source": "a", "target": "b", "slots": 2, "pin": {"path": ["a", "b"], "first_slot": 4}}],
 "guard": {"default": 1, "pairs": [{"a": "w", "b": "y", "slots": 2}]},
 "reserved": [{"first": 1, "last": 2, "links": [{"source": "c", "target": "d"}]}],
 "modulation": {"format": 1, "name": "mine", "gbps": [100, 400],
  "levels": [{"name": "near", "max_km": 500, "max_hops": 2, "slots": [2, 5]}, {"name": "far", "slots": [3, 8]}]}}`

// hub needs an odd set, the three links of h, and a link weight too, to send w and v round or through them.
const hub = `{"format": 1, "nodes": ["h", "a", "b", "c"],
 "links": [{"source": "h", "target": "a"}, {"source": "h", "target": "b"}, {"source": "h", "target": "c", "parallel": 1}, {"source": "a", "target": "b", "parallel": 1}],
 "connections": [{"id": "x", "source": "a", "target": "c", "paths": [{"nodes": ["a", "h", "c"], "slots": 4}]},
  {"id": "y", "source": "b", "target": "c", "paths": [{"nodes": ["b", "h", "c"], "slots": 4}]},
  {"id": "w", "source": "a", "target": "b", "slots": 10}, {"id": "v", "source": "a", "target": "b", "slots": 4},
  {"id": "u", "source": "a", "target": "b", "slots": 2}]}`

// routed has parallel links and regenerators, and blocks some of a band, and one with each field for routes and channels.
const routed = `{"format": 1, "nodes": ["a", "b", "c", "d"], "capacity": 12, "regenerator_sites": ["b"],
 "links": [{"source": "a", "target": "b", "km": 80, "parallel": 1}, {"source": "a", "target": "b", "km": 90, "parallel": 2},
  {"source": "b", "target": "c", "km": 70, "parallel": 1}, {"source": "b", "target": "c", "km": 60, "parallel": 2}, {"source": "c", "target": "d", "km": 50}],
 "connections": [{"id": "p", "source": "a", "target": "c", "gbps": 100, "protection": "link", "regenerators": 1},
  {"id": "x", "source": "c", "target": "d", "slots": 3, "tuning": [{"first": 5, "last": 8}]}, {"id": "y", "source": "c", "target": "d", "slots": 3, "tuning": [{"first": 5, "last": 8}]},
  {"id": "all", "source": "a", "target": "b", "paths": [{"nodes": ["a", "b"], "slots": 13, "parallel": [2]}], "regenerators": 1, "grid": 2,
   "avoid": {"nodes": ["d"], "links": [{"source": "a", "target": "b", "parallel": 1}]}}],
 "reserved": [{"first": 1, "last": 10, "links": [{"source": "a", "target": "b", "parallel": 1}]}],
 "modulation": {"name": "short", "gbps": [100], "levels": [{"name": "one", "max_km": 100, "slots": [2]}]}}`

// upper is hub in a higher band.
var upper = strings.ReplaceAll(hub, `{"id"`, `{"tuning": [{"first": 21, "last": 60}], "id"`)

// synonyms are the words that may stand in each other's place.
var synonyms = [][]string{
	{"min-max", "min-frag", "min-blocking"}, {"no-path", "reach", "not-disjoint", "gave-up", "few-paths", "spectrum"}, {"hops", "km"}, {"default", "gbps", "distance", "field"}, {"optimal", "complete", "stopped"},
	{"link-weights", "packing-weights", "routing-search", "exhaustion", "zero"}, {"candidate-paths", "any-route"}, {"low", "high"},
}

// others returns the values to try in place of a JSON value that is no list or object.
func others(value any) (values []any) {
	switch v := value.(type) {
	case bool:
		values = []any{!v}
	case float64:
		values = []any{v + 1, v - 1, 2*v + 1000, -1.0}
	case string:
		values = []any{v + "0", "banana"}
		for _, set := range synonyms {
			for _, word := range set {
				if slices.Contains(set, v) {
					values = append(values, word)
				}
			}
		}
	}
	return slices.DeleteFunc(values, func(other any) bool { return other == value })
}

// eachChange changes each leaf of a JSON value in turn, and calls try while it is changed.
func eachChange(field string, value any, set func(any), try func(field string, was, is any)) {
	switch v := value.(type) {
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			eachChange(strings.TrimPrefix(field+"."+name, "."), v[name], func(x any) { v[name] = x }, try)
		}
	case []any:
		for i := range v {
			eachChange(field, v[i], func(x any) { v[i] = x }, try)
		}
	default:
		for _, other := range others(value) {
			set(other)
			try(field, value, other)
		}
		set(value)
	}
}

// spellOut writes the false values that the JSON of a type leaves out, so that they are changed too.
func spellOut(value any, t reflect.Type) {
	switch v := value.(type) {
	case []any:
		for _, item := range v {
			spellOut(item, t.Elem())
		}
	case map[string]any:
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		for f := range t.Fields() {
			spellOut(v[jsonName(f)], f.Type)
			if f.Type.Kind() == reflect.Bool && v[jsonName(f)] == nil {
				v[jsonName(f)] = false
			}
		}
	}
}

func jsonName(f reflect.StructField) string {
	name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
	return name
}

// fieldsOf lists the leaves that the JSON of a type can have.
func fieldsOf(field string, t reflect.Type) (fields []string) {
	switch {
	case slices.Contains(neverWritten, field):
		return nil
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice:
		return fieldsOf(field, t.Elem())
	case t.Kind() != reflect.Struct:
		return []string{field}
	}
	for f := range t.Fields() {
		if f.IsExported() {
			fields = append(fields, fieldsOf(strings.TrimPrefix(field+"."+jsonName(f), "."), f.Type)...)
		}
	}
	return fields
}

func TestVerifyRefusesAChangeToEachField(t *testing.T) {
	full := formats.Source{Input: testkit.File(t, "all.json", everything)}
	tight := full
	tight.Capacity = 5
	drawn := formats.Source{Input: testkit.File(t, "ring.csv", "source,target\na,b\nb,c\nc,d\nd,a\n"), Traffic: rsa.Traffic{Mix: "low", Seed: 3}}
	meter := display.NewMeter(testkit.Must(os.Create(testkit.File(t, "notes", ""))), true)
	refused := map[string]bool{}
	for _, search := range []struct {
		source formats.Source
		params rsa.Params
	}{
		{full, rsa.Params{K: 2, C: rsa.All}},
		{full, rsa.Params{K: 2, C: 2, Metric: rsa.ByKm}},
		{full, rsa.Params{K: 1, AutoK: true, C: rsa.All}},
		{tight, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinFrag}},
		{tight, rsa.Params{K: 3, C: 0, Priority: rsa.PriorityDistance}},
		{drawn, rsa.Params{K: 2, C: 4}},
		{formats.Source{Input: drawn.Input, Traffic: drawn.Traffic, Rules: []string{"--protect=link"}}, rsa.Params{K: 2, C: 2}},
		{formats.Source{Input: testkit.File(t, "line.csv", "source,target\na,b\nb,c\nc,d\nd,e\nc,f\nb,e\nf,g\ng,h\nh,a\nd,i\n"), Traffic: rsa.Traffic{Mix: "high", Seed: 1}}, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinFrag}},
		{formats.Source{Input: testkit.File(t, "ranked.json", strings.Replace(planned, `"priority": 1`, `"priority": -1`, 1)), BlockingOrder: rsa.BlockByPriority}, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinBlocking}},
		{formats.Source{Input: testkit.File(t, "hub.json", hub)}, rsa.Params{K: 2, C: rsa.All}},
		{formats.Source{Input: testkit.File(t, "planned.json", planned)}, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinBlocking}},
		{formats.Source{Input: testkit.File(t, "routed.json", routed)}, rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinBlocking}},
		{formats.Source{Input: testkit.File(t, "upper.json", upper)}, rsa.Params{K: 2, C: rsa.All}},
		{formats.Source{Input: testkit.File(t, "upper.json", upper), Capacity: 26}, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinBlocking}},
	} {
		in, _, err := formats.Load(search.source)
		testkit.Check(t, err)
		good := testkit.Must(worker.Solve(context.Background(), testkit.Must(rsa.NewProblem(in, search.params)), worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 20}}))
		var text bytes.Buffer
		var tree any
		testkit.Check(t, good.WriteJSON(&text))
		testkit.Check(t, json.Unmarshal(text.Bytes(), &tree))
		spellOut(tree, reflect.TypeFor[rsa.Result]())
		check := func() error {
			r, err := rsa.ParseResult(testkit.Must(json.Marshal(tree)))
			if err != nil {
				return err
			}
			if _, err = verify(search.source, r, "", meter); isInputError(err) {
				t.Errorf("%+v: the input is blamed: %v", search.params, err)
			}
			return err
		}
		testkit.Check(t, check())
		eachChange("", tree, nil, func(field string, was, is any) {
			if check() != nil {
				refused[field] = true
			} else if partlyCheckable[field] == "" && !slices.Contains(uncheckable, field) {
				t.Errorf("%+v: %s passes as %v in place of %v", search.params, field, is, was)
			}
		})
	}
	for _, field := range fieldsOf("", reflect.TypeFor[rsa.Result]()) {
		if !refused[field] && !slices.Contains(uncheckable, field) {
			t.Errorf("no change to %s was refused: check it, give one of these searches a result that has it, or list it as uncheckable", field)
		}
	}
}
