package formats

// Columns that change what another column means.

import (
	"strings"
	"testing"

	"symfree/internal/testkit"
)

func TestColumnsOfUnits(t *testing.T) {
	const rows, want = "\nx,y,45000,m\ny,z,30,Kilometers\nx,z,10,mi", "x-y:45 y-z:30 x-z:16.09344"
	for _, header := range []string{"length,length_unit", "distance,distance_unit", "length,unit", "Length,Units", "dist,UoM", "Cable length,Unit of cable length", "distance,Length units", "length,Einheit"} {
		s := network(t, "source,target,"+header+rows)
		if header[0] == 'C' {
			s.Columns = []string{"km=Cable length"}
		}
		t.Run(header, func(t *testing.T) { expect(t, s, want, "") })
	}
	expect(t, network(t, "length_unit,source,target,length\nm,x,y,500\n,y,z,7"), "x-y:0.5 y-z:7", "", "unit empty in line 3")
	expect(t, network(t, "source,target,length_km,length,length_unit\nx,y,45,45000,m"), "x-y:45", "", `"length", "length_unit"`)
	expect(t, network(t, "source,target,length,unit,depth,depth_unit\nx,y,45,Sales,2,m"), "x-y:45", "", `"unit", "depth", "depth_unit"`)
	expect(t, network(t, "x y {'length': 45000, 'length_unit': 'm'}\ny z {'length': 3}"), "x-y:45 y-z:3", "")
	expect(t, network(t, `{"nodes": ["x", "y"], "edges": [{"source": "x", "target": "y", "dist": 500, "units": "m"}]}`), "x-y:0.5", "")
	s := network(t, "source,target,length,unit\nx,y,45,m")
	s.Columns = []string{"unit="}
	expect(t, s, "x-y:45", "")
	s = network(t, "source,target,length,length_unit\nx,y,45,leagues")
	expectFault(t, s, s.Input, `line 2: length: "45 leagues" has a unit that is not known`)

	for text, want := range map[string]string{
		"bandwidth,bandwidth_unit\nBern,Wien,2500,Mbps":  "Bern-Wien:2.5",
		"rate,unit\nBern,Wien,4,slots\nBern,Wien,1,Tbps": "Bern-Wien:4slots Bern-Wien:1000",
		"bandwidth,units\nBern,Wien,50,GHz":              "Bern-Wien:4slots",
		"width,unit\nBern,Wien,75,GHz":                   "Bern-Wien:6slots",
	} {
		expect(t, withDemands(t, "source,target,"+text), alps, want)
	}
	for _, unit := range []string{"reach_unit", "unit"} {
		expectRead(t, withDemands(t, "source,target,gbps,reach,"+unit+"\nBern,Wien,1,1000,miles"), wishesOf, "Bern-Wien<1609.344km")
	}
}

func warningsOf(t *testing.T, s Source) (warnings string) {
	t.Helper()
	_, notes, err := Load(s)
	testkit.Check(t, err)
	for _, note := range notes {
		_, warning, _ := strings.Cut(note, ": warning: ")
		warnings += warning
	}
	return warnings
}

func TestStrandsAreNotTakenForLitPairsInSilence(t *testing.T) {
	for text, warns := range map[string]bool{
		"A end,Z end,Length (km),Fibre count\nx,y,50,48": true, "source,target,No. of fibers\nx,y,4": true, "source,target,cores\nx,y,96": true,
		"x y {'fibreCount': 8}": true, "source,target,fibres\nx,y,4": false, "source,target,fibre pairs\nx,y,4": false, "source,target,lit pairs\nx,y,24": false,
	} {
		if got := warningsOf(t, network(t, text)); strings.Contains(got, "pass it over with --column fibres=") != warns {
			t.Errorf("%q: %q", text, got)
		}
	}
	s := network(t, "source,target,Fibre count\nx,y,48")
	for column, want := range map[string]string{"fibres=": "x-y×0", "fibres=fibre count": "x-y×48"} {
		s.Columns = []string{column}
		expectRead(t, s, plantOf, want)
		if got := warningsOf(t, s); got != "" {
			t.Errorf("--column %s: %q", column, got)
		}
	}
	expectRead(t, network(t, "source,target,Fibre count,Lit pairs\nx,y,48,2"), plantOf, "x-y×2")
	s = network(t, "source,target,Fibre count\nx,y,288")
	expectFault(t, s, s.Input, "--column fibres=")
}

func TestColumnsThatAreNotHeededGetAWarning(t *testing.T) {
	for column, s := range map[string]Source{
		"Status":           network(t, "source,target,Status\nx,y,planned"),
		"Duct":             network(t, "source,target,Duct\nx,y,7"),
		"Max latency (ms)": withDemands(t, "source,target,gbps,Max latency (ms)\nBern,Wien,1,5"),
		"wavelengths":      withDemands(t, "source,target,gbps,wavelengths\nBern,Wien,100,4"),
	} {
		if got := warningsOf(t, s); !strings.Contains(got, `"`+column+`" is not heeded`) {
			t.Errorf("%s: %q", column, got)
		}
	}
	if got := warningsOf(t, network(t, "source,target,owner,status\nx,y,us,")); got != "" {
		t.Error(got)
	}
}
