package formats

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/files/csvout"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/problem/schema"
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

// WritePlan writes a result as CSV, with a row for each connection, which --pinned and --start
// read back. Fibres, GSNR, parallel links, regenerators, backups and blocking have columns only in a plan that has them.
func WritePlan(w io.Writer, r *rsa.Result, origin int) error {
	has := func(part func(rsa.Assignment) bool) bool { return slices.ContainsFunc(r.Assignments, part) }
	columns := legColumns{origin: grid.Origin(origin),
		fibres: has(func(a rsa.Assignment) bool { return a.Fibres != nil }), gsnr: has(func(a rsa.Assignment) bool { return a.GSNRdB != nil })}
	columns.regenerators = has(func(a rsa.Assignment) bool {
		return a.Regenerators != nil || a.Backup != nil && a.Backup.Regenerators != nil
	})
	columns.parallel = has(func(a rsa.Assignment) bool { return a.Parallel != nil || a.Backup != nil && a.Backup.Parallel != nil })
	header := append([]string{"id", "source", "target", "gbps"}, columns.names()...)
	if has(func(a rsa.Assignment) bool { return a.Backup != nil }) {
		for _, name := range columns.names() {
			header = append(header, "backup_"+name)
		}
	}
	missing, missingAt := map[string]rsa.Reason{}, len(header)
	for _, b := range r.MissingBackups {
		missing[b.ID] = b.Reason
	}
	if len(missing) > 0 {
		header = append(header, "missing_backup")
	}
	if r.Objective == rsa.MinBlocking {
		header = append(header, "blocked")
	}
	blocked := make(map[string]rsa.Connection, len(r.BlockedConnections))
	for _, c := range r.BlockedConnections {
		blocked[c.ID] = c
	}
	return csvout.Write(w, header, len(r.Assignments)+len(r.Blocked), func(i int) []string {
		row := make([]string, len(header))
		if i < len(r.Assignments) {
			copy(row, columns.carried(r.Assignments[i]))
			if reason, lacks := missing[r.Assignments[i].ID]; lacks {
				row[missingAt] = csvout.Text(string(reason))
			}
			return row
		}
		b := r.Blocked[i-len(r.Assignments)]
		c := blocked[b.ID]
		copy(row, demandCells(b.ID, c.Source, c.Target, c.Gbps))
		if c.Paths != nil {
			c.Slots = c.Paths[0].Slots
		}
		row[len(row)-1] = csvout.Text(string(b.Reason))
		if c.Slots > 0 {
			row[slices.Index(header, "slots")] = strconv.Itoa(c.Slots)
		}
		return row
	})
}

func demandCells(id, source, target string, gbps float64) []string {
	name := func(text string) string { return csvout.Text(naming.Quote(text)) }
	cells := []string{name(id), name(source), name(target), ""}
	if gbps > 0 {
		cells[3] = strconv.FormatFloat(gbps, 'f', -1, 64)
	}
	return cells
}

// legColumns are those of one path and its block.
type legColumns struct {
	origin       grid.Origin
	fibres, gsnr bool
	regenerators bool
	parallel     bool
}

func (c legColumns) names() []string {
	names := []string{"path", "hops", "km", "modulation", "first_slot", "last_slot", "slots", "n", "m", "centre_thz"}
	if c.fibres {
		names = append(names, "fibres")
	}
	if c.gsnr {
		names = append(names, "gsnr_db")
	}
	if c.parallel {
		names = append(names, "parallel")
	}
	if c.regenerators {
		names = append(names, "regenerators", "regenerated_at")
	}
	return names
}

func (c legColumns) carried(a rsa.Assignment) []string {
	row := demandCells(a.ID, a.Path[0], a.Path[len(a.Path)-1], a.Gbps)
	for _, leg := range Legs(a) {
		row = append(row, c.cells(leg)...)
	}
	return row
}

func (c legColumns) cells(leg rsa.Backup) []string {
	known := func(value *float64, decimals int) string {
		if value == nil {
			return ""
		}
		return csvout.Float(*value, decimals)
	}
	n := c.origin.Centre(leg.FirstSlot, leg.Slots)
	cells := []string{
		csvout.Text(naming.JoinPath(leg.Path)), strconv.Itoa(len(leg.Path) - 1), known(leg.Km, 3), csvout.Text(leg.Modulation),
		strconv.Itoa(leg.FirstSlot), strconv.Itoa(leg.FirstSlot + leg.Slots - 1), strconv.Itoa(leg.Slots),
		strconv.Itoa(n), strconv.Itoa(leg.Slots), csvout.Float(grid.THz(n), 5),
	}
	if c.fibres {
		cells = append(cells, byLink(leg.Fibres))
	}
	if c.gsnr {
		cells = append(cells, known(leg.GSNRdB, 2))
	}
	if c.parallel {
		cells = append(cells, byLink(leg.Parallel))
	}
	if c.regenerators {
		cells = append(cells, strconv.Itoa(len(leg.Regenerators)), csvout.Text(naming.JoinPath(leg.Regenerators)))
	}
	return cells
}

func byLink(numbers []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", " > ")
}

// Legs returns an assignment's working path and block in the form of a backup, and then its backup if it has one.
func Legs(a rsa.Assignment) []rsa.Backup {
	legs := []rsa.Backup{*schema.Lightpaths(&a)[schema.WorkingLeg]}
	if a.Backup != nil {
		legs = append(legs, *a.Backup)
	}
	return legs
}
