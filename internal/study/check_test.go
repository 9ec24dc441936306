package study

import (
	"strings"
	"testing"

	"symfree/internal/testkit"
)

func TestEveryValueOfAnAxisIsChecked(t *testing.T) {
	// The pins end at slot 21, and have two free slots between them.
	pinned := testkit.File(t, "pinned.json", `{"format": 1, "nodes": ["a", "b", "c"],
 "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}, {"source": "a", "target": "c"}],
 "connections": [{"id": "p", "source": "a", "target": "b", "slots": 2, "pin": {"path": ["a", "b"], "first_slot": 20}},
                 {"id": "q", "source": "a", "target": "b", "slots": 2, "pin": {"path": ["a", "b"], "first_slot": 16}},
                 {"id": "x", "source": "a", "target": "c", "slots": 3}]}`)
	head := "networks: [" + pinned + "]\n"
	for text, want := range map[string]string{
		head + "objectives: min-blocking\nslots: [40, 10]\nseeds: 1..3":   "network pinned, seed 1, slots 10: ",
		head + "objectives: [min-max, min-blocking]\nslots: [40, 20, 30]": "slots 20, objective min-",
		head + "objectives: min-blocking\nslots: [21..70000, 20]":         "slots 20: ",
		head + "guards: 0..3":                       "network pinned, guard 3: ",
		head + "objectives: min-frag\nfibres: 1..2": "network pinned, fibres 2: ",
		head + "objectives: min-blocking\nslots: [21, 40]\nguards: 0..2\nk: [1, auto]": "",
	} {
		_, _, err := Load(testkit.File(t, "grid.yaml", text))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}
