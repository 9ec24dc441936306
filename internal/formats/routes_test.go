package formats

import (
	"fmt"
	"testing"

	"symfree/internal/testkit"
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
