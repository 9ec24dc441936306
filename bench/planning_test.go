package bench

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"symfree/internal/files/safefile"
	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// A planningCase is an instance and its time limit.
type planningCase struct {
	name, limit string
	in          *rsa.Instance
}

// planningCases has each mix on NSFNET and GEANT2, and germany50 with its own demands and with uniform traffic.
func planningCases(b *testing.B) (cases []planningCase) {
	for _, network := range []string{"nsfnet", "geant2"} {
		for _, mix := range []string{"low", "uniform", "high"} {
			cases = append(cases, planningCase{network + " " + mix, map[string]string{"nsfnet": "10s", "geant2": "30s"}[network], instance(network, mix, 0)})
		}
	}
	own, _, err := formats.Load(formats.Source{Input: filepath.Join(folder(b, "SNDLIB"), "germany50.xml")})
	testkit.Check(b, err)
	return append(cases, planningCase{"germany50", "30s", own}, planningCase{"germany50 uniform", "30s", testkit.Must(rsa.Generate(own, rsa.Traffic{Mix: "uniform", Seed: 1}))})
}

// protectAll protects each connection that can be.
func protectAll(in *rsa.Instance) {
	in.Connections = slices.Clone(in.Connections)
	for i := range in.Connections {
		one := *in
		one.Connections, in.Connections[i].Protection = in.Connections[i:][:1], rsa.ByLink
		if _, err := rsa.NewProblem(&one, rsa.Params{K: 1}); err != nil {
			in.Connections[i].Protection = ""
		}
	}
}

func BenchmarkPlanning(b *testing.B) {
	cases, program := planningCases(b), testkit.Build(b)
	run := func(b *testing.B, in *rsa.Instance, flags string) *rsa.Result {
		path := filepath.Join(b.TempDir(), "instance.json")
		testkit.Check(b, safefile.Render(path, in.WriteJSON))
		_, r := solveBy(b, program, append([]string{path}, strings.Fields("-k auto --threads 2 "+flags)...)...)
		return r
	}
	for _, feature := range []struct {
		name   string
		change func(*testing.B, *rsa.Instance) (flags string)
	}{
		{"protected", func(_ *testing.B, in *rsa.Instance) string { protectAll(in); return "" }},
		{"fibres", func(_ *testing.B, in *rsa.Instance) string {
			rng := rand.New(rand.NewPCG(1, 1))
			in.Links = slices.Clone(in.Links)
			for l := range in.Links {
				in.Links[l].Fibres = 2 + rng.IntN(3)
			}
			return ""
		}},
		{"min-blocking", func(b *testing.B, in *rsa.Instance) string {
			in.Capacity = run(b, in, "--time-limit 3s").Value * 3 / 4
			return " --objective min-blocking"
		}},
	} {
		b.Run(feature.name, func(b *testing.B) {
			for b.Loop() {
				mean := 0.0
				for _, c := range cases {
					in := *c.in
					r := run(b, &in, "--time-limit "+c.limit+feature.change(b, &in))
					above := gap(r)
					if r.Objective == rsa.MinBlocking {
						above = 100 * float64(r.Value-r.LowerBound) / float64(r.Offered-r.Value)
					}
					mean += above / float64(len(cases))
					fmt.Printf("%s, %s: value %d, bound %d (%s), gap %.2f%%\n", feature.name, c.name, r.Value, r.LowerBound, r.BoundProof, above)
				}
				testkit.AtMost(b, "mean-gap-%", mean, 2)
			}
		})
	}
}

// BenchmarkSpain needs FLEXOPTIM to hold the files of rafael-colares/FlexOptim, whose optima count slots from 0.
func BenchmarkSpain(b *testing.B) {
	dir, program := folder(b, "FLEXOPTIM"), testkit.Build(b)
	for b.Loop() {
		var proved, slowest float64
		for demands, optimum := range map[int]int{15: 15, 20: 22, 25: 29} {
			_, r := solveBy(b, program, filepath.Join(dir, "spain-links.csv"), "--demands", filepath.Join(dir, fmt.Sprintf("spain-%d-demands.csv", demands)), "-k", "auto")
			if r.Status == rsa.Optimal && r.Value == optimum+1 {
				proved, slowest = proved+1, max(slowest, r.Seconds)
			}
		}
		testkit.AtLeast(b, "proved", proved, 3)
		b.ReportMetric(slowest, "slowest-s")
	}
}
