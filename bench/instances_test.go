package bench

import (
	"context"
	"crypto/sha512"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mathext/prng"

	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/worker"
)

// threads is what the targets are set for.
const threads = 2

// instances returns the benchmark set of a network: each mix with ten seeds on
// NSFNET, and with two on GEANT2.
func instances(networks ...string) (set []*rsa.Instance) {
	for _, network := range networks {
		for _, mix := range []string{"low", "uniform", "high"} {
			for seed := range map[string]int{"nsfnet": 10, "geant2": 2}[network] {
				set = append(set, instance(network, mix, seed))
			}
		}
	}
	return set
}

// instance draws its rates as Python's random.Random("nsfnet low 0").choices does,
// so that the set can be made again without symfree, for other solvers.
func instance(network, mix string, seed int) *rsa.Instance {
	text := fmt.Appendf(nil, "%s %s %d", network, mix, seed)
	digest := sha512.Sum512(text)
	number := slices.Concat(text, digest[:])
	slices.Reverse(number)
	var key []uint32
	for word := range slices.Chunk(number, 4) {
		key = append(key, binary.LittleEndian.Uint32(append(word, 0, 0, 0)))
	}
	twister := prng.NewMT19937()
	twister.SeedFromKeys(key)
	upTo := map[string][]float64{"low": {30, 55, 75, 90}, "uniform": {20, 40, 60, 80}, "high": {10, 25, 45, 70}}[mix]
	in := testkit.Instance(network, mix, int64(seed))
	for i := range in.Connections {
		high, low := twister.Uint32()>>5, twister.Uint32()>>6
		rate, _ := slices.BinarySearch(upTo, 100*(float64(high)*(1<<26)+float64(low))/(1<<53))
		in.Connections[i].Gbps = []float64{10, 40, 100, 400, 1000}[rate]
	}
	in.Traffic = rsa.Traffic{}
	return in
}

func solveOn(threads int, in *rsa.Instance, params rsa.Params, limit time.Duration) *rsa.Result {
	p := testkit.Must(rsa.NewProblem(in, params))
	return testkit.Must(worker.Solve(context.Background(), p, worker.Options{Threads: threads, Limits: rsa.Limits{Time: limit}}))
}

func solve(in *rsa.Instance, params rsa.Params, limit time.Duration) *rsa.Result {
	return solveOn(threads, in, params, limit)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
