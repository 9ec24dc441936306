package testkit

import (
	"math/rand/v2"

	"symfree/rsa"
)

// Blocking is the search whose bound comes from branch and cut, on the instances below.
var Blocking = rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinBlocking}

// ShortBound is the most that the routing proves of [ShortProof].
const ShortBound = 3780

// ShortProof returns an instance that needs several trees, and a few hundred turns for the last.
func ShortProof() *rsa.Instance {
	in := Instance("nsfnet", "uniform", 11)
	in.Capacity = 39
	return in
}

// LongProof returns an instance with a tree that no test waits out.
func LongProof() *rsa.Instance { return Knapsacks(200, 1, 987) }

// Knapsacks returns NSFNET with a block of a random width between any two nodes. That makes each link a hard knapsack.
func Knapsacks(widest, seed, slots int) *rsa.Instance {
	in, rng := Instance("nsfnet", "uniform", int64(seed)), rand.New(rand.NewPCG(uint64(seed), 0))
	in.Capacity, in.Traffic = slots, rsa.Traffic{}
	for n := range in.Connections {
		in.Connections[n].Gbps, in.Connections[n].Slots = 0, 1+rng.IntN(widest)
	}
	return in
}
