package lists

// What a demand asks of its paths: protection, reach, nodes to pass or avoid, others to keep apart from, and channels.

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

var wishColumns = []table.Column{
	{Role: "protection", Names: "protection protect protected protectiontype"},
	{Role: "max_km", Names: "maxlength maxreach maxdistance maxdist maxpathlength maximumlength maximumreach maximumdistance reach", WithUnit: "max maximum", Units: number.LengthUnits, Qualified: true},
	{Role: "max_hops", Names: "maxhops maximumhops hoplimit maxhopcount"},
	{Role: "via", Names: "via vianodes through waypoints includenodes"},
	{Role: "avoid", Names: "avoid avoidnodes excludenodes notvia"},
	{Role: "avoid_links", Names: "avoidlinks excludelinks"},
	{Role: "disjoint", Names: "disjoint disjointgroup disjointgroups diversitygroup"},
	{Role: "disjoint_from", Names: "disjointfrom disjointwith diversefrom"},
	{Role: "disjoint_by", Names: "disjointby disjointness disjointkind disjointtype"},
	{Role: "regenerators", Names: "regenerators regens maxregenerators maxregens"},
	{Role: "backup_regenerators", Names: "backupregenerators"},
	{Role: "tuning", Names: "tuning tuningrange tuningranges", Units: number.Units{"slots": 1, "thz": 1, "nm": 1}, Qualified: true},
	{Role: "grid", Names: "grid gridstep gridspacing", Units: number.Units{"slots": 1, "ghz": 1 / grid.SlotGHz}, Qualified: true},
}

// wishReaders read a cell that is not blank. The kind of the ties comes after them.
var wishReaders = map[string]func(d *draft.Demand, c table.Cell, names *naming.Index) error{
	"max_km": func(d *draft.Demand, c table.Cell, _ *naming.Index) (err error) {
		if isUnlimited(c.Text) {
			return nil
		}
		d.MaxKm, err = c.Quantity()
		if err == nil && d.MaxKm <= 0 {
			err = c.Blame(errNoLimit)
		}
		return err
	},
	"max_hops": func(d *draft.Demand, c table.Cell, _ *naming.Index) (err error) {
		if isUnlimited(c.Text) {
			return nil
		}
		d.MaxHops, err = c.Whole()
		if err == nil && d.MaxHops <= 0 {
			err = c.Blame(errNoLimit)
		}
		return err
	},
	"via": func(d *draft.Demand, c table.Cell, names *naming.Index) (err error) {
		d.Via, err = names.Nodes(c.Text)
		return c.Blame(err)
	},
	"avoid":       readAvoidance,
	"avoid_links": readAvoidance,
	"disjoint": func(d *draft.Demand, c table.Cell, _ *naming.Index) error {
		for _, name := range naming.Labels(c.Text) {
			d.Ties = append(d.Ties, draft.Tie{Group: name})
		}
		return nil
	},
	"disjoint_from": func(d *draft.Demand, c table.Cell, _ *naming.Index) error {
		for _, id := range naming.Labels(c.Text) {
			d.Ties = append(d.Ties, draft.Tie{From: id})
		}
		return nil
	},
	"disjoint_by": func(d *draft.Demand, c table.Cell, _ *naming.Index) error {
		d.By = draft.KindIn(c.Text)
		if d.By == "" {
			return c.Blame(fmt.Errorf("%.40q is neither link nor node", c.Text))
		}
		for i := range d.Ties {
			d.Ties[i].By = d.By
		}
		return nil
	},
	"regenerators":        readRegenerators,
	"backup_regenerators": readRegenerators,
	"protection":          readProtection,
	"tuning": func(d *draft.Demand, c table.Cell, _ *naming.Index) (err error) {
		text := c.Text
		if unit := endsInLight.FindString(c.Title()); unit != "" {
			text = bareRange.ReplaceAllString(text, "${1}"+strings.Trim(unit, "()[] ")+"$2")
		}
		d.Tuning, err = c.Origin().Tuning(text)
		return c.Blame(err)
	},
	"grid": func(d *draft.Demand, c table.Cell, _ *naming.Index) (err error) {
		text := c.Text
		if strings.HasPrefix(strings.ToLower(text), "flex") {
			text = "1"
		} else if c.Factor != 0 && c.Factor != 1 && !number.HasUnit(text) {
			text += " GHz"
		}
		d.Grid, err = grid.Step(text)
		return c.Blame(err)
	},
}

