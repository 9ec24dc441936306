package display

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// A Fact is one line of a summary.
type Fact struct{ Name, Text string }

var proofs = map[rsa.Proof]string{
	rsa.ProofWeights: ", by link weights", rsa.ProofPacking: ", by weights on links and odd sets",
	rsa.ProofRouting: ", by branch and bound on the routing", rsa.ProofExhaustion: ", by exhausting the space",
}

func proofOf(r *rsa.Result) string {
	if c := r.Certificate; r.BoundProof == rsa.ProofPacking && c != nil && c.Packing != nil && c.Packing.Bands != nil {
		return ", by weights within the tuning ranges"
	}
	return proofs[r.BoundProof]
}

// Facts describes a result in the field's words.
func Facts(r *rsa.Result) []Fact {
	k, c := strconv.Itoa(r.K), strconv.Itoa(r.C)
	if r.KAuto {
		k = "auto"
	}
	if r.CAll {
		c = "all"
	}
	var facts []Fact
	add := func(name, format string, args ...any) {
		facts = append(facts, Fact{name, fmt.Sprintf(format, args...)})
	}
	if r.Network != nil {
		add("network", "%s", network(r))
	}
	add("search", "%s, k = %s, c = %s, %s", r.Objective, k, c, words.Duration(time.Duration(min(r.Seconds, 1e9)*float64(time.Second))))
	switch r.Objective {
	case rsa.MinFrag:
		add("best plan", "%s, highest slot %d", words.Count(r.Value, "fragmented slot"), r.HighestSlot)
	case rsa.MinBlocking:
		add("best plan", "%s; highest slot %d", carried(r), r.HighestSlot)
	default:
		add("best plan", "highest slot %d", r.Value)
	}
	if n := backups(r); n > 0 {
		add("protected", "%s of %s, each with a backup", words.Number(strconv.Itoa(n)), words.Count(len(r.Assignments), "carried connection"))
	}
	if text := regenerators(r); text != "" {
		add("regenerators", "%s", text)
	}
	facts = append(facts, blockedFacts(r)...)
	add("lower bound", "%d%s%s", r.LowerBound, proofOf(r), boundScope(r))
	if r.H != nil {
		add("shortest paths", "SPLB %d, h = %+.1f%%", r.SPLB, 100**r.H)
	}
	if spaceTells(r) {
		add("space", "%s in all: %s searched, %s pruned", words.Number(r.Space.Size), words.Number(r.Space.Searched), words.Number(r.Space.Pruned))
	}
	if r.Fit != nil {
		add("capacity", "%s", Fit(r))
	}
	for _, caveat := range r.Caveats {
		add("caveat", "%s", caveat)
	}
	facts = append(append(facts, gainFacts(r)...), proofFacts(r)...)
	add("status", "%s", status(r))
	return facts
}

// spaceTells reports whether the counts of the space tell a reader anything. A search
// by any means does its work outside the space, unless it ends by covering it.
func spaceTells(r *rsa.Result) bool {
	return r.Space.Searched != "" && r.Space.Size != "1" && (!r.CAll || r.Status == rsa.Complete || r.BoundProof == rsa.ProofExhaustion)
}

// Write writes facts as two columns.
func Write(w io.Writer, facts []Fact) error {
	for _, f := range facts {
		if _, err := fmt.Fprintf(w, "%-15s %s\n", f.Name, Plain(f.Text)); err != nil {
			return err
		}
	}
	return nil
}

var states = map[rundir.State]string{
	rundir.Limited:     "reached its limit; start it again to go on",
	rundir.Interrupted: "interrupted; start it again to resume",
	rundir.Lost:        "lost: the coordinator died; start it again to resume",
}

// StatusFacts describes a run.
func StatusFacts(s *rundir.Status) []Fact {
	facts, unit := []Fact{{"run", cmp.Or(states[s.State], string(s.State))}}, "combinations"
	if s.Error != "" {
		facts = append(facts, Fact{"error", s.Error})
	}
	if s.Warning != "" {
		facts = append(facts, Fact{"warning", s.Warning})
	}
	if s.Search != nil && s.Search.Value == rsa.NoPlan {
		facts = append(facts, Fact{"plan", noPlanYet})
	} else if s.Search != nil {
		facts = append(facts, Facts(s.Search)...)
		if s.State.Live() { // its status would read "stopped"
			facts = facts[:len(facts)-1]
		}
	}
	if s.Study != nil {
		facts, unit = append(facts, Fact{"study", fmt.Sprintf("%s of %s done", words.Number(strconv.Itoa(s.Study.Done)), words.Count(s.Study.Total, "cell"))}), "cells"
	}
	if s.Rate == "" {
		return facts
	}
	return append(facts, Fact{"covered", words.Percent(s.Share)},
		Fact{"workers", fmt.Sprintf("%d, with %s", s.Workers, words.Count(s.Threads, "thread"))}, Fact{"rate", s.Rate + " " + unit + " a second"})
}
