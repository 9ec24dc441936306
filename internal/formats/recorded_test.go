package formats

import (
	"cmp"
	"errors"
	"strings"
	"testing"

	"symfree/internal/formats/rules"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// A forgery is a plan that the input rules out, and a flag by which its result would let it pass.
type forgery struct {
	flag           string
	links, demands string // columns and rows, after the usual ones
	plan           string // paths such as "x=acb", each on slot 1, with a backup after "+" and fibres after "/"
	repeat         bool   // typed, the flag does overrule the input
}

const (
	triangle = "\na,b,9\na,c,9\nc,b,9"
	bowTie   = "\na,h,9\nh,b,9\na,c,9\nc,h,9\nh,d,9\nd,b,9\na,e,9\ne,b,9"
)

// forgeries has some for each flag that a result can record.
var forgeries = map[string][]forgery{
	rules.Fibres: {
		{"2", ",fibres\na,b,9,1", "\nx,a,b,1\ny,a,b,1", "x=ab/1 y=ab/2", false},
		{"2", ",slices\na,b,9,1", "\nx,a,b,1\ny,a,b,1", "x=ab/1 y=ab/2", true},
	},
	rules.ParallelLinks: {{"fibres", ",slices\na,b,9,1\na,b,9,1", "\nx,a,b,1\ny,a,b,1", "x=ab/1 y=ab/2", true}},
	rules.Risk:          {{"duct=c-b", ",risks\na,b,9,duct\na,c,9,duct\nc,b,9\na,d,9\nd,b,9", ",protection\nx,a,b,1,link", "x=ab+acb", false}},
	rules.GSNR:          {{"40", ",gsnr\na,b,9,10", ",gbps\nx,a,b,,100", "x=ab", false}},
	rules.Protect: {
		{"link", bowTie, ",protection\nx,a,b,1,node", "x=ahb+achdb", false},
		{"link", bowTie, ",disjointness\nx,a,b,1,node", "x=ahb+achdb", false},
	},
	rules.MaxKm:   {{"99", triangle, ",max_km\nx,a,b,1,10", "x=acb", false}},
	rules.MaxHops: {{"9", triangle, ",max_hops\nx,a,b,1,1", "x=acb", false}},
	rules.Via: {
		{"x=a", triangle, ",via\nx,a,b,1,c", "x=ab", true},
		{"x=e", bowTie, ",via\nx,a,b,1,c", "x=aeb", true},
		{"x=h", bowTie, ",via\nx,a,b,1,c > h", "x=ahb", true},
		{"e", bowTie, ",via\nx,a,b,1,c", "x=aeb", false},
	},
	rules.Tuning:           {{"1-9", triangle, ",tuning\nx,a,b,1,2-9", "x=ab", false}},
	rules.Grid:             {{"1", triangle, ",grid\nx,a,b,1,2", "x=ab@2", false}},
	rules.Avoid:            {{"x=c", bowTie, ",avoid\nx,a,b,1,h", "x=ahb", false}},
	rules.Regenerators:     {{"2", triangle, ",max_hops\nx,a,b,1,1", "x=acb", false}}, // they lift no limit but the table's
	rules.RegeneratorSites: {{"c", triangle, ",max_hops\nx,a,b,1,1", "x=acb", false}},
	rules.Disjoint:         {{"x,y", bowTie, ",disjoint,disjoint_by\nx,a,b,1,g,node\ny,a,b,1,g", "x=ahb y=achdb", false}},
	rules.DisjointBy:       {{"link", bowTie, ",disjoint,disjoint_by\nx,a,b,1,g,node\ny,a,b,1,g", "x=ahb y=achdb", false}},
}

func (f forgery) result(flag string) *rsa.Result {
	r := &rsa.Result{Format: rsa.Format, Objective: rsa.MinMax, K: 8, Value: 1, Status: rsa.Stopped, Flags: []string{flag}}
	for word := range strings.FieldsSeq(f.plan) {
		id, paths, _ := strings.Cut(word, "=")
		paths, slot, _ := strings.Cut(paths, "@")
		paths, fibre, _ := strings.Cut(paths, "/")
		path, backup, _ := strings.Cut(paths, "+")
		a := rsa.Assignment{ID: id, Path: strings.Split(path, ""), FirstSlot: 1, Slots: 1}
		if slot != "" {
			a.FirstSlot, r.Value = int(slot[0]-'0'), int(slot[0]-'0')
		}
		if fibre != "" {
			a.Fibres = []int{int(fibre[0] - '0')}
		}
		if backup != "" {
			a.Backup = &rsa.Backup{Path: strings.Split(backup, ""), FirstSlot: 1, Slots: 1}
		}
		r.Assignments = append(r.Assignments, a)
	}
	return r
}

func verifyAgainst(s Source, r *rsa.Result) error {
	in, err := LoadFor(s, r)
	if err != nil {
		return err
	}
	return rsa.Verify(in.Solved, r)
}

func TestNoRecordedFlagWeakensTheInput(t *testing.T) {
	table := testkit.File(t, "table", `{"format": 1, "gbps": [100], "levels": [{"min_gsnr_db": 20, "slots": [1]}, {"slots": [2]}]}`)
	// source returns the files. If they are to be lax, the column that rules the plan out is passed over.
	source := func(name string, f forgery, lax bool) Source {
		s := Source{Input: testkit.File(t, "links", "source,target,km"+f.links), Demands: testkit.File(t, "demands", "id,source,target,slots"+f.demands)}
		if name == rules.GSNR {
			s.Modulation = table
		}
		stated := cmp.Or(strings.Split(f.links, "\n")[0], strings.Split(f.demands, "\n")[0])
		if lax {
			s.Columns = []string{stated[strings.LastIndex(stated, ",")+1:] + "="}
		}
		return s
	}
	for _, flag := range rules.Flags {
		if forgeries[flag.Name] == nil {
			t.Errorf("a result can record --%s, and no forgery tries it", flag.Name)
		}
		for _, f := range forgeries[flag.Name] {
			t.Run(flag.Name+" "+f.flag, func(t *testing.T) {
				text := rules.Text(flag.Name, f.flag)
				r, s := f.result(text), source(flag.Name, f, false)
				if err := verifyAgainst(source(flag.Name, f, true), r); err != nil {
					t.Fatalf("the plan fails even where the input leaves the matter open: %v", err)
				}
				err := verifyAgainst(s, r)
				if _, ofInput := errors.AsType[*rsa.InputError](err); err == nil || ofInput {
					t.Fatalf("got %v, want a fault of the result", err)
				}
				if named := strings.Contains(err.Error(), "--"+flag.Name+" "+f.flag+", repeat it"); named != f.repeat {
					t.Errorf("got %v", err)
				}
				s.Rules = []string{text}
				if err := verifyAgainst(s, r); (err == nil) != f.repeat {
					t.Errorf("with the flag typed: %v", err)
				}
			})
		}
	}
}

func TestARecordedFlagMayAskForMore(t *testing.T) {
	s := Source{Input: testkit.File(t, "links", "source,target,km"+bowTie), Demands: testkit.File(t, "demands", "id,source,target,slots,via\nx,a,b,1,h")}
	testkit.Check(t, verifyAgainst(s, forgery{plan: "x=achdb"}.result("--via=x=c,h,d")))

	// What a pin says of its backup is stated too.
	s.Demands = testkit.File(t, "demands", "id,source,target,slots\nx,a,b,1")
	s.Pinned, s.Rules = testkit.File(t, "lit", "id,path,first_slot,slots,protection,max_hops\nx,a > h > b,1,1,node,2"), []string{"--protect=link", "--max-hops=9"}
	expectRead(t, s, wishesOf, "x+node<2hops")
}
