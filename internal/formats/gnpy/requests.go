package gnpy

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

// A request is one of GNPy's services, from JSON or a workbook.
type request struct {
	draft.Demand
	spacingGHz                     float64
	routed, tuned, disjoint, typed bool // what it asks for beyond its rate and spacing
}

// traffic makes demands of requests, and names those that ask for more than is kept.
func traffic(f *input.File, requests []request) (*draft.Traffic, error) {
	t := new(draft.Traffic)
	var routed, tuned, disjoint []string
	spaced, typed := 0, 0
	list := func(ids *[]string, r request, belongs bool) {
		if belongs {
			*ids = append(*ids, r.ID)
		}
	}
	for _, r := range requests {
		if r.ChannelSlots = grid.Slots(max(r.spacingGHz, 0)); r.spacingGHz != 0 && (r.spacingGHz < 1 || r.ChannelSlots > rsa.MaxWidth) {
			return nil, input.FaultAt(r.Place, "a spacing of %v GHz is not that of a channel", r.spacingGHz)
		}
		t.Demands, spaced = append(t.Demands, r.Demand), spaced+min(r.ChannelSlots, 1)
		list(&routed, r, r.routed)
		list(&tuned, r, r.tuned)
		list(&disjoint, r, r.disjoint)
		if r.typed {
			typed++
		}
	}
	f.Tally(spaced, "request", "rounded the width of %s up to whole channels of the spacing")
	f.Tally(typed, "request", "went by the modulation table, not the transceiver, for %s")
	f.List(routed, "ignored the routes of the requests %s")
	f.List(tuned, "ignored the fixed N and M of the requests %s")
	f.List(disjoint, "ignored that the requests %s must be disjoint, so they may share links")
	return t, nil
}

type services struct {
	Requests []struct {
		ID            input.Scalar `json:"request-id"`
		Source        input.Scalar `json:"source"`
		Destination   input.Scalar `json:"destination"`
		Bidirectional bool         `json:"bidirectional"`
		Route         struct {
			Objects []struct{} `json:"route-object-include-exclude"`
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
	Synchronization []struct {
		Vector struct {
			IDs []input.Scalar `json:"request-id-number"`
		} `json:"svec"`
	} `json:"synchronization"`
}

type frequencySlot struct {
	N input.Scalar `json:"N"`
	M input.Scalar `json:"M"`
}

// ReadRequests reads the service requests of a file of JSON. It may hold none.
func ReadRequests(f *input.File) (*draft.Traffic, error) {
	doc, err := decode(f)
	if err != nil {
		return nil, err
	}
	disjoint := map[input.Scalar]bool{}
	for _, group := range doc.Synchronization {
		for _, id := range group.Vector.IDs {
			disjoint[id] = true
		}
	}
	var requests []request
	for i, item := range doc.Requests {
		place, wants := fmt.Sprintf("request %q", cmp.Or(string(item.ID), strconv.Itoa(i+1))), item.Constraints.Bandwidth
		bits, err := number.Finite(string(wants.Bits))
		if err != nil {
			return nil, input.FaultAt(place, "path_bandwidth: %v", err)
		}
		hertz, err := number.Finite(cmp.Or(string(wants.Spacing), "0"))
		if err != nil {
			return nil, input.FaultAt(place, "spacing: %v", err)
		}
		r := request{
			Demand:     draft.Demand{Place: place, ID: string(item.ID), Source: string(item.Source), Target: string(item.Destination), Gbps: bits / 1e9},
			spacingGHz: hertz / 1e9, routed: len(item.Route.Objects) > 0, disjoint: disjoint[item.ID], typed: wants.Type != "",
			tuned: slices.ContainsFunc(wants.Slots, func(s frequencySlot) bool { return s != frequencySlot{} }),
		}
		if item.Bidirectional {
			r.Flow = draft.BothWays
		}
		requests = append(requests, r)
	}
	return traffic(f, requests)
}
