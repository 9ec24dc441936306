package display

import (
	"fmt"
	"strings"

	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// Verdict says what the verifier found sound, and what it had to take on trust.
// capacity is the input's, or 0. taken names the settings that only the result
// states; each line that rests on them says so. confirmed says that a proof file has passed.
func Verdict(r *rsa.Result, capacity int, taken []string, confirmed bool) []Fact {
	given, only := "", ""
	if len(taken) > 0 {
		settings := "the result's " + strings.Join(taken, " and ")
		given, only = "; given "+settings+", which the input does not state", "; holds only for "+settings
	}
	if r.HighestSlot == 0 {
		r = new(*r)
		for _, a := range r.Assignments {
			r.HighestSlot = max(r.HighestSlot, a.FirstSlot+a.Slots-1)
			if a.Backup != nil {
				r.HighestSlot = max(r.HighestSlot, a.Backup.FirstSlot+a.Backup.Slots-1)
			}
		}
	}
	held := words.Count(len(r.Assignments), "connection")
	if n := backups(r); n > 0 {
		held += " with " + words.Count(n, "backup")
	}
	facts := []Fact{{"plan", fmt.Sprintf("valid: %s, %s value %d%s", held, r.Objective, r.Value, given)}}
	if r.Objective == rsa.MinBlocking {
		facts = append(append(facts, Fact{"traffic", carried(r)}), blockedFacts(r)...)
	}
	// add writes a claim that rests on a bound of which the certificate proves so much.
	add := func(name, claim string, bound, proved int) {
		if bound > proved {
			claim += "; this rests on the search, which is not checked"
		}
		facts = append(facts, Fact{name, claim + only})
	}
	proved := 0
	if r.Objective != rsa.MinFrag {
		proved = r.Certificate.Highest()
	}
	why := grounds(r.LowerBound, proved)
	if confirmed && r.LowerBound > proved {
		why, proved = "proved by the proof file", r.LowerBound
	}
	if r.LowerBound <= 0 {
		facts = append(facts, Fact{"lower bound", "0, which always holds"})
	} else {
		facts = append(facts, Fact{"lower bound", fmt.Sprintf("%d, %s, %s%s", r.LowerBound, why, scope(r), only)})
	}
	if f := r.Fit; f != nil {
		claim := Fit(r)
		if f.Capacity != capacity {
			claim += "; that capacity is the result's, not the input's"
		}
		if f.Impossible && r.Objective == rsa.MinMax {
			add("capacity", claim, f.Capacity+1, proved)
		} else {
			add("capacity", claim, 0, 0)
		}
	}
	if capacity > 0 && r.HighestSlot > capacity && (r.Fit == nil || r.Fit.Capacity != capacity) {
		facts = append(facts, Fact{"capacity", misfit(r.HighestSlot, capacity)})
	}
	if r.Status != rsa.Stopped { // both others claim that no plan of theirs is below the value
		add("status", status(r), r.Value, proved)
	}
	return facts
}

func grounds(bound, proved int) string {
	switch {
	case bound <= proved:
		return "proved by the certificate"
	case proved > 0:
		return fmt.Sprintf("of which the certificate proves %d; the rest rests on the search", proved)
	}
	return "not checked, as there is no certificate"
}
