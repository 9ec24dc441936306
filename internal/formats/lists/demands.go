package lists

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

var (
	demandList = demandKind(input.Demands)
	pinList    = demandKind(input.Pinned)

	// demandUnits are what the numbers of a demand may count. Slots differ from Gbps by their factor.
	demandUnits = func() number.Units {
		units := maps.Clone(number.RateUnits)
		for word := range number.SlotUnits {
			units[word] = -1
		}
		return units
	}()
)

func demandKind(part input.Part) *table.Kind {
	return &table.Kind{
		Part: part,
		Columns: slices.Concat(ends(false), []table.Column{
			{Role: "id", Names: "id demandid connectionid requestid serviceid name connection label service request"},
			{Role: "gbps", Names: "rate bitrate datarate linerate bandwidth bw demand demandvalue traffic volume throughput speed capacity value", Units: number.RateUnits, OtherUnits: widthUnits, AnyName: true},
			{Role: "count", Names: "count quantity qty numberofconnections numconnections numberofdemands numberoflightpaths numberofcircuits numberofservices numberofrequests noofconnections noofdemands nooflightpaths noofcircuits numdemands numlightpaths numcircuits connections lightpaths circuits"},
			{Role: "priority", Names: "priority prio", Units: number.Units{}},
			{Role: "blocked", Names: "blocked"},
			table.UnitColumn,
		}, legColumns(), wishColumns, backupColumns()),
		Unheeded: demandsUnheeded,
		Complete: func(h *table.Header) bool {
			return h.Has("source") && h.Has("target") || h.Has("path") && (hasWidths(h) || part == input.Pinned && h.Has(placeRoles...))
		},
		Score: func(h *table.Header) (score int) {
			if hasWidths(h) {
				score = 2
			}
			if h.Has(placeRoles...) == (part == input.Pinned) {
				score++
			}
			return score
		},
		// A plan writes an id such as "# 7" bare, and to drop its row would give its slots away.
		Keeps: func(h *table.Header, r input.Row) bool {
			return h.Cell(r, "id").Text == r.Cells[0] &&
				(!h.Cell(r, "blocked").Blank() || slices.ContainsFunc(placeRoles, func(role string) bool { return number.Is(h.Cell(r, role).Text) }))
		},
	}
}

func hasWidths(h *table.Header) bool {
	return h.Has("gbps", "slots", "width_ghz") || h.Has("path") && (h.Has("m", "last_slot", "end_thz") || hasChannels(h))
}

// ReadDemands reads a list or a matrix of demands between these nodes. part is Demands or Pinned.
func ReadDemands(f *input.File, part input.Part, names *naming.Index) (*draft.Traffic, error) {
	kind := demandList
	if part == input.Pinned {
		kind = pinList
	}
	traffic, h, err := findDemands(f, kind, names)
	switch {
	case traffic != nil || err != nil:
		return traffic, err
	case h != nil && part == input.Demands:
		dropIdle(h)
		if err := checkSizeless(f, h); err != nil {
			return nil, err
		}
		return readDemandList(f, h, names)
	case h != nil:
		return nil, h.Refuse("the header names no column gbps or slots; %s", PinAdvice(freeNames(h)))
	case part == input.Pinned:
		return nil, table.Lacks(f, part, "header of pins; "+PinAdvice(nil))
	}
	return nil, table.Lacks(f, part, "header such as `source,target,gbps` or `source,target,slots`, rows of `a b amount`, or square matrix of the nodes")
}

// ReadDemandsBeside reads the demands that a workbook holds beside its links, if it does.
func ReadDemandsBeside(f *input.File, names *naming.Index) (*draft.Traffic, error) {
	sheets, meant, err := table.Sheets(f, input.Demands)
	switch {
	case err != nil || !meant && (len(sheets) == 0 || sheets[0].Taken()):
		return nil, err
	case meant:
		return ReadDemands(f, input.Demands, names)
	}
	traffic, _, err := findDemands(f, demandList, names)
	return traffic, err
}

// findDemands returns no traffic if the file holds none, but then any header that lacks only widths.
func findDemands(f *input.File, kind *table.Kind, names *naming.Index) (*draft.Traffic, *table.Header, error) {
	h, headerErr := kind.Find(f)
	m, matrixErr := table.FindMatrix(f, kind.Part, func(m *table.Matrix) bool {
		return m.Among(names) && number.LengthUnits.In(m.Corner) == ""
	})
	if err := cmp.Or(headerErr, matrixErr); err != nil {
		return nil, nil, err
	}
	if h != nil && hasWidths(h) && !m.Precedes(h) {
		traffic, err := readDemandList(f, h, names)
		return traffic, nil, err
	}
	if h == nil {
		if traffic, err := readUnheaded(f, kind, names, m != nil); traffic != nil || err != nil {
			return traffic, nil, err
		}
	}
	if m == nil {
		return nil, h, nil
	}
	traffic, err := readDemandMatrix(f, m, names)
	return traffic, nil, err
}

// readDemandMatrix reads numbers in the unit that the corner cell or a title names.
func readDemandMatrix(f *input.File, m *table.Matrix, names *naming.Index) (*draft.Traffic, error) {
	captions, err := m.Trim(names.Knows)
	if err != nil {
		return nil, err
	}
	traffic := new(draft.Traffic)
	err = m.Each(names, "node", func(place, from, to, cell string) (err error) {
		d := draft.Demand{Place: place, Source: from, Target: to, Flow: draft.OneWay}
		count := 1
		if strings.Contains(strings.ToLower(cell), "slot") {
			d.Slots, err = m.Whole(cell)
		} else {
			count, err = readRate(&d, m.Table, cell, 0)
		}
		if err != nil {
			return input.FaultAt(place, "%v", err)
		}
		if d.Gbps == 0 && d.Slots == 0 {
			return nil
		}
		if err := draft.TooManyDemands((len(traffic.Demands) + count) / 2); err != nil {
			return err
		}
		traffic.Demands = append(traffic.Demands, slices.Repeat([]draft.Demand{d}, count)...)
		return nil
	})
	traffic.Unit = cornerUnit(m.Corner)
	if traffic.Unit == "" {
		traffic.Unit = captionUnit(f, traffic, append(captions, m.Corner))
	}
	return traffic, err
}
