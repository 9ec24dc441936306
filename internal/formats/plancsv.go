package formats

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"symfree/internal/files/csvout"
	"symfree/internal/formats/lists"
	"symfree/rsa"
)

// ITU-T G.694.1's flexible grid: a block's centre is 193.1 THz + N × 6.25 GHz, and
// its width M × 12.5 GHz. One slot is 12.5 GHz, so M is the number of slots.
const (
	anchorTHz = 193.1
	stepTHz   = 0.00625
)

// DefaultGridStart is the lower edge of slot 1 in THz, near the bottom of the C band.
const DefaultGridStart = 191.3

// GridOrigin returns the N of slot 1's lower edge, which must lie on the grid.
func GridOrigin(thz float64) (int, error) {
	steps := (thz - anchorTHz) / stepTHz
	if !(thz > 100 && thz < 400) || math.Abs(steps-math.Round(steps)) > 1e-6 {
		return 0, &rsa.InputError{Place: "--grid-start", Cause: fmt.Sprintf("%v THz is not 193.1 THz plus a multiple of 6.25 GHz", thz)}
	}
	return int(math.Round(steps)), nil
}

// WritePlan writes a result's assignments as CSV, which --pinned reads back.
func WritePlan(w io.Writer, r *rsa.Result, origin int) error {
	header := []string{"id", "source", "target", "gbps", "path", "hops", "km", "modulation", "first_slot", "last_slot", "slots", "n", "m", "centre_thz"}
	return csvout.Write(w, header, len(r.Assignments), func(i int) []string {
		a, gbps, km := r.Assignments[i], "", ""
		if a.Gbps > 0 {
			gbps = strconv.FormatFloat(a.Gbps, 'f', -1, 64)
		}
		if a.Km != nil {
			km = csvout.Float(*a.Km, 3)
		}
		n := origin + 2*(a.FirstSlot-1) + a.Slots
		return []string{
			csvout.Text(a.ID), csvout.Text(a.Path[0]), csvout.Text(a.Path[len(a.Path)-1]), gbps,
			csvout.Text(strings.Join(a.Path, " "+lists.PathSeparator+" ")), strconv.Itoa(len(a.Path) - 1), km, csvout.Text(a.Modulation),
			strconv.Itoa(a.FirstSlot), strconv.Itoa(a.FirstSlot + a.Slots - 1), strconv.Itoa(a.Slots),
			strconv.Itoa(n), strconv.Itoa(a.Slots), csvout.Float(anchorTHz+float64(n)*stepTHz, 5),
		}
	})
}
