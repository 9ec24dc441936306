package grid

// The fixed grid, whose channels go by number or by wavelength.

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"symfree/internal/formats/number"
)

var channel = regexp.MustCompile(`(?i)^(?:itu[\s-]*(?:ch?)?|ch?|(h))[\s.-]*(\d\d?)([.,]5)?$`)

// Channel returns the number of a channel such as C21, whose centre is 190 THz and so many
// times 100 GHz. H21 lies half a step higher, and is 21.5.
func Channel(text string) (n float64, ok bool) {
	match := channel.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	n, _ = strconv.ParseFloat(match[2], 64)
	if match[1] != "" || match[3] != "" {
		n += 0.5
	}
	return n, true
}

// OfCentre returns the position of a frequency, a wavelength in nm, or a numbered channel.
func (o Origin) OfCentre(text string) (float64, error) {
	if n, ok := Channel(text); ok {
		return o.ofTHz(190 + n/10), nil
	}
	if thz, ok := ofWavelength(text); ok {
		return o.ofTHz(thz), nil
	}
	if position, err := o.OfFrequency(text); err == nil {
		return position, nil
	}
	return 0, fmt.Errorf("%.40q is not a frequency such as 193.1 THz, a wavelength such as 1552.52 nm or a channel such as C31", text)
}

// ofWavelength returns the frequency of a wavelength in vacuum. Tables round these, so it takes
// the point of the coarsest grid that has the same wavelength to its last decimal.
func ofWavelength(text string) (thz float64, ok bool) {
	const light = 299792.458 // nm × THz
	nm, unit, err := number.Either(text)
	if err != nil || nm < 1200 || nm > 1700 || unit != "" && !strings.EqualFold(unit, "nm") {
		return 0, false
	}
	rounding := 0.01
	if math.Abs(10*nm-math.Round(10*nm)) < 1e-6 {
		rounding = 0.05
	}
	for _, step := range []float64{8 * stepTHz, stepTHz} {
		thz = anchorTHz + step*math.Round((light/nm-anchorTHz)/step)
		if math.Abs(light/thz-nm) <= rounding {
			return thz, true
		}
	}
	return light / nm, true
}
