package display

// What a result says of fibres, backups and blocked connections.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/formats/rules"
	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// Reasons lists why a connection may be blocked, in the order of a study's columns.
var Reasons = []rsa.Reason{rsa.NoPath, rsa.OutOfReach, rsa.NotDisjoint, rsa.NoSpectrum, rsa.FewPaths, rsa.GaveUp}

// Explain puts a reason in words. One that it does not know stays as it is.
func Explain(reason rsa.Reason) string {
	return cmp.Or(map[rsa.Reason]string{
		rsa.NoPath:      "no path joins its ends",
		rsa.OutOfReach:  "no path is within its reach and limits",
		rsa.NotDisjoint: "no path is disjoint from its backup or its group",
		rsa.GaveUp:      "the search for a path gave up, though there may be one",
		rsa.FewPaths:    "none of its candidate paths is disjoint from its group, but another path is",
		rsa.NoSpectrum:  "this plan has no room for it",
	}[reason], string(reason))
}

func network(r *rsa.Result) string {
	n := r.Network
	links, fibres := words.Count(len(n.Links), "link"), 0
	for _, l := range n.Links {
		fibres += max(l.Fibres, 1)
	}
	if fibres > len(n.Links) {
		links += " with " + words.Count(fibres, "fibre")
	}
	return fmt.Sprintf("%s: %s, %s, %s", cmp.Or(n.Name, "unnamed"), words.Count(len(n.Nodes), "node"), links, words.Count(len(r.Assignments)+len(r.Blocked), "connection"))
}

func backups(r *rsa.Result) (n int) {
	for _, a := range r.Assignments {
		if a.Backup != nil {
			n++
		}
	}
	return n
}

// regenerators counts them at each site, the busiest first; or returns "" if there are none.
func regenerators(r *rsa.Result) string {
	at, all := map[string]int{}, 0
	for n := range r.Assignments {
		for _, l := range schema.Lightpaths(&r.Assignments[n]) {
			for k := 0; l != nil && k < len(l.Regenerators); k++ {
				at[l.Regenerators[k]]++
				all++
			}
		}
	}
	if all == 0 {
		return ""
	}
	sites := slices.SortedFunc(maps.Keys(at), func(a, b string) int { return cmp.Or(at[b]-at[a], strings.Compare(a, b)) })
	for n, site := range sites {
		sites[n] = fmt.Sprintf("%d at %q", at[site], site)
	}
	return fmt.Sprintf("%s in all: %s", words.Number(strconv.Itoa(all)), strings.Join(sites, ", "))
}

// offered returns the traffic of all connections, in the unit of min-blocking's value. For a
// result that does not state it, a carried connection without a rate counts the slots that it has.
func offered(r *rsa.Result) float64 {
	if r.Offered > 0 {
		return float64(r.Offered)
	}
	all := float64(r.Value)
	for _, a := range r.Assignments {
		all += math.Ceil(cmp.Or(a.Gbps, float64(a.Slots)))
	}
	return all
}

// TrafficUnit names what min-blocking's value counts, or is "" if the result does not show it.
func TrafficUnit(r *rsa.Result) string {
	var rates, widths bool
	for _, a := range r.Assignments {
		rates, widths = rates || a.Gbps > 0, widths || a.Gbps == 0
	}
	for _, c := range r.BlockedConnections {
		rates, widths = rates || c.Gbps > 0, widths || c.Gbps == 0
	}
	return map[[2]bool]string{{true, false}: "Gbps", {false, true}: "slots", {true, true}: "Gbps and slots"}[[2]bool{rates, widths}]
}

// carried says how much of the traffic a plan for min-blocking carries.
func carried(r *rsa.Result) string {
	if r.Value == 0 {
		return "carries all the traffic"
	}
	if byPriority(r) {
		return carriedByPriority(r)
	}
	all := offered(r)
	amount := strings.TrimSpace(words.Number(strconv.FormatFloat(all, 'f', 0, 64)) + " " + TrafficUnit(r))
	format := "carries %s of the traffic, and blocks %s of %s"
	if r.MissingBackups != nil {
		format = "carries %s of the traffic as asked, and blocks or leaves without a backup %s of %s"
	}
	return fmt.Sprintf(format, words.Percent(1-float64(r.Value)/all), words.Number(strconv.Itoa(r.Value)), amount)
}

func byPriority(r *rsa.Result) bool {
	return r.Network != nil && r.Network.BlockingOrder == rsa.BlockByPriority
}

// carriedByPriority is carried for a value that weighs the traffic.
func carriedByPriority(r *rsa.Result) string {
	lost, kept, highest := 0, 0.0, math.Inf(-1)
	for _, c := range r.BlockedConnections {
		if c.Gbps > 0 || c.Slots > 0 || len(c.Paths) > 0 {
			lost, highest = lost+schema.TrafficOf(&c), max(highest, c.Priority)
		}
	}
	for _, a := range r.Assignments {
		kept += math.Ceil(cmp.Or(a.Gbps, float64(a.Slots)))
	}
	text := fmt.Sprintf("carries %s of the traffic", words.Percent(kept/max(kept+float64(lost), 1)))
	if lost > 0 {
		text += fmt.Sprintf(", and blocks %s %s, of priority %v or lower", words.Number(strconv.Itoa(lost)), TrafficUnit(r), highest)
	}
	return fmt.Sprintf("%s; weighed by priority, the value is %s", text, words.Number(strconv.Itoa(r.Value)))
}

// blockedFacts count the blocked connections by reason, and name the first few of each.
func blockedFacts(r *rsa.Result) []Fact {
	return append(reasonFacts(r, r.Blocked, "blocked", "connection"), reasonFacts(r, r.MissingBackups, "backup missing", "pinned connection")...)
}

func reasonFacts(r *rsa.Result, blocked []rsa.Blocked, name, noun string) (facts []Fact) {
	ids := map[rsa.Reason][]string{}
	for _, b := range blocked {
		ids[b.Reason] = append(ids[b.Reason], b.ID)
	}
	for _, reason := range Reasons {
		if ids[reason] == nil {
			continue
		}
		text := fmt.Sprintf("%s for %s: %s", words.Count(len(ids[reason]), noun), reason, words.Some(ids[reason]))
		text += map[rsa.Reason]string{
			rsa.NoSpectrum:  mergedLinks(r),
			rsa.NotDisjoint: schema.JoinedAdvice(r.Flags),
			rsa.FewPaths:    "; other paths are disjoint from their groups, so try -k auto with -c all",
			rsa.GaveUp:      "; there may be paths, so give them fewer via nodes or list their paths",
		}[reason]
		facts = append(facts, Fact{name, text})
	}
	return facts
}

// mergedLinks ends a claim that spectrum is short, where the input has more of it than was planned on.
func mergedLinks(r *rsa.Result) string {
	if !slices.Contains(r.Flags, rules.Merged) {
		return ""
	}
	return "; parallel links were merged, and --parallel-links fibres gives each its own spectrum"
}
