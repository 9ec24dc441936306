package formats

// Ordinary ways to write a request, a rate, a width or a channel.

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestGNPyUnderOtherKeys(t *testing.T) {
	text := string(testkit.Must(os.ReadFile(sample("gnpy-request-wrapper/request.json"))))
	for _, change := range [][]string{
		{},
		{`"request"`, `"gnpy-api:request"`},
		{`"request"`, `"version": 2, "gnpy-api"`, `"topology"`, `"topology-file"`, `"service"`, `"service-file"`},
		{`"params": {"length": 80, "length_units": "km"}`, `"length": 80000, "length_units": "m"`},
		{"null", "[ null ]"},
		{"null", `"null"`},
		{`{"N": null, "M": null}`, "null", `"50000000000.0"`, `[null], "trx_mode": [null]`},
	} {
		s := network(t, strings.NewReplacer(change...).Replace(text))
		if in := expect(t, s, "Alder-Birch:80", "Alder-Birch:100"); in.Connections[0].Pin != nil {
			t.Errorf("%q: it is pinned", change)
		}
		expect(t, Source{Input: sample("ring.csv"), Demands: network(t, strings.NewReplacer(append(change, "trx ", "")...).Replace(text)).Input}, ring, "Alder-Birch:100")
	}
	sourceless := network(t, strings.Replace(text, `"source": "trx Alder"`, `"source": [null]`, 1))
	expectFault(t, sourceless, sourceless.Input, `request "r1": it needs a source and a destination`)
	s := network(t, fmt.Sprintf(`{"old": %s, "new": %[1]s}`, text))
	expectFault(t, s, s.Input, "it holds several networks")
}

func TestTypedRates(t *testing.T) {
	rates := func(in *rsa.Instance) string { return strings.ReplaceAll(demandsOf(in), "Bern-Wien:", "") }
	for cell, want := range map[string]string{
		"2x100G": "100 100", "100G x 3": "100 100 100", "2 × 0.4 Tbps": "400 400", "2*100": "100 100", "2X10GE": "10 10", "2 x OTU2e": "10 10", "ODU4 x2": "100 100",
		"４００": "400", "OTU4": "100", "OTUC4": "400", "400ZR": "400", "400G-ZR+": "400", "100GBASE-LR4": "100", "10 GigE": "10", "stm-64": "10", "OC-48": "2.5", "GbE": "1",
	} {
		for _, text := range []string{"source,target,gbps\nBern,Wien,@", "Bern;Wien;@", ",Bern,Wien\nBern,,@\nWien,@,"} {
			t.Run(cell, func(t *testing.T) { expectRead(t, withDemands(t, strings.ReplaceAll(text, "@", cell)), rates, want) })
		}
	}
	expectRead(t, withDemands(t, "source,target,mbps,qty\nBern,Wien,2x500,2\nBern,Wien,OTU4,1"), rates, "0.5 0.5 0.5 0.5 100")
	expectRead(t, withDemands(t, "id,source,target,gbps\nx,Bern,Wien,2x100G"), wishesOf, "x x#2")
	for _, cell := range []string{"40x10", "100G+10G", "OTU9", "0x10", "2x3x100G", "1.5x100G", "100Gx10G"} {
		s := withDemands(t, "source,target,gbps\nBern,Wien,"+cell)
		expectFault(t, s, s.Demands, "in a column count")
	}
}

func TestListsWithoutSizes(t *testing.T) {
	for _, text := range []string{"name,source,destination\np1,Bern,Wien\np2,Bern,Milano", "no.,source,target\n1,Bern,Wien\n2,Bern,Milano", "Bern Wien\nBern Milano"} {
		s := withDemands(t, text)
		for unit, size := range map[string]string{"slots": "1slots", "100G": "100", "OTU2": "10"} {
			s.DemandUnit = unit
			expect(t, s, alps, "Bern-Wien:"+size+" Bern-Milano:"+size)
		}
	}
	s := withDemands(t, "source,target,qty,Bedarf\nBern,Wien,2,7")
	for unit, want := range map[string]string{"": "with --demand-unit slots", "Mbps": "with --demand-unit slots", "slots": `if "Bedarf" is no size`} {
		s.DemandUnit = unit
		expectFault(t, s, s.Demands, want)
	}
	idle := withDemands(t, "source,target,n\nBern,Wien,3")
	idle.DemandUnit = "slots"
	expectFault(t, idle, idle.Demands, `if "n" is no size`)
	s.DemandUnit, s.Columns = "slots", []string{"slots="}
	expect(t, s, alps, "Bern-Wien:1slots Bern-Wien:1slots")
}

func TestSlicesOfDemands(t *testing.T) {
	for _, name := range []string{"Nbr slices", "slices", "slice"} {
		expect(t, withDemands(t, "origin;destination;"+name+";max_length\nBern;Wien;4;1000"), alps, "Bern-Wien:4slots")
	}
	expect(t, withDemands(t, "source,target,gbps,slice\nBern,Wien,100,4"), alps, "Bern-Wien:100", `passed over the columns "slice"`)
	sheets := map[string]string{"A": "origin,destination,gbps\nx,y,4", "B": "origin,destination,slices\nx,y,40"}
	expect(t, Source{Input: workbook(t, sheets, unchanged)}, "x-y", "x-y:4", "took the 40 slots")
}

func TestPinsByChannel(t *testing.T) {
	blocks := func(in *rsa.Instance) (text string) {
		for _, c := range in.Connections {
			text += fmt.Sprintf("%d-%d ", c.Pin.FirstSlot, c.Pin.FirstSlot+c.Slots-1)
		}
		for _, r := range in.Reserved {
			text += fmt.Sprintf("%d-%d ", r.First, r.Last)
		}
		return strings.TrimSpace(text)
	}
	table := func(text string) string {
		return testkit.File(t, "lit", "path,"+strings.ReplaceAll(text, "\n", "\nBern > Zürich,"))
	}
	for text, want := range map[string]string{
		"channel\nC21": "61-68", "Channel\nch 21": "61-68", "ITU channel\n21": "61-68", "channel\nC21\nH21": "63-66 67-70", "channel,width (GHz)\nC21,50": "63-66",
		"wavelength (nm),width (GHz)\n1560.61,100": "61-68", "lambda,slots\n1560.6 nm,8": "61-68", "frequency,slots\nC21,8": "61-68",
		"channel,slots\n192.1,8": "61-68", "wavelength,slots\n1566.31,4": "7-10", "channel,first_slot,slots\n7,3,2": "3-4",
	} {
		t.Run(text, func(t *testing.T) {
			expectRead(t, Source{Input: example("links.csv"), Pinned: table(text)}, blocks, want)
			expectRead(t, Source{Input: example("links.csv"), Reserved: table(text)}, blocks, want)
		})
	}
	for text, want := range map[string]string{
		"channel,slots\n21,8":      "--column itu_channel=NAME",
		"channel\n21":              "or a channel such as C21",
		"wavelength\n1560.61":      "its centre and its width",
		"Kanal\nC21":               "or a channel such as C21",
		"Kanal,slots\nC21,8":       `the columns "Kanal" were not understood`,
		"channel,gbps\nC21,2x100G": "only one connection can be pinned",
	} {
		s := Source{Input: example("links.csv"), Pinned: table(text)}
		expectFault(t, s, s.Pinned, want)
	}
	expect(t, withDemands(t, "path,gbps,channel\nBern > Zürich,100,retail"), alps, "Bern-Zürich:100", `passed over the columns "channel"`)
}
