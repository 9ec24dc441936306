package verify

import (
	"fmt"

	"symfree/internal/problem/schema"
)

// checkCertificate makes sure that a certificate proves the bounds that it states.
func (p checker) checkCertificate(c *schema.Certificate) error {
	if err := p.checkPacking(&schema.PackingCertificate{Bound: c.Bound, Unit: 1, Weights: c.Weights}); err != nil {
		return fmt.Errorf("certificate: %w", err)
	}
	if c.Packing != nil {
		if err := p.checkPacking(c.Packing); err != nil {
			return fmt.Errorf("certificate.packing: %w", err)
		}
	}
	return nil
}

// packingOf numbers the links that a certificate names.
func (p checker) packingOf(c *schema.PackingCertificate) (*schema.Packing, error) {
	k := &schema.Packing{Links: make([]int64, len(p.g.Ends)), Unit: c.Unit, Scale: c.Scale}
	for _, w := range c.Weights {
		l, err := p.g.FindLink(schema.LinkRef{Source: w.Source, Target: w.Target, Parallel: w.Parallel})
		if err != nil {
			return nil, err
		}
		if w.Weight < 0 || w.Weight > schema.MaxTotalWeight-k.Links[l] {
			return nil, errWeights
		}
		k.Links[l] += w.Weight
	}
	for _, named := range c.OddSets {
		set := schema.OddSet{Weight: named.Weight}
		for _, ref := range named.Links {
			l, err := p.g.FindLink(ref)
			if err != nil {
				return nil, err
			}
			set.Links = append(set.Links, l)
		}
		k.Sets = append(k.Sets, set)
	}
	for _, b := range c.Bands {
		own, err := p.packingOf(&schema.PackingCertificate{Unit: b.Unit, Weights: b.Weights, OddSets: b.OddSets, Scale: b.Scale})
		if err != nil {
			return nil, err
		}
		k.Bands = append(k.Bands, schema.BandPacking{Band: schema.Span{First: b.First, Last: b.Last}, Packing: *own})
	}
	return k, nil
}

func (p checker) checkPacking(c *schema.PackingCertificate) error {
	k, err := p.packingOf(c)
	if err != nil {
		return err
	}
	if err := Weights(p.Problem, k); err != nil || c.Bound <= 0 {
		return err
	}
	undecided := p.Undecided()
	if proved := Bound(p.Problem, k, c.Bound+undecided) - undecided; proved < c.Bound {
		return fmt.Errorf("its weights prove a bound of %d, not %d", proved, c.Bound)
	}
	return nil
}
