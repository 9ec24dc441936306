package schema

// What a lower bound rests on.

// A Proof says what a lower bound rests on.
type Proof string

// The proofs. Only the first two can be checked without searching again.
const (
	ProofWeights    Proof = "link-weights"    // the result's certificate
	ProofPacking    Proof = "packing-weights" // its packing
	ProofRouting    Proof = "routing-search"  // branch and bound found no routing with less load
	ProofExhaustion Proof = "exhaustion"      // every routing and order is accounted for
	ProofZero       Proof = "zero"            // fragmentation is never negative
)

// MaxTotalWeight limits the sum of a certificate's weights, so that it can be
// checked in 64-bit integers. A link counts once for each fibre, and a set of 2m+1 fibres m times.
const MaxTotalWeight = 1 << 30

// MaxOddSets limits the sets of a [Packing].
const MaxOddSets = 64

// MaxBands limits the bands of a [Packing].
const MaxBands = 12

// A Packing holds weights that see how blocks pack, and not only how they load links.
type Packing struct {
	Links []int64 // a weight for each link
	Sets  []OddSet
	Unit  int // only every Unit-th slot is counted; at least 1
	// Scale is the weight of blocking one unit of worth, up to [MaxTotalWeight]. Only [MinBlocking] has one.
	Scale int64
	// Bands prove a bound of their own, from the connections that tuning ranges confine. The higher one counts.
	Bands []BandPacking
}

// A BandPacking holds the weights of the problem [Problem.Within] a band. They have no bands in turn.
type BandPacking struct {
	Band    Span
	Packing Packing
}

// An OddSet is at least three links with an odd number of fibres, and the weight of a pair of them.
type OddSet struct {
	Links  []int32
	Weight int64
}

// A Certificate lets anyone check that no plan has its highest slot below Bound; or under [MinBlocking], its value.
type Certificate struct {
	Bound   int          `json:"bound"`
	Weights []LinkWeight `json:"weights"` // links left out weigh nothing
	// Packing proves a higher bound, where link weights alone fall short.
	Packing *PackingCertificate `json:"packing,omitempty"`
}

// A PackingCertificate is a [Packing] and the bound that it proves.
type PackingCertificate struct {
	Bound   int               `json:"bound"`
	Unit    int               `json:"unit"`
	Weights []LinkWeight      `json:"weights"`
	OddSets []SetWeight       `json:"odd_sets"`
	Scale   int64             `json:"scale,omitzero"`
	Bands   []BandCertificate `json:"bands,omitempty"`
}

// A BandCertificate is a [BandPacking] in a [PackingCertificate].
type BandCertificate struct {
	First   int          `json:"first"`
	Last    int          `json:"last"`
	Unit    int          `json:"unit"`
	Weights []LinkWeight `json:"weights"`
	OddSets []SetWeight  `json:"odd_sets"`
	Scale   int64        `json:"scale,omitzero"`
}

// A LinkWeight is one link's weight in a [Certificate].
type LinkWeight struct {
	Source   string `json:"source"`
	Target   string `json:"target"`
	Parallel int    `json:"parallel,omitzero"`
	Weight   int64  `json:"weight"`
}

// A SetWeight is an [OddSet] in a [PackingCertificate].
type SetWeight struct {
	Links  []LinkRef `json:"links"`
	Weight int64     `json:"weight"`
}

// Highest returns the higher of the bounds that the certificate states, or 0 if it is nil.
func (c *Certificate) Highest() int {
	switch {
	case c == nil:
		return 0
	case c.Packing != nil:
		return max(c.Bound, c.Packing.Bound)
	}
	return c.Bound
}
