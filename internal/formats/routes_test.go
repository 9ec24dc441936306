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
	return p.Result(plan, bound, rsa.Coverage{Size: "1", Covered: "0"})
}
