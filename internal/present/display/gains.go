package display

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// worthTime is the share of the value, or of all traffic, that a search must still gain for more time to be advised.
const worthTime = 0.001

// gainFacts tell whether more time, and more threads, would help. A search of under a second has shown neither.
func gainFacts(r *rsa.Result) []Fact {
	g := r.Gains
	if g == nil || r.Seconds < 1 {
		return nil
	}
	span := func(seconds float64) string {
		return words.Duration(time.Duration(min(max(seconds, 0), 1e9) * float64(time.Second)))
	}
	amount, whole := func(n int) string { return words.Count(n, "slot") }, float64(r.Value)
	if r.Objective == rsa.MinBlocking {
		amount = func(n int) string {
			return words.Number(strconv.Itoa(n)) + " " + cmp.Or(TrafficUnit(r), "of the traffic")
		}
		whole = offered(r)
	}
	gains, left := fmt.Sprintf("%s in the last %s", amount(g.Recent), span(r.Seconds/2)), r.Value-r.LowerBound
	if g.Recent <= 0 {
		gains = "none in the last " + span(r.Seconds-g.Latest)
	}
	slow, tree := g.Recent <= 0 || float64(g.Recent) < worthTime*whole, g.Proving != nil && !g.Proving.Fits
	switch {
	case left < g.Recent:
		gains += "; the lower bound leaves at most " + amount(left) + " to gain"
	case slow && g.Relaxing:
		gains += "; the relaxation is still at work, so more time may raise the bound and better the plan"
	case slow && tree:
		gains += "; more time would mainly serve the proof"
	case g.Recent <= 0:
		gains += "; more time is unlikely to help"
	case slow:
		gains += "; twice the time would gain little"
	default:
		gains += "; twice the time may gain nearly as much again"
	}
	facts, s := []Fact{{"gains", gains}}, g.Sharing
	if s.Threads == 0 {
		return facts
	}
	sharing := words.Count(s.Threads, "thread") + " on the whole plan"
	if s.SideBySide > 1 {
		sharing = fmt.Sprintf("%s on parts that fit %d side by side", words.Count(s.Threads, "thread"), s.SideBySide)
	}
	if s.Parts > 0 {
		count := func(n int64) string { return words.Number(strconv.FormatInt(n, 10)) }
		sharing += fmt.Sprintf("; of %s parts, %s gained and %s were overtaken", count(s.Parts), count(s.Merged), count(s.Overtaken))
	}
	switch {
	case s.Threads < s.SideBySide:
		sharing += "; the gains of more threads would add up"
	case s.Threads > 2*s.SideBySide && tree:
		sharing += "; more threads would race for each gain, and share the proof"
	case s.Threads > 2*s.SideBySide:
		sharing += "; more threads would race for each gain, which helps only while there are gains"
	}
	return append(facts, Fact{"sharing", sharing})
}
