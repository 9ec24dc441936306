package gnpy

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

// GNPy's workbook, as its manual describes it under "Excel (XLS, XLSX) input files".

var (
	nodeSheet = &table.Kind{Part: "nodes", Columns: []table.Column{
		{Role: "city", Names: "city", Required: true},
		{Role: "type", Names: "type"},
	}}
	linkSheet = &table.Kind{Part: input.Links, Columns: []table.Column{
		{Role: "source", Names: "nodea", Required: true},
		{Role: "target", Names: "nodez", Required: true},
		{Role: "km", Names: "distance", Units: number.LengthUnits, Repeats: true}, // east, then west
	}}
	serviceSheet = &table.Kind{Part: input.Demands, Columns: []table.Column{
		{Role: "id", Names: "routeid", Required: true},
		{Role: "source", Names: "source", Required: true},
		{Role: "target", Names: "destination", Required: true},
		{Role: "gbps", Names: "pathbandwidth", Units: number.RateUnits, Required: true},
		{Role: "spacing", Names: "systemspacing", Units: number.Units{"ghz": 1}},
		{Role: "transceiver", Names: "trxtype"},
		{Role: "disjoint", Names: "routingdisjointfrom"},
		{Role: "via", Names: "routingpath"},
	}}
)

// defaultKm is the length that GNPy gives a span without one.
const defaultKm = 80

// header returns the header of a kind on the sheet that --sheet chooses, or else on the one of this name, or nil.
func header(f *input.File, name string, kind *table.Kind) *table.Header {
	if f.Workbook == nil {
		return nil
	}
	t, _ := table.Sheet(f, cmp.Or(f.Sheet(kind.Part), name)) // the reader of plain tables tells of faults
	if t == nil {
		return nil
	}
	return kind.In(t)
}

// IsWorkbook tells GNPy's workbook from any other with sheets of nodes and links: it
// has GNPy's types of site, or two distances to a link.
func IsWorkbook(f *input.File) bool {
	nodes, links := header(f, "Nodes", nodeSheet), header(f, "Links", linkSheet)
	if nodes == nil || links == nil {
		return false
	}
	for r := range nodes.Body() {
		if slices.Contains([]string{"ROADM", "ILA", "FUSED"}, strings.ToUpper(nodes.Cell(r, "type").Text)) {
			return true
		}
	}
	return len(links.Cells(input.Row{}, "km")) > 1
}

// A span joins two sites.
type span struct {
	place string
	ends  [2]string
	km    [2]float64 // from each end
}

// ReadWorkbook makes a link of each chain of spans between two ROADMs. A site is a ROADM if
// its type says so, or unless exactly two spans meet there.
func ReadWorkbook(f *input.File) (*draft.Network, error) {
	nodes, links := header(f, "Nodes", nodeSheet), header(f, "Links", linkSheet)
	if nodes == nil || links == nil {
		return nil, errors.New("GNPy's workbook needs a sheet Nodes with a column City, and a sheet Links with Node A and Node Z")
	}
	if err := cmp.Or(nodes.Accept(), links.Accept()); err != nil {
		return nil, err
	}
	var cities []string
	isROADM := map[string]bool{}
	for r := range nodes.Body() {
		city := nodes.Name(r, "city")
		if _, repeated := isROADM[city]; repeated || city == "" {
			return nil, nodes.Fault(r, "the city %q is empty or repeated", city)
		}
		cities, isROADM[city] = append(cities, city), strings.EqualFold(nodes.Cell(r, "type").Text, "ROADM")
	}
	spans, err := readSpans(f, links, naming.NewIndex(cities))
	if err != nil {
		return nil, err
	}
	meeting := map[string][]*span{}
	for _, s := range spans {
		meeting[s.ends[0]], meeting[s.ends[1]] = append(meeting[s.ends[0]], s), append(meeting[s.ends[1]], s)
	}
	d := new(draft.Network)
	var inLine []string
	for _, city := range cities {
		isROADM[city] = isROADM[city] || len(meeting[city]) != 2
		if isROADM[city] {
			d.Nodes = append(d.Nodes, draft.Node{Key: city, Aliases: []string{"roadm " + city, "trx " + city}})
		} else {
			inLine = append(inLine, city)
		}
	}
	f.List(inLine, "took the sites %s for amplifiers or splices, not nodes")
	d.Edges, err = joinSpans(spans, meeting, isROADM)
	return d, err
}

