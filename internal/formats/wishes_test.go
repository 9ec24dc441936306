package formats

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestFillersAreNoNames(t *testing.T) {
	for _, filler := range []string{"no", "FALSE", "#N/A", "TBD", "?"} {
		row := strings.ReplaceAll("@,Bern,Wien,1,@,@,@,@,@\n", "@", filler)
		s := withDemands(t, "id,source,target,gbps,via,disjoint,disjoint_from,disjoint_by,path\n"+row+row)
		expectRead(t, s, wishesOf, "Bern-Wien Bern-Wien#2", fmt.Sprintf("took %q for no name", filler))
	}
	expectRead(t, withDemands(t, "id,source,target,gbps,via,disjoint_from\n#N/A,Bern,Wien,1,0,0\nq,Bern,Wien,1,0,#N/A"), wishesOf, "Bern-Wien q", `took "#N/A", "0" for no name`)
	expectRead(t, withDemands(t, "id,source,target,gbps,disjoint\np,Bern,Wien,1,0\nq,Bern,Wien,1,0"), wishesOf, "p q {[p q] link}", `took "0" for the names of disjoint groups`)
	expectRead(t, withDemands(t, "id,source,target,gbps,disjoint\np,Bern,Wien,1,node\nq,Bern,Wien,1,node"), wishesOf, "p q {[p q] link}", `took "node" for the names of disjoint groups`)
	expectRead(t, withDemands(t, "source,target,gbps,qty,disjoint\nBern,Wien,1,2,tv-1\nBern,Milano,1,2,TV 1"), func(*rsa.Instance) string { return "" }, "", "differ only in spelling")

	s := Source{Input: testkit.File(t, "links", "source,target,km\nDK,NO,1\nNO,7,1\n7,SE,1"), Demands: testkit.File(t, "demands", "id,source,target,gbps,via,disjoint_from\nNO,DK,SE,1,NO,3.0\n3,DK,SE,1,7.0,NO")}
	expectRead(t, s, wishesOf, "NO[NO] 3[7] {[NO 3] link}")
	expectNoNote(t, s)
	expect(t, network(t, "source,target\nx,TBD"), "x-TBD", "", `took "TBD" for the names of nodes`)
	s = network(t, "source,target\nx,#N/A\ny,#N/A")
	expectFault(t, s, s.Input, `line 2: "#N/A" is not the name of a node`)
}

func TestDisjointnessNamesTheKindOfABackup(t *testing.T) {
	const head = "id,source,target,gbps,Protection,Disjointness,disjoint\n"
	s := withDemands(t, head+"p,Bern,Wien,1,1+1,node\nq,Bern,Wien,1,yes,link\nr,Bern,Wien,1,,node\ns,Bern,Wien,1,no,node\nt,Bern,Wien,1,link,node")
	expectRead(t, s, wishesOf, "p+node q+link r s t+link", "passed over the disjointness of 2 demands")
	s.Rules = []string{"--protect=link"}
	expectRead(t, s, wishesOf, "p+node q+link r+node s t+link", "passed over the disjointness of 1 demand")
	s = withDemands(t, head+"p,Bern,Wien,1,yes,link,g\nq,Bern,Wien,1,,link,g")
	s.Rules = []string{"--protect=node"}
	expectRead(t, s, wishesOf, "p+node q+node {[p q] link}")
	expectRead(t, withDemands(t, head+"p,Bern,Wien,1,yes,node,g\nq,Bern,Wien,1,,,g"), wishesOf, "p+link q {[p q] node}", "not for the backup, which goes by link")
}

func TestAnIDStandsForAllOfItsRow(t *testing.T) {
	const (
		rows = "\nmain,Bern,Wien,1,2,\nspare,Bern,Wien,1,2,main"
		ids  = "main main#2 spare spare#2 "
		all  = "{[main spare] link} {[main#2 spare] link} {[main spare#2] link} {[main#2 spare#2] link}"
	)
	for _, column := range []string{"disjoint_from", "disjoint"} {
		expectRead(t, withDemands(t, "id,source,target,gbps,qty,"+column+rows), wishesOf, ids+all)
	}
	s := withDemands(t, "id,source,target,gbps,qty,remark"+rows)
	s.Rules = []string{"--disjoint=main,spare"}
	expectRead(t, s, wishesOf, ids+"{[main spare] link} {[main spare#2] link} {[main#2 spare] link} {[main#2 spare#2] link}")
	s.Rules = []string{"--disjoint=main,main#2", "--via=main=Milano", "--via=spare=Milano", "--via=spare#2=Zürich"}
	expectRead(t, s, wishesOf, "main[Milano] main#2[Milano] spare[Milano] spare#2[Zürich] {[main main#2] link}")
	s.Rules, s.GuardMatrix = nil, testkit.File(t, "guards", "a,b,slots\nmain,spare,3\nspare#2,main#2,1")
	expectRead(t, s, func(in *rsa.Instance) string { return fmt.Sprint(in.Guard.Pairs) }, "[{main spare 3} {spare#2 main#2 1} {main spare#2 3} {main#2 spare 3}]")

	s = withDemands(t, "id,source,target,gbps,disjoint_from\nnew,Bern,Zürich,1,main")
	s.Pinned = testkit.File(t, "lit", "id,path,first_slot,slots\nmain,Bern > Zürich,1,1\nmain#2,Bern > Zürich,2,1")
	expectRead(t, s, wishesOf, "new main main#2 {[new main] link} {[new main#2] link}")
	expectRead(t, withDemands(t, "id,source,target,gbps,disjoint_from\nx,Bern,Wien,1\nx#2,Bern,Wien,1\ny,Bern,Wien,1,x"), wishesOf, "x x#2 y {[x y] link}")
}

