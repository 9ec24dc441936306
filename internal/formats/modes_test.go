package formats

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func withModes(t *testing.T, text string) Source {
	return Source{Input: "nsfnet", Modulation: testkit.File(t, "modes.csv", text)}
}

func TestModesMakeAModulationTable(t *testing.T) {
	levels := func(in *rsa.Instance) string { return fmt.Sprint(in.Modulation.Gbps, in.Modulation.Levels) }
	const want = "[100 400] [{QPSK / 16QAM 0 600 0 [4 6]} {QPSK 0 3000 0 [4 16]}]"
	expectRead(t, withModes(t, "Mode,Line rate (Gb/s),Width (GHz),Reach (km)\nQPSK,100,50,3000\n16QAM,400,75,600"), levels, want)
	expectRead(t, withModes(t, "format;rate;width;reach\n16QAM;400G;62,6 GHz;600 km\nQPSK;0,1 Tbps;4;3000"), levels, want)
	for rows, cause := range map[string]string{"": "no mode", "100,,500": "needs a rate", "100,4,-1": "above zero", "x,4,500": "not a number", "1,4,\n1e9,4,5": "check the units"} {
		s := withModes(t, "gbps,slots,reach\n"+rows)
		expectFault(t, s, s.Modulation, cause)
	}
	s := withModes(t, "gbps,reach\n100,500")
	expectFault(t, s, s.Modulation, "header such as")
}

func TestARateTakesTheNarrowestModeThatReaches(t *testing.T) {
	type mode struct{ gbps, slots, km, hops int }
	rapid.Check(t, func(rt *rapid.T) {
		var text strings.Builder
		modes := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) mode {
			draw := func(least, most int) int { return rapid.IntRange(least, most).Draw(t, "figure") }
			return mode{100 * draw(1, 4), draw(1, 8), 100 * draw(1, 5), draw(1, 5)}
		}), 1, 5).Draw(rt, "modes")
		for _, m := range modes {
			fmt.Fprintf(&text, "\n%d,%d,%d,%d", m.gbps, m.slots, m.km, m.hops)
		}
		in, _, err := Load(withModes(t, "gbps,slots,max_km,max_hops"+text.String()))
		testkit.Check(rt, err)
		for path := range 36 {
			km, hops, gbps, want := 100*(1+path/6), 1+path%6, modes[path%len(modes)].gbps, math.MaxInt
			for _, m := range modes {
				if km <= m.km && hops <= m.hops {
					want = min(want, (gbps+m.gbps-1)/m.gbps*m.slots)
				}
			}
			if got := in.Modulation.Width(&rsa.Connection{Gbps: float64(gbps)}, hops, float64(km)); got != want%math.MaxInt {
				rt.Fatalf("%d Gbps over %d km and %d hops takes %d slots, want %d", gbps, km, hops, got, want)
			}
		}
	})
}
