package display

import (
	"fmt"
	"strings"
	"testing"

	"symfree/rsa"
)

func TestGainsSayWhatWouldHelp(t *testing.T) {
	history := []rsa.Moment{{Value: 5000}, {Seconds: 10, Value: 4000}, {Seconds: 40, Value: 3990}, {Seconds: 50, Value: 3990, LowerBound: 1}}
	for _, c := range []struct {
		seconds float64
		sharing rsa.Sharing
		want    string
	}{
		{60, rsa.Sharing{Threads: 8, SideBySide: 9, Parts: 1200, Merged: 700, Overtaken: 3}, "[{gains 10 slots in the last 30.0 s; twice the time may gain nearly as much again} " +
			"{sharing 8 threads on parts that fit 9 side by side; of 1,200 parts, 700 gained and 3 were overtaken; the gains of more threads would add up}]"},
		{90, rsa.Sharing{Threads: 64, SideBySide: 1}, "[{gains none in the last 50.0 s; more time is unlikely to help} " +
			"{sharing 64 threads on the whole plan; more threads would race for each gain, which helps only while there are gains}]"},
	} {
		gains := rsa.GainsOf(history, c.seconds)
		gains.Sharing = c.sharing
		if got := fmt.Sprint(gainFacts(&rsa.Result{Value: 3990, Seconds: c.seconds, Gains: &gains})); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestGainsPromiseNoMoreThanTheBoundLeaves(t *testing.T) {
	for _, c := range []struct {
		objective rsa.Objective
		bound     int
		want      string
	}{
		{rsa.MinMax, 12713, "; the lower bound leaves at most 541 slots to gain"},
		{rsa.MinMax, 13253, "; the lower bound leaves at most 1 slot to gain"},
		{rsa.MinMax, 13254 - 967, "; twice the time may gain nearly as much again"},
		{rsa.MinBlocking, 13234, "; the lower bound leaves at most 20 of the traffic to gain"},
	} {
		r := &rsa.Result{Objective: c.objective, Value: 13254, LowerBound: c.bound, Offered: 50_000, Seconds: 10, Gains: &rsa.Gains{Recent: 967}}
		if got := gainFacts(r)[0].Text; !strings.HasSuffix(got, c.want) {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestNoLineAdvisesAgainstAProofOrRelaxationAtWork(t *testing.T) {
	for _, c := range []struct {
		gains rsa.Gains
		want  []string
	}{
		{rsa.Gains{Relaxing: true}, []string{"none in the last 1m0s; the relaxation is still at work"}},
		{rsa.Gains{Relaxing: true, Recent: 1}, []string{"1 slot in the last 30.0 s; the relaxation is still at work"}},
		{rsa.Gains{Proving: &rsa.Proving{Bound: 4990}}, []string{"would mainly serve the proof", "and share the proof", "hardly begun on the tree for a bound of 4990"}},
		{rsa.Gains{Proving: &rsa.Proving{Bound: 4990, Share: 0.25, TurnsLeft: 80_000}}, []string{"about 25% through", "10.0 s or more to go on 8 threads, which more threads or workers would shorten"}},
		{rsa.Gains{Proving: &rsa.Proving{Bound: 4990, Share: 0.999, TurnsLeft: 80}}, []string{"about 99% through"}},
		{rsa.Gains{Proving: &rsa.Proving{Bound: 4990, Share: 0.999, Turns: 80_000, TurnsLeft: 80}}, []string{"2.5 s or more", "would shorten"}},
		{rsa.Gains{Proving: &rsa.Proving{Bound: 4980, Fits: true}}, []string{"more time is unlikely to help", "can prove no more"}},
	} {
		c.gains.Sharing = rsa.Sharing{Threads: 8, SideBySide: 1}
		r := &rsa.Result{Value: 5000, LowerBound: 4980, Seconds: 60, Gains: &c.gains}
		got := fmt.Sprint(gainFacts(r), proofFacts(r))
		for _, want := range c.want {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %q", got, want)
			}
		}
		if over := c.gains.Proving != nil && c.gains.Proving.Fits; !over && (strings.Contains(got, "unlikely") || strings.Contains(got, "gain little")) {
			t.Error(got)
		}
	}
}
