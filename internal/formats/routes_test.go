package formats

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/rsa"
)

func TestAvoidAsAColumnAndAFlag(t *testing.T) {
	avoided := func(in *rsa.Instance) (text string) {
		for _, c := range in.Connections {
			text += c.ID + ":"
			if c.Avoid != nil {
				text += fmt.Sprint(c.Avoid.Nodes)
				for _, link := range c.Avoid.Links {
					text += link.Source + link.Target + ";"
				}
			}
		}
		return text
	}
	s := Source{Input: testkit.File(t, "links", "source,target,km"+bowTie),
		Demands: testkit.File(t, "demands", "id,source,target,gbps,avoid,Exclude links\nx,a,b,1,c d,\ny,a,e,1,\"d, h-a\",c > h\nz,a,b,1,none,")}
	expectRead(t, s, avoided, "x:[c d]y:[d]ah;ch;z:")
	s.Rules = []string{"--avoid=e", "--avoid=z=b-h"}
	expectRead(t, s, avoided, "x:[c d e]y:[d]ah;ch;z:[e]hb;")
	s.Directed, s.Rules = new(true), []string{"--avoid=z=b-e"}
	s.Input = testkit.File(t, "links", "source,target,km"+bowTie+"\nb,e,9")
	expectRead(t, s, avoided, "x:[c d]y:[d]ah;ch;z:[]eb;be;")
	s.Rules = []string{"--avoid=a-b"}
	expectFault(t, s, "", `--avoid: the network has no link between "a" and "b"`)
	s.Rules = []string{"--avoid=x=a"}
	expectFault(t, s, s.Demands, `"a" is one of its ends`)
}

func TestRegeneratorsGoToThoseWhoNeedThemAndSurviveAPlan(t *testing.T) {
	counts := func(in *rsa.Instance) (text string) {
		for _, c := range in.Connections {
			text += fmt.Sprint(c.ID, c.Regenerators, ":", c.Gbps, " ")
		}
		return text + fmt.Sprint(in.RegeneratorSites)
	}
	s := Source{Input: testkit.File(t, "links", "source,target,km"+bowTie), Rules: []string{"--regenerators=3", "--regenerator-sites=h,c,e,b,a"},
		Modulation: testkit.File(t, "table", `{"format": 1, "gbps": [100], "levels": [{"max_km": 10, "slots": [2]}]}`),
		Demands:    testkit.File(t, "demands", "id,source,target,gbps,protection,regens\nnear,a,h,100,,\nfar,c,e,100,,\nsafe,a,e,100,link,\nown,a,b,100,,2")}
	const want = "near0:100 far1:100 safe2:100 own2:100 [h c e b a]"
	expectRead(t, s, counts, want)
	in, _, err := Load(s)
	testkit.Check(t, err)
	r := firstFit(in)
	testkit.Check(t, verifyAgainst(Source{Input: s.Input, Demands: s.Demands}, r))

	var plan, result strings.Builder
	testkit.Check(t, errors.Join(WritePlan(&plan, r, 0), r.WriteJSON(&result)))
	s.Rules, s.GridStart = s.Rules[1:], 193.1
	for _, text := range []string{plan.String(), result.String()} {
		s.Pinned = testkit.File(t, "lit", text)
		expectRead(t, s, counts, want)
	}
}

func firstFit(in *rsa.Instance) *rsa.Result {
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4}))
	plan, bound := kernel.NewModel(p).NewBest(nil).Get()
	r := p.Result(plan, bound, rsa.Coverage{Size: "1"})
	r.Space = rsa.Coverage{} // so that any path may be tried in it
	return r
}

func TestParallelLinksAsRoutes(t *testing.T) {
	s := Source{Input: testkit.File(t, "links", "source,target,km,SRLG\nAlder,Birch,40,east\nAlder,Birch,55,west\nBirch,Cedar,9,"), ForProblem: true,
		Demands: testkit.File(t, "demands", "id,source,target,gbps,protection\nbank,Alder,Birch,100,1+1\nfar,Cedar,Alder,100,")}
	for _, s.Rules = range [][]string{nil, {"--parallel-links=fibres"}} {
		in, _, err := Load(s)
		testkit.Check(t, err)
		if _, err := rsa.NewProblem(in, rsa.Params{K: 4}); err == nil || !strings.Contains(err.Error(), "--parallel-links routes") {
			t.Errorf("with %q: %v", s.Rules, err)
		}
	}
	s.Rules = []string{"--parallel-links=routes"}
	in, _, err := Load(s)
	testkit.Check(t, err)
	r := firstFit(in)
	if bank, far := r.Assignments[0], r.Assignments[1]; fmt.Sprint(bank.Parallel, *bank.Km, bank.Backup.Parallel, *bank.Backup.Km, far.Parallel) != "[1] 40 [2] 55 [1 1]" {
		t.Fatalf("%+v and %+v", bank, far)
	}
	testkit.Check(t, verifyAgainst(Source{Input: s.Input, Demands: s.Demands}, r))

	var plan, result strings.Builder
	testkit.Check(t, errors.Join(WritePlan(&plan, r, 0), r.WriteJSON(&result)))
	s.GridStart = 193.1
	for _, text := range []string{plan.String(), result.String()} {
		s.Pinned = testkit.File(t, "lit", text)
		expectRead(t, s, func(in *rsa.Instance) string { return fmt.Sprint(in.Connections[0].Pin.Backup.Parallel) }, "[2]")
	}
	for numbers, want := range map[int]string{0: "say which", 1: "share parallel link 1", 3: "no parallel link 3"} {
		r.Assignments[0].Backup.Parallel, r.Assignments[0].Backup.Km = []int{numbers}, nil
		if err := rsa.Verify(in, r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with the backup on %d: %v", numbers, err)
		}
	}
}
