package formats

import (
	"io"
	"strconv"

	"symfree/internal/files/csvout"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// DefaultGridStart is the lower edge of slot 1 in THz.
const DefaultGridStart = grid.DefaultStart

// GridOrigin returns the N of slot 1's lower edge, which must lie on the grid.
func GridOrigin(thz float64) (int, error) {
	origin, err := grid.At(thz)
	if err != nil {
		return 0, input.FaultAt("--grid-start", "%v", err)
	}
	return int(origin), nil
}

// WritePlan writes a result's assignments as CSV, which --pinned reads back.
func WritePlan(w io.Writer, r *rsa.Result, origin int) error {
	header := []string{"id", "source", "target", "gbps", "path", "hops", "km", "modulation", "first_slot", "last_slot", "slots", "n", "m", "centre_thz"}
	name := func(text string) string { return csvout.Text(naming.Quote(text)) }
	return csvout.Write(w, header, len(r.Assignments), func(i int) []string {
		a, gbps, km := r.Assignments[i], "", ""
		if a.Gbps > 0 {
			gbps = strconv.FormatFloat(a.Gbps, 'f', -1, 64)
		}
		if a.Km != nil {
			km = csvout.Float(*a.Km, 3)
		}
		n := grid.Origin(origin).Centre(a.FirstSlot, a.Slots)
		return []string{
			name(a.ID), name(a.Path[0]), name(a.Path[len(a.Path)-1]), gbps,
			csvout.Text(naming.JoinPath(a.Path)), strconv.Itoa(len(a.Path) - 1), km, csvout.Text(a.Modulation),
			strconv.Itoa(a.FirstSlot), strconv.Itoa(a.FirstSlot + a.Slots - 1), strconv.Itoa(a.Slots),
			strconv.Itoa(n), strconv.Itoa(a.Slots), csvout.Float(grid.THz(n), 5),
		}
	})
}