func readSpans(f *input.File, h *table.Header, cities *naming.Index) (spans []*span, err error) {
	unmeasured := 0
	for r := range h.Body() {
		s := &span{place: h.Place(r)}
		for i, role := range []string{"source", "target"} {
			if s.ends[i], err = cities.Find("city", h.Name(r, role)); err != nil {
				return nil, h.Fault(r, "%v", err)
			}
		}
		cells := h.Cells(r, "km")
		east, west := cells[0], cells[len(cells)-1]
		if west.Blank() {
			west = east
		}
		for i, c := range []table.Cell{east, west} {
			s.km[i] = defaultKm
			if c.Blank() {
				unmeasured += 1 - i
				continue
			}
			s.km[i], err = c.Quantity()
			if err != nil || s.km[i] < 0 {
				return nil, cmp.Or(err, c.Blame(errors.New("it is negative")))
			}
		}
		spans = append(spans, s)
	}
	f.Tally(unmeasured, "span", fmt.Sprintf("gave %%s without a distance GNPy's default of %d km", defaultKm))
	return spans, nil
}

// joinSpans follows each line from a ROADM to the next. Its length is that of the longer way.
func joinSpans(spans []*span, meeting map[string][]*span, isROADM map[string]bool) (edges []draft.Edge, err error) {
	followed := map[*span]bool{}
	for _, first := range spans {
		start := slices.IndexFunc(first.ends[:], func(city string) bool { return isROADM[city] })
		if start < 0 || followed[first] {
			continue
		}
		var out, back float64
		at := first.ends[start]
		for s := first; !followed[s]; {
			near := slices.Index(s.ends[:], at)
			followed[s], at, out, back = true, s.ends[1-near], out+s.km[near], back+s.km[1-near]
			if !isROADM[at] {
				s = meeting[at][1-slices.Index(meeting[at], s)]
			}
		}
		edges = append(edges, draft.Edge{Place: first.place, From: first.ends[start], To: at, Km: new(number.Tidy(max(out, back)))})
	}
	if i := slices.IndexFunc(spans, func(s *span) bool { return !followed[s] }); i >= 0 {
		return nil, input.FaultAt(spans[i].place, "the span is on a ring without a ROADM; give its nodes the type ROADM")
	}
	return edges, nil
}

// ReadServices reads a workbook's sheet Service. It returns nil if there is none like GNPy's.
func ReadServices(f *input.File, names *naming.Index) (*draft.Traffic, error) {
	h := header(f, "Service", serviceSheet)
	if h == nil {
		return nil, nil
	}
	if err := h.Accept(); err != nil {
		return nil, err
	}
	var requests []request
	for r := range h.Body() {
		has := func(role string) bool { return !h.Cell(r, role).Blank() }
		q := request{
			Demand: draft.Demand{Place: h.Place(r), ID: h.Name(r, "id"), Source: h.Name(r, "source"), Target: h.Name(r, "target")},
			route:  listed(h.Cell(r, "via")), typed: has("transceiver"),
		}
		var err error
		q.Gbps, err = h.Cell(r, "gbps").Quantity()
		if err == nil && has("spacing") {
			q.spacingGHz, err = h.Cell(r, "spacing").Quantity()
		}
		if err != nil {
			return nil, err
		}
		for _, id := range listed(h.Cell(r, "disjoint")) {
			q.Ties = append(q.Ties, draft.Tie{From: id})
		}
		requests = append(requests, q)
	}
	return traffic(f, requests, names)
}

// listed returns the names between the bars of a cell.
func listed(c table.Cell) (names []string) {
	for name := range strings.SplitSeq(c.Text, "|") {
		name = strings.TrimSpace(name)
		if name != "" && !c.Blank() {
			names = append(names, name)
		}
	}
	return names
}
