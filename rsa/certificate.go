package rsa

// The weights of a bound (packing.go), as a result spells them out.

import "fmt"

// A Certificate lets anyone check that no plan has its highest slot below Bound; or under [MinBlocking], its value.
type Certificate struct {
	Bound   int          `json:"bound"`
	Weights []LinkWeight `json:"weights"` // links left out weigh nothing
	// Packing proves a higher bound, where link weights alone fall short.
	Packing *PackingCertificate `json:"packing,omitempty"`
}

// A PackingCertificate is a [Packing] and the bound that it proves.
type PackingCertificate struct {
	Bound   int          `json:"bound"`
	Unit    int          `json:"unit"`
	Weights []LinkWeight `json:"weights"`
	OddSets []SetWeight  `json:"odd_sets"`
	Scale   int64        `json:"scale,omitzero"`
}

// A LinkWeight is one link's weight in a [Certificate].
type LinkWeight struct {
	Source string `json:"source"`
	Target string `json:"target"`
	Weight int64  `json:"weight"`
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
	if b.Packing == nil || b.Proof == ProofWeights {
		return c
	}
	if b.Proof != ProofPacking {
		proved = p.packingBound(b.Packing)
	}
	if proved > c.Bound || b.Proof == ProofPacking {
		c.Packing = &PackingCertificate{proved, b.Packing.Unit, p.linkWeights(b.Packing.Links), []SetWeight{}, b.Packing.Scale}
		for _, set := range b.Packing.Sets {
			named := SetWeight{Weight: set.Weight}
			for _, l := range set.Links {
				named.Links = append(named.Links, LinkRef{p.Instance.Links[l].Source, p.Instance.Links[l].Target})
			}
			c.Packing.OddSets = append(c.Packing.OddSets, named)
		}
	}
	return c
}

func (p *Problem) linkWeights(weights []int64) []LinkWeight {
	named := []LinkWeight{}
	for l, w := range weights {
		if link := p.Instance.Links[l]; w > 0 {
			named = append(named, LinkWeight{link.Source, link.Target, w})
		}
	}
	return named
}

// checkCertificate makes sure that a certificate proves the bounds that it states.
func (p *Problem) checkCertificate(c *Certificate) error {
	if err := p.checkPacking(&PackingCertificate{Bound: c.Bound, Unit: 1, Weights: c.Weights}); err != nil {
		return fmt.Errorf("certificate: %w", err)
	}
	if c.Packing != nil {
		if err := p.checkPacking(c.Packing); err != nil {
			return fmt.Errorf("certificate.packing: %w", err)
		}
	}
	return nil
}

func (p *Problem) checkPacking(c *PackingCertificate) error {
	k := &Packing{Links: make([]int64, len(p.g.ends)), Unit: c.Unit, Scale: c.Scale}
	for _, w := range c.Weights {
		l, err := p.g.findLink(LinkRef{w.Source, w.Target})
		if err != nil {
			return err
		}
		if w.Weight < 0 || w.Weight > MaxTotalWeight-k.Links[l] {
			return errWeights
		}
		k.Links[l] += w.Weight
	}
	for _, named := range c.OddSets {
		set := OddSet{Weight: named.Weight}
		for _, ref := range named.Links {
			l, err := p.g.findLink(ref)
			if err != nil {
				return err
			}
			set.Links = append(set.Links, l)
		}
		k.Sets = append(k.Sets, set)
	}
	if c.Bound <= 0 {
		return k.Validate(p)
	}
	proved, err := p.PackingBound(k)
	if err == nil && proved < c.Bound {
		err = fmt.Errorf("its weights prove a bound of %d, not %d", proved, c.Bound)
	}
	return err
}
