package rsa

import (
	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
)

// Lower bounds, and their weights as a result spells them out.

// A Bound is a lower bound on the highest slot of every plan; or under [MinBlocking], on its value.
type Bound struct {
	Highest int
	// Scope says which plans it holds for. Empty means those of the problem at hand.
	Scope Scope
	Proof Proof
	// Weights are the best link weights known. They prove Highest if Proof is
	// ProofWeights, and otherwise less.
	Weights []int64
	// Packing, if not nil, is the best packing known. It proves Highest if Proof is ProofPacking.
	Packing *Packing
}

// HoldsFor reports whether the bound's scope covers every plan of a problem.
func (b Bound) HoldsFor(p *Problem) bool { return b.Scope != ScopeCandidates || !p.Params.AutoK }

// Bounded returns the figure of a plan that a [Bound] is on.
func (p *Problem) Bounded(plan *Plan) int {
	if p.Params.Objective == MinBlocking {
		return plan.Value
	}
	return plan.Highest
}

// scope returns the plans that the problem asks about.
func (p *Problem) scope() Scope {
	if p.Params.AutoK {
		return ScopeAnyRoute
	}
	return ScopeCandidates
}

// A Packing holds weights that see how blocks pack, and not only how they load links: one for each
// of the Links, and for some odd Sets. [schema.Packing] describes its fields.
type Packing schema.Packing

// Validate returns the first fault of a packing for a problem, or nil.
func (k *Packing) Validate(p *Problem) error { return verify.Weights(p.posed(), (*schema.Packing)(k)) }

// WeightBound returns the lower bound on the highest slot that link weights
// prove. There must be one for each link, none negative, with a sum of at most
// [MaxTotalWeight]. The bound is never below the widest connection or the highest pin.
func (p *Problem) WeightBound(weights []int64) int {
	return verify.Bound(p.posed(), &schema.Packing{Links: weights, Unit: 1}, 0)
}

// PackingBound returns the [Bound] that a packing proves, or its fault.
func (p *Problem) PackingBound(k *Packing) (int, error) {
	if err := k.Validate(p); err != nil {
		return 0, err
	}
	return verify.Bound(p.posed(), (*schema.Packing)(k), 0), nil
}

// BoundBy returns what link weights prove, as a bound for the problem's scope.
func (p *Problem) BoundBy(weights []int64) Bound {
	return Bound{Highest: p.WeightBound(weights), Scope: p.scope(), Proof: ProofWeights, Weights: weights}
}

// certificate spells out a bound's weights, if it has any.
func (p *Problem) certificate(b Bound) *Certificate {
	if b.Weights == nil {
		return nil
	}
	// What the bound says of its own proof is taken as it is; the verifier will check it.
	c, proved := &Certificate{Bound: b.Highest, Weights: p.linkWeights(b.Weights)}, b.Highest
	if b.Proof != ProofWeights {
		c.Bound = p.WeightBound(b.Weights)
	}
	undecided := p.posed().Undecided()
	c.Bound = max(c.Bound-undecided, 0)
	if b.Packing == nil || b.Proof == ProofWeights {
		return c
	}
	if b.Proof != ProofPacking {
		proved = verify.Bound(p.posed(), (*schema.Packing)(b.Packing), 0)
	}
	proved = max(proved-undecided, 0)
	if proved > c.Bound || b.Proof == ProofPacking {
		c.Packing = p.packingCertificate((*schema.Packing)(b.Packing))
		c.Packing.Bound = proved
	}
	return c
}

func (p *Problem) packingCertificate(k *schema.Packing) *PackingCertificate {
	c := &PackingCertificate{Unit: k.Unit, Weights: p.linkWeights(k.Links), OddSets: []SetWeight{}, Scale: k.Scale}
	for _, set := range k.Sets {
		named := SetWeight{Weight: set.Weight}
		for _, l := range set.Links {
			named.Links = append(named.Links, schema.RefOf(p.Instance.Links[l]))
		}
		c.OddSets = append(c.OddSets, named)
	}
	for _, b := range k.Bands {
		own := p.packingCertificate(&b.Packing)
		c.Bands = append(c.Bands, schema.BandCertificate{First: b.Band.First, Last: b.Band.Last, Unit: own.Unit, Weights: own.Weights, OddSets: own.OddSets, Scale: own.Scale})
	}
	return c
}

func (p *Problem) linkWeights(weights []int64) []LinkWeight {
	named := []LinkWeight{}
	for l, w := range weights {
		link := p.Instance.Links[l]
		if w > 0 {
			named = append(named, LinkWeight{Source: link.Source, Target: link.Target, Parallel: link.Parallel, Weight: w})
		}
	}
	return named
}
