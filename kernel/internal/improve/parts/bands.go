package parts

// Where the dealer cuts.

import (
	"cmp"
	"slices"
)

// pick returns about n bands below roof, of this height in all, that meet no part's if that can be.
func (d *Dealer) pick(height, n, roof int32) (bands []Band) {
	var taken []Band
	for _, out := range d.out {
		taken = append(taken, out...)
	}
	each := height / n
	for range n {
		gaps := gapsBetween(slices.Concat(taken, bands), roof, (each+1)/2, d.margin)
		if len(gaps) == 0 && len(bands) > 0 && taken != nil {
			break
		}
		if len(gaps) == 0 {
			taken = nil
			if gaps = gapsBetween(bands, roof, (each+1)/2, d.margin); len(gaps) == 0 {
				break
			}
		}
		slots := 0
		for _, gap := range gaps {
			slots += int(gap.Height)
		}
		at := int32(d.rng.Below(slots))
		for ; at >= gaps[0].Height; gaps = gaps[1:] {
			at -= gaps[0].Height
		}
		band := Band{Height: min(each, gaps[0].Height)}
		band.Lo = gaps[0].Lo + min(max(at-each/2, 0), gaps[0].Height-band.Height)
		band.Top = band.hi() == d.score.Highest
		bands = append(bands, band)
	}
	slices.SortFunc(bands, func(a, b Band) int { return cmp.Compare(a.Lo, b.Lo) })
	return bands
}

// gapsBetween returns the runs of at least some slots below roof that keep a margin from all bands.
func gapsBetween(bands []Band, roof, least, margin int32) (gaps []Band) {
	lo := int32(0)
	for _, b := range slices.SortedFunc(slices.Values(append(bands[:len(bands):len(bands)], Band{Lo: roof + margin})), func(a, b Band) int { return cmp.Compare(a.Lo, b.Lo) }) {
		if hi := min(b.Lo-margin, roof); hi-lo >= max(least, 1) {
			gaps = append(gaps, Band{Lo: lo, Height: hi - lo})
		}
		lo = max(lo, b.hi()+margin)
	}
	return gaps
}
