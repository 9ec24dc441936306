package failures

// Which connections must be lost, if the others are to pay no more than the free spectrum is worth.

import (
	"cmp"
	"slices"
)

// mostLosses limits the sets that a knapsack keeps.
const mostLosses = 1 << 12

// A bid is the cheapest place of a hopeful.
type bid struct {
	hopeful, worth int
	price          int64
	cells          []cellRange
}

// A loss is a set of bids.
type loss struct {
	worth   int
	price   int64
	hopeful int
	others  *loss
}

// A knapsack is some bids. In branch n, just n of the largest are lost, which had best be the dearest.
type knapsack struct {
	bids    []bid
	largest []bid  // dearest first
	losses  []loss // of the other bids: the sets that no other betters, by rising worth and price
	excess  int64  // of all bids over the supply
	most    int    // no loss of this worth is looked at
}

// newKnapsack returns nil if the sets are too many.
func newKnapsack(bids []bid, supply int64, largest, most int) *knapsack {
	k := &knapsack{bids: bids, losses: []loss{{}}, excess: -supply, most: most}
	for _, b := range bids {
		k.excess += b.price
		if b.worth == largest {
			k.largest = append(k.largest, b)
		} else if b.price > 0 {
			k.add(b)
		}
		if len(k.losses) > mostLosses {
			return nil
		}
	}
	slices.SortStableFunc(k.largest, func(a, b bid) int { return cmp.Compare(b.price, a.price) })
	return k
}

// add merges the sets without a bid and those with it.
func (k *knapsack) add(b bid) {
	old, merged := k.losses, make([]loss, 0, 2*len(k.losses))
	keep := func(l loss) {
		switch last := len(merged) - 1; {
		case l.worth >= k.most, last >= 0 && l.price <= merged[last].price:
		case last >= 0 && l.worth == merged[last].worth:
			merged[last] = l
		default:
			merged = append(merged, l)
		}
	}
	without := 0
	for n := range old {
		with := loss{old[n].worth + b.worth, old[n].price + b.price, b.hopeful, &old[n]}
		for ; without < len(old) && old[without].worth <= with.worth; without++ {
			keep(old[without])
		}
		keep(with)
	}
	k.losses = merged
}

func (k *knapsack) lostIn(branch int) (worth int, price int64) {
	for _, b := range k.largest[:branch] {
		worth, price = worth+b.worth, price+b.price
	}
	return worth, price
}

// leastLoss returns the least worth, up to most, of bids that leave the others within the supply.
func (k *knapsack) leastLoss(branch int) int {
	worth, price := k.lostIn(branch)
	if n := slices.IndexFunc(k.losses, func(l loss) bool { return price+l.price >= k.excess }); n >= 0 {
		return min(worth+k.losses[n].worth, k.most)
	}
	return k.most
}

// dearest returns the hopefuls of the dearest loss that is worth less than aim.
func (k *knapsack) dearest(branch, aim int) (hopefuls []int) {
	worth, _ := k.lostIn(branch)
	for _, b := range k.largest[:branch] {
		hopefuls = append(hopefuls, b.hopeful)
	}
	n := len(k.losses) - 1
	for n > 0 && worth+k.losses[n].worth >= aim {
		n--
	}
	for l := &k.losses[n]; l.others != nil; l = l.others {
		hopefuls = append(hopefuls, l.hopeful)
	}
	return hopefuls
}
