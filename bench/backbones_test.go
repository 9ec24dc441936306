package bench

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// backbones are the networks of micdoh/XLRON on which link weights alone prove least.
var backbones = strings.Fields(`conus6079 conus75 cost239_deeprmsa darkstrand digex grena gts_poland hibernia_ireland
	lambdarail metrona omnicom psinet sago tataind usa100`)

// backbone returns the arguments for a network in the folder BACKBONES, with uniform traffic.
func backbone(b *testing.B, name, flags string) []string {
	return append([]string{filepath.Join(folder(b, "BACKBONES"), name+".json"), "--traffic", "uniform"}, strings.Fields(flags)...)
}

func BenchmarkBackbones(b *testing.B) {
	folder(b, "BACKBONES")
	program := testkit.Build(b)
	for b.Loop() {
		var proved, widest, tataind float64
		var lines []string
		for _, name := range backbones {
			for _, seed := range []string{"1", "2"} {
				_, r := solveBy(b, program, backbone(b, name, "-k auto --threads 2 --time-limit 10s --seed "+seed)...)
				if r.Status == rsa.Optimal {
					proved++
					continue
				}
				lines = append(lines, fmt.Sprintf("%s %s %d/%d", name, seed, r.Value, r.LowerBound))
				if name == "tataind" {
					tataind = max(tataind, gap(r))
				} else {
					widest = max(widest, gap(r))
				}
			}
		}
		b.Log("value/bound: ", strings.Join(lines, ", "))
		testkit.AtLeast(b, "proved", proved, 20)
		testkit.AtMost(b, "widest-gap-%", widest, 3)
		testkit.AtMost(b, "tataind-gap-%", tataind, 6)
	}
}

// BenchmarkAutoK gives k auto and k = 4 the same short times, in which finding routes costs most.
func BenchmarkAutoK(b *testing.B) {
	folder(b, "BACKBONES")
	program := testkit.Build(b)
	for b.Loop() {
		worse := 0.0
		for _, name := range backbones {
			flags := " --threads 2 --seed 1 --time-limit 2s"
			_, four := solveBy(b, program, backbone(b, name, "-k 4"+flags)...)
			if _, auto := solveBy(b, program, backbone(b, name, "-k auto"+flags)...); auto.Value > four.Value {
				worse++
				b.Logf("%s: %d against %d", name, auto.Value, four.Value)
			}
		}
		testkit.AtMost(b, "worse", worse, 0)
	}
}
