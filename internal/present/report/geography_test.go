package report

import (
	"strings"
	"testing"

	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestAMapHasNorthAtTheTopAndIsWholeAtTheDateLine(t *testing.T) {
	const pacific = `graph [
node [ id 0 label "Sydney" Longitude 151.2 Latitude -33.9 ]
node [ id 1 label "Tokyo" Longitude 139.7 Latitude 35.7 ]
node [ id 2 label "Seattle" Longitude -122.3 Latitude 47.6 ]
node [ id 3 label "ship" ]
edge [ source 0 target 1 ] edge [ source 1 target 3 ] edge [ source 3 target 2 ] ]`
	in, _, err := formats.Load(formats.Source{Input: testkit.File(t, "pacific.gml", pacific), Traffic: rsa.Traffic{Mix: "low"}})
	testkit.Check(t, err)
	_, path := solved(t, in)
	page := testkit.Must(newPlanPage(testkit.Must(formats.ReadResult(path))))
	sydney, tokyo, seattle, ship := page.Nodes[0], page.Nodes[1], page.Nodes[2], page.Nodes[3]
	if !page.Geographic || seattle.Y >= tokyo.Y || tokyo.Y >= sydney.Y || tokyo.X >= sydney.X || sydney.X >= ship.X || ship.X >= seattle.X {
		t.Errorf("%+v", page.Nodes)
	}
}

func TestBadCoordinatesAreNamed(t *testing.T) {
	for coordinates, want := range map[string]string{`"c": [1, 2]`: `unknown node "c"`, `"a": [47, 122]`: "then a latitude", `"a": [1]`: "coordinates"} {
		_, err := rsa.ParseInstance([]byte(`{"format": 1, "nodes": ["a", "b"], "links": [], "coordinates": {` + coordinates + `}}`))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", coordinates, err)
		}
	}
}
