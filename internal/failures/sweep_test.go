package failures

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// square is a ring a-b-c-d with the chord a-c, and a plan in which x and z cross a-b.
func square() (*rsa.Instance, *rsa.Result) {
	in := testkit.Must(rsa.ParseInstance([]byte(`{"format": 1, "nodes": ["a", "b", "c", "d"], "capacity": 6, "guard": {"default": 1},
		"links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}, {"source": "c", "target": "d"}, {"source": "d", "target": "a"}, {"source": "a", "target": "c"}],
		"connections": [{"id": "x", "source": "a", "target": "b", "slots": 2}, {"id": "y", "source": "a", "target": "c", "slots": 2},
			{"id": "z", "source": "a", "target": "b", "slots": 3}, {"id": "w", "source": "d", "target": "c", "slots": 1}],
		"disjoint": [{"connections": ["x", "w"], "by": "link"}]}`)))
	return in, &rsa.Result{Assignments: []rsa.Assignment{at("x", "ab", 1, 2), at("y", "ac", 1, 2), at("z", "ab", 4, 3), at("w", "dc", 6, 1)}}
}

func at(id, path string, first, slots int) rsa.Assignment {
	return rsa.Assignment{ID: id, Path: strings.Split(path, ""), FirstSlot: first, Slots: slots}
}

func TestTheVerifierRefusesABadRestoration(t *testing.T) {
	in, plan := square()
	s := testkit.Must(New(in, plan, Options{Of: Links}))
	if got, err := s.service.Restoration([]int32{0}, []rsa.Assignment{at("z", "acb", 4, 3)}); err != nil || fmt.Sprint(got) != "{5 0 3 2}" {
		t.Errorf("%+v: %v", got, err)
	}
	for want, restored := range map[string][]rsa.Assignment{
		"a link that has failed": {at("x", "ab", 1, 2)},
		"overlap":                {at("x", "acb", 2, 2)},
		"guard band":             {at("x", "acb", 3, 2)},
		"the capacity is 6":      {at("z", "acb", 5, 3)},
		"needs 3 slots":          {at("z", "acb", 4, 2)},
		"must be disjoint":       {at("x", "adcb", 1, 2)},
		"has lost its paths":     {at("y", "adc", 1, 2)},
		"repeats":                {at("z", "acb", 4, 3), at("z", "adcb", 1, 3)},
	} {
		if _, err := s.service.Restoration([]int32{0}, restored); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPairsComeInOrderAndOnce(t *testing.T) {
	in, plan := square()
	s := testkit.Must(New(in, plan, Options{Of: Nodes, Pairs: true}))
	var names []string
	for n := range s.Failures() {
		names = append(names, s.Failure(n).Name)
	}
	if got := strings.Join(names, ", "); got != "a + b, a + c, a + d, b + c, b + d, c + d" || !slices.Equal(s.Failure(0).Links, []int32{0, 1, 3, 4}) {
		t.Errorf("%s; the first cuts %v", got, s.Failure(0).Links)
	}
}

func TestPrioritiesDecideWhoIsRestored(t *testing.T) {
	in, plan := square()
	in.Connections[0].Priority, in.Links = 1, slices.Delete(in.Links, 3, 4) // which leaves one way round, with room for one
	for order, want := range map[rsa.BlockingOrder]string{rsa.BlockByTraffic: "z", rsa.BlockByPriority: "x"} {
		in.BlockingOrder = order
		s := testkit.Must(New(in, plan, Options{Of: Links}))
		if o := testkit.Must(s.Restore(t.Context(), s.Failure(0))); len(o.Plan) != 1 || o.Plan[0].ID != want || o.Status != rsa.Optimal {
			t.Errorf("by %s: %+v", order, o)
		}
	}
}

func TestTooManyFailuresAreRefused(t *testing.T) {
	in, plan := square()
	for n := range 1500 {
		in.Nodes = append(in.Nodes, fmt.Sprint("n", n))
		if n != 500 && n != 1499 {
			continue
		}
		want := map[int]string{500: "505 nodes make 127,260 failures, and the limit is 100,000 plans", 1499: "the limit is 1,000,000 failures"}[n]
		if _, err := New(in, plan, Options{Of: Nodes, Pairs: true, Plans: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