// A header's unit goes to each range of a cell that ends without one.
var (
	endsInLight = regexp.MustCompile(`(?i)(?:thz|nm)[)\] ]*$`)
	bareRange   = regexp.MustCompile(`(\d)\s*([,;|\n]|$)`)
)

var errNoLimit = errors.New("it must be above zero; leave the cell empty for no limit")

func isUnlimited(text string) bool {
	return number.IsInfinite(text) || strings.EqualFold(text, "unlimited")
}

func withWishes(f *input.File, d draft.Demand, h *table.Header, r input.Row, names *naming.Index) (draft.Demand, error) {
	for _, column := range wishColumns {
		if c := h.Cell(r, column.Role); statesWish(f, column.Role, c, names) {
			if err := wishReaders[column.Role](&d, c, names); err != nil {
				return d, err
			}
		}
	}
	return d, nil
}

// statesWish reports whether a cell says anything.
func statesWish(f *input.File, role string, c table.Cell, names *naming.Index) bool {
	switch role {
	case "protection": // "none" is blank elsewhere, but refuses a backup
		return !c.Blank() || strings.EqualFold(c.Text, "none")
	case "via", "avoid", "avoid_links": // "NO" may be a node, and 0 the id that a file gives one
		_, isKey := names.Keys[c.Text]
		return names.Has(c.Text) || isKey || !f.Fillers.DropUnknown(c.Text)
	case "disjoint_by", "regenerators", "backup_regenerators":
		return !c.Filler()
	case "tuning", "grid":
		return !c.Filler() && !strings.EqualFold(c.Text, "any")
	}
	return !c.Blank()
}

func readProtection(d *draft.Demand, c table.Cell, _ *naming.Index) error {
	switch text := strings.ToLower(strings.Join(strings.Fields(c.Text), "")); {
	case slices.Contains([]string{"yes", "y", "true", "1", "x", "1+1", "protected", "dedicated"}, text):
		d.Protected = new(true)
	case slices.Contains([]string{"no", "n", "false", "0", "none", "1+0", "unprotected"}, text):
		d.Protected = new(false)
	default:
		d.Protection = draft.KindIn(c.Text)
		if d.Protection == "" {
			return c.Blame(fmt.Errorf("%.40q is not %s, %s, yes or no; if the column means something else, pass it over with --column protection=", c.Text, rsa.ByLink, rsa.ByNode))
		}
	}
	return nil
}

func readAvoidance(d *draft.Demand, c table.Cell, names *naming.Index) error {
	more, err := names.Avoidance(c.Text)
	if err == nil {
		had := cmp.Or(d.Avoid, new(rsa.Avoidance))
		d.Avoid = &rsa.Avoidance{Nodes: slices.Concat(had.Nodes, more.Nodes), Links: slices.Concat(had.Links, more.Links)}
	}
	return c.Blame(err)
}

// readRegenerators takes the higher count of a row, since a plan has one for each path.
func readRegenerators(d *draft.Demand, c table.Cell, _ *naming.Index) error {
	count, err := c.Whole()
	if err == nil && (count < 0 || count > rsa.MaxRegenerators) {
		err = c.Blame(fmt.Errorf("it must be from 0 to %d", rsa.MaxRegenerators))
	}
	d.Regenerators = max(d.Regenerators, count)
	return err
}
