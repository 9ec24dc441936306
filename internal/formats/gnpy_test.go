package formats

import (
	"fmt"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// request writes a request of 100 Gbps, with more fields for its bandwidth and these elements to pass.
func request(id, source, target, bandwidth string, route ...string) string {
	for i, element := range route {
		route[i] = fmt.Sprintf(`{"index": %d, "explicit-route-usage": "route-include-ero", "num-unnum-hop": {"node-id": %q, "hop-type": "LOOSE"}}`, i, element)
	}
	return fmt.Sprintf(`{"request-id": %q, "source": "trx %s", "destination": "trx %s", "bidirectional": true,
		"path-constraints": {"te-bandwidth": {"path_bandwidth": 1e11%s}}, "explicit-route-objects": {"route-object-include-exclude": [%s]}}`,
		id, source, target, bandwidth, strings.Join(route, ", "))
}

func requests(vector string, list ...string) string {
	if vector != "" {
		vector = `{"svec": {` + vector + `}}`
	}
	return fmt.Sprintf(`{"path-request": [%s], "synchronization": [%s]}`, strings.Join(list, ", "), vector)
}

func onTriangle(t *testing.T, text string) Source {
	return Source{Input: sample("gnpy-triangle.json"), Demands: testkit.File(t, "requests", text)}
}

func TestGNPyKeepsGroupsAndRoutes(t *testing.T) {
	s := samples(Source{Input: "gnpy-triangle.json", Demands: "gnpy-disjoint/req.json"})
	expectRead(t, s, wishesOf, "work protect other {[work protect] node}")
	s.Directed = new(true)
	expectRead(t, s, wishesOf, "work work-back protect protect-back other other-back {[work protect] node} {[work-back protect-back] node}")

	round := request("1", "Alder", "Birch", "", "roadm Alder", "f2 Alder-Cedar", "roadm Cedar", "roadm Birch", "trx Birch")
	s = onTriangle(t, requests(`"disjointness": "node link", "request-id-number": [1, 2]`, round, request("2", "Cedar", "Alder", "")))
	expectRead(t, s, wishesOf, "1[Cedar] 2 {[1 2] link}", `passed over "f2 Alder-Cedar" in the routes`, `"1", "2" disjoint by link only`)
	expectRead(t, onTriangle(t, strings.ReplaceAll(requests("", round), "include-ero", "exclude-always")), wishesOf, "1", `routes of the requests "1" exclude`)

	s.Demands = workbook(t, map[string]string{"Service": "route id,Source,Destination,routing: disjoint from,routing: path,path bandwidth\n" +
		"1,Alder,Birch,2 | 3,,100\n2,Alder,Birch,1,Alder | Cedar,100\n3,Birch,Cedar,,,100"}, unchanged)
	expectRead(t, s, wishesOf, "1 2[Cedar] 3 {[1 2] link} {[1 3] link}")

	for vector, want := range map[string]string{
		`"request-id-number": [1, 7]`:                      `synchronization 1: unknown request "7"`,
		`"disjointness": "duct", "request-id-number": [1]`: "none of node, link and srlg",
	} {
		s := onTriangle(t, requests(vector, round))
		expectFault(t, s, s.Demands, want)
	}
}

func TestGNPyKeepsNAndM(t *testing.T) {
	tuned := func(slots string) Source {
		return onTriangle(t, requests("", request("x", "Alder", "Birch", `, "spacing": 5e10, "effective-freq-slot": [`+slots+`]`)))
	}
	block := func(in *rsa.Instance) string {
		d := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})).Demands[0]
		return fmt.Sprintf("%v Gbps, %d slots from %d", in.Connections[0].Gbps, d.Routes[0].Slots, d.PinnedSlot)
	}
	for slots, want := range map[string][2]string{
		`{"N": -272, "M": 4}`:                      {"4 slots from 7", ""},
		`{"N": -264, "M": 4}, {"N": -272, "M": 4}`: {"8 slots from 7", ""},
		`{"N": -272, "M": 3}`:                      {"4 slots from 7", "widened the N and M"},
		`{"N": null, "M": 6}`:                      {"6 slots from 0", ""},
		`{"N": null, "M": null}`:                   {"4 slots from 0", ""},
		`{"N": 0, "M": null}`:                      {"4 slots from 0", "ignored the fixed N"},
		`{"N": 0, "M": 4}, {"N": 40, "M": 4}`:      {"8 slots from 0", "ignored the fixed N"},
	} {
		expectRead(t, tuned(slots), block, "100 Gbps, "+want[0], want[1])
	}
	for slots, want := range map[string]string{`{"N": -300, "M": 4}`: "lower --grid-start", `{"N": 0, "M": 0}`: `M is "0"`, `{"N": 0.5, "M": 4}`: `N is "0.5"`} {
		s := tuned(slots)
		expectFault(t, s, s.Demands, want)
	}
}
