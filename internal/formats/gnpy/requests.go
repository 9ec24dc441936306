package gnpy

import (
	"cmp"
	"fmt"
	"strconv"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

// A request is one of GNPy's services, from JSON or a workbook.
type request struct {
	draft.Demand
	spacingGHz float64
	route      []string // the elements to pass

	excludes, untuned, typed bool // what it asks for and does not get
	widened                  bool // its N and M, to whole slots
}

// traffic makes demands of requests, and names those that ask for more than is kept.
func traffic(f *input.File, requests []request, names *naming.Index) (*draft.Traffic, error) {
	t := new(draft.Traffic)
	var excluding, untuned, widened, elements []string
	spaced, typed := 0, 0
	list := func(ids *[]string, r request, belongs bool) {
		if belongs {
			*ids = append(*ids, r.ID)
		}
	}
	for _, r := range requests {
		if r.Source == "" || r.Target == "" {
			return nil, input.FaultAt(r.Place, "it needs a source and a destination")
		}
		r.ChannelSlots = grid.Slots(max(r.spacingGHz, 0))
		if r.spacingGHz != 0 && (r.spacingGHz < 1 || r.ChannelSlots > rsa.MaxWidth) {
			return nil, input.FaultAt(r.Place, "a spacing of %v GHz is not that of a channel", r.spacingGHz)
		}
		if r.FixedSlots > 0 {
			r.ChannelSlots = 0
		} else if r.typed {
			typed++
		}
		elements = append(elements, r.findVia(names)...)
		t.Demands, spaced = append(t.Demands, r.Demand), spaced+min(r.ChannelSlots, 1)
		list(&excluding, r, r.excludes)
		list(&untuned, r, r.untuned)
		list(&widened, r, r.widened)
	}
	f.Tally(spaced, "request", "rounded the width of %s up to whole channels of the spacing")
	f.Tally(typed, "request", "went by the modulation table, not the transceiver, for %s")
	f.List(elements, "passed over %s in the routes, which are no nodes")
	f.List(excluding, "ignored what the routes of the requests %s exclude")
	f.List(untuned, "ignored the fixed N of the requests %s, which do not state one block by N and M")
	f.List(widened, "widened the N and M of the requests %s to whole slots (see --grid-start)")
	return t, nil
}

type services struct {
	Requests []struct {
		ID            input.Scalar `json:"request-id"`
		Source        input.Scalar `json:"source"`
		Destination   input.Scalar `json:"destination"`
		Bidirectional bool         `json:"bidirectional"`
		Route         struct {
			Objects []routeObject `json:"route-object-include-exclude"`
		} `json:"explicit-route-objects"`
		Constraints struct {
			Bandwidth struct {
				Bits    input.Scalar    `json:"path_bandwidth"`
				Spacing input.Scalar    `json:"spacing"`
				Type    input.Scalar    `json:"trx_type"`
				Slots   []frequencySlot `json:"effective-freq-slot"`
			} `json:"te-bandwidth"`
		} `json:"path-constraints"`
	} `json:"path-request"`
	Synchronization []synchronization `json:"synchronization"`
}

// ReadRequests reads the service requests of a file of JSON, between these nodes. It may hold none.
func ReadRequests(f *input.File, names *naming.Index) (*draft.Traffic, error) {
	doc, err := decode(f)
	if err != nil {
		return nil, err
	}
	var requests []request
	for i, item := range doc.Requests {
		place, wants := fmt.Sprintf("request %q", cmp.Or(string(item.ID), strconv.Itoa(i+1))), item.Constraints.Bandwidth
		bits, err := number.Finite(string(wants.Bits))
		if err != nil {
			return nil, input.FaultAt(place, "path_bandwidth: %v", err)
		}
		hertz, err := number.Finite(cmp.Or(string(stated(wants.Spacing)), "0"))
		if err != nil {
			return nil, input.FaultAt(place, "spacing: %v", err)
		}
		r := request{
			Demand:     draft.Demand{Place: place, ID: string(item.ID), Source: string(item.Source), Target: string(item.Destination), Gbps: bits / 1e9},
			spacingGHz: hertz / 1e9, typed: wants.Type != "",
		}
		r.include(item.Route.Objects)
		if err := r.tune(wants.Slots, f.Origin); err != nil {
			return nil, input.FaultAt(place, "%v", err)
		}
		if item.Bidirectional {
			r.Flow = draft.BothWays
		}
		requests = append(requests, r)
	}
	if err := tie(f, doc.Synchronization, requests, names); err != nil {
		return nil, err
	}
	return traffic(f, requests, names)
}
