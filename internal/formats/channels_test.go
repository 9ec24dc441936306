package formats

import (
	"fmt"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func channelsOf(in *rsa.Instance) (text string) {
	for _, c := range in.Connections {
		text += fmt.Sprint(c.Tuning, c.Grid, " ")
	}
	return text + fmt.Sprint(in.Flags)
}

func TestTuningAndGridAsColumnsAndFlags(t *testing.T) {
	s := withDemands(t, "source,target,gbps,Tuning range,grid\nBern,Wien,1,\"1-8,20-30\",4\nBern,Wien,1,C21-C22,50 GHz\nBern,Wien,1,191.31-191.5THz,flex\nBern,Wien,1,any,")
	expectRead(t, s, channelsOf, "[{1 8} {20 30}] 4 [{61 76}] 4 [{2 16}] 1 [] 0 []")
	s.Rules, s.GridStart = []string{"--tuning=1565-1570nm", "--tuning=H21", "--grid=37.5GHz"}, 190.9
	expectRead(t, s, channelsOf, "[{1 8} {20 30}] 4 [{93 108}] 4 [{34 48}] 1 [{5 53} {99 102}] 3 [--tuning=5-53 --tuning=99-102 --grid=37.5GHz]")
	expectRead(t, withDemands(t, "source,target,gbps,tuning (THz),grid (GHz)\nBern,Wien,1,191.3-191.4; 191.5-191.6,50"), channelsOf, "[{1 8} {17 24}] 4 []")

	for cells, want := range map[string]string{"9-3,": "is not a range such as", "186-190THz,": "lower --grid-start", "191.401-191.409THz,": "no whole slot", ",0": "whole number of slots", ",30GHz": "multiple of 12.5"} {
		s := withDemands(t, "source,target,gbps,tuning,grid\nBern,Wien,1,"+cells)
		expectFault(t, s, s.Demands, want)
	}
}

func TestChannelsAndWavelengthsStandForSlots(t *testing.T) {
	reserved := func(in *rsa.Instance) string { return fmt.Sprint(in.Reserved) }
	s := withDemands(t, "source,target,gbps\nBern,Wien,1")
	s.Reserve = []string{"C21", "ITU-22 - ITU-23", "1552.52-1553.33nm"}
	expectRead(t, s, reserved, "[{61 68 []} {69 84 []} {137 144 []}]")
	s.Reserve, s.Reserved = nil, testkit.File(t, "reserved", "first,last\nC21,C22\n1552.52 nm,1553.33 nm")
	expectRead(t, s, reserved, "[{61 76 []} {137 144 []}]")
	s.Reserved = testkit.File(t, "reserved", "from (nm),to (nm)\n1552.52,1553.33")
	expectRead(t, s, reserved, "[{137 144 []}]")
	s.Reserved = testkit.File(t, "reserved", "first,slots\n1552.52 nm,4")
	expectFault(t, s, s.Reserved, "give both edges")
}