// converted returns a source that reads what convert writes of another.
func converted(t *testing.T, s Source, notes ...string) Source {
	t.Helper()
	s.ForFile = true
	var text strings.Builder
	testkit.Check(t, expectRead(t, s, func(*rsa.Instance) string { return "" }, "", notes...).WriteJSON(&text))
	return network(t, text.String())
}

func TestFlagsWorkAlikeAfterConvert(t *testing.T) {
	s := withDemands(t, "id,source,target,gbps,protection,qty,max_hops\ncampus,Bern,Wien,100,no\nbank,Bern,Wien,100,,2\nlab,Bern,Wien,100,node,1,3\nold,Bern,Milano,100")
	s.Input = testkit.File(t, "links", exampleText("links.csv")+"Bern,Zürich,125\n")
	s.Pinned = testkit.File(t, "lit", "id,path,first_slot,slots\nlit,Bern > Zürich,1,2\nold,Bern > Milano,1,2")
	again := converted(t, s)
	for _, flag := range []string{"--protect=link", "--fibres=2", "--max-hops=4", "--max-km=2000", "--via=Milano", "--via=bank=Zürich", "--disjoint=bank,lab", "--risk=duct=Bern-Zürich", "--gsnr=20"} {
		var loaded [2]*rsa.Instance
		for i, source := range []Source{s, again} {
			source.Rules, source.ForProblem = []string{flag}, true
			in, _, err := Load(source)
			testkit.Check(t, err)
			in.Connections[4].ChannelSlots = 0 // which holds the pin of "old" to its width, whatever table comes later
			loaded[i] = in
		}
		if !reflect.DeepEqual(loaded[0], loaded[1]) {
			t.Errorf("with %s, the sheets give\n%+v\nand their instance\n%+v", flag, loaded[0], loaded[1])
		}
	}
	again.Rules = []string{"--protect=link"}
	expectRead(t, again, wishesOf, "campus bank+link bank#2+link lab+node<3hops old+link lit")
	again.Rules = []string{"--parallel-links=fibres"}
	expectFault(t, again, again.Input, "its parallel links were merged when it was written")

	converted(t, withDemands(t, "source,target,gbps,protection\nBern,Wien,1,yes"), "name no kind")
	converted(t, withDemands(t, "source,target,gbps,qty,disjoint\nBern,Wien,1,2,g"), "name no kind")
	converted(t, Source{Input: testkit.File(t, "links", "source,target\n2,1"), GridStart: 191}, "--grid-start", "a seed draws other traffic")
}

func TestAnUnprotectedConnectionHasNoProtection(t *testing.T) {
	const head = `{"format": 1, "nodes": ["x", "y"], "links": [{"source": "x", "target": "y"}], "connections": [{"id": "p", "source": "x", "target": "y", "slots": 1, `
	for fields, want := range map[string]string{
		`"unprotected": true, "protection": "link"`: `it is unprotected, and has the protection "link"`,
		`"unprotected": "yes"`:                      "expected true or false",
	} {
		s := network(t, head+fields+"}]}")
		expectFault(t, s, s.Input, want)
	}
	// A result may repeat a refusal, and cannot make one up.
	r := &rsa.Result{BlockedConnections: []rsa.Connection{{ID: "p", Unprotected: true}}}
	for _, stated := range []bool{true, false} {
		rec := testkit.Must(LoadFor(network(t, fmt.Sprintf(`%s"unprotected": %v}]}`, head, stated)), r))
		if rec.Solved.Connections[0].Unprotected != stated {
			t.Errorf("stated as %v, it is checked as %v", stated, !stated)
		}
	}
	// A pinned backup stays, though its demand wants none.
	s := withDemands(t, "id,source,target,gbps,protection\np,Bern,Zürich,100,no")
	s.Pinned = testkit.File(t, "lit", "id,path,first_slot,slots,backup_path,backup_first_slot\np,Bern > Zürich,1,2,Bern > Milano > Zürich,1")
	expectRead(t, converted(t, s), wishesOf, "p+link")
}

func TestWhatNoPlanHeedsIsNoted(t *testing.T) {
	s := Source{Input: testkit.File(t, "links", "source,target,risks,gsnr,km\nx,y,p,20,1\ny,z,p,20,1"), Traffic: rsa.Traffic{Mix: "low"}, ForProblem: true}
	expectRead(t, s, linksOf, "x-y:1 y-z:1", "its risks play no part", "its GSNR limits no path")
	s.Rules, s.Modulation = []string{"--protect=link"}, testkit.File(t, "table", `{"format": 1, "gbps": [100], "levels": [{"min_gsnr_db": 9, "slots": [2]}]}`)
	expectNoNote(t, s)
}
