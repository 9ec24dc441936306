package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// smallNetworks returns NSFNET, and if SMALL names their folder, seven of micdoh/XLRON with 12 to 24 nodes.
func smallNetworks() []string {
	if os.Getenv("SMALL") == "" {
		return []string{"nsfnet"}
	}
	return strings.Fields("nsfnet ans arpanet geant ibm japan12 nobel_us usnet_ptrnet")
}

// shortOfSlots returns uniform traffic on a small network, with three quarters of the slots that it needs.
func shortOfSlots(b *testing.B, network string, seed int64) *rsa.Instance {
	if network != "nsfnet" {
		network = filepath.Join(folder(b, "SMALL"), network+".json")
	}
	in, _, err := formats.Load(formats.Source{Input: network, Traffic: rsa.Traffic{Mix: "uniform", Seed: seed}})
	testkit.Check(b, err)
	in.Capacity, in.Traffic = solve(in, whole, 10*time.Second).Value*3/4, rsa.Traffic{}
	return in
}

// BenchmarkBlocking sets our bounds beside those of HiGHS on the routing program, if PEER_PYTHON is set.
func BenchmarkBlocking(b *testing.B) {
	const limit = 10 * time.Second
	params, python := whole, os.Getenv("PEER_PYTHON")
	params.Objective = rsa.MinBlocking
	for b.Loop() {
		var proved, below float64
		var seconds []float64
		for _, network := range smallNetworks() {
			for seed := int64(1); seed <= 3; seed++ {
				in := shortOfSlots(b, network, seed)
				r := solve(in, params, limit)
				seconds = append(seconds, r.Seconds)
				if r.Status == rsa.Optimal {
					proved++
				}
				line := fmt.Sprintf("%s, seed %d: value %d, bound %d, %.2g s", network, seed, r.Value, r.LowerBound, r.Seconds)
				if python != "" {
					var bound int
					var took float64
					out := testkit.Must(exec.Command(python, "routing_bound.py", writeForPeers(b, fmt.Sprint(network, "-", seed), in), fmt.Sprint(limit.Seconds())).Output())
					testkit.Must(fmt.Sscan(lastLine(string(out)), &bound, &took))
					if r.LowerBound < bound {
						below++
					}
					line += fmt.Sprintf("; HiGHS %d, %.2g s", bound, took)
				}
				fmt.Println(line)
			}
		}
		b.ReportMetric(median(seconds), "median-s")
		testkit.AtLeast(b, "proved-%", 100*proved/float64(len(seconds)), 70)
		if python != "" {
			testkit.AtMost(b, "below-HiGHS", below, 0)
		}
	}
}

// lastLine passes over what HiGHS prints by itself.
func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndex(text, "\n")+1:]
}
