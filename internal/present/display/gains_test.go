package display

import (
	"fmt"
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
