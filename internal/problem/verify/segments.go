package verify

import (
	"fmt"
	"math"
	"slices"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
)

// segments cuts a path at the regenerators that a result names. They must be as few as can be, and give the width that it states.
func (p checker) segments(c *schema.Connection, l *schema.Lightpath, links []int32) (segments [][]int32, err error) {
	from, fewest := 0, 0
	for _, name := range l.Regenerators {
		at := slices.Index(l.Path, name)
		switch {
		case at <= from || at == len(links):
			return nil, fmt.Errorf("the regenerator at %q is not between the ends of its path, after the one before", name)
		case !p.g.Site(p.g.Node[name]):
			return nil, fmt.Errorf("it has a regenerator at %q, which is no regenerator site", name)
		}
		segments, from = append(segments, links[from:at]), at
	}
	segments = append(segments, links[from:])
	if p.Regenerates(c) {
		fewest = len(p.Line(c, links).Cuts)
	}
	if len(l.Regenerators) != fewest {
		return nil, fmt.Errorf("its path takes %s, not %d", words.Count(fewest, "regenerator"), len(l.Regenerators))
	}
	for n := 0; fewest > 0 && n < len(segments); n++ {
		if slots := p.transparent(c, segments[n]).Slots; slots == 0 || slots > l.Slots {
			return nil, fmt.Errorf("segment %d of its path is out of reach with %s", n+1, words.Count(l.Slots, "slot"))
		}
	}
	return segments, nil
}

// transparent returns the line of a connection on one segment.
func (p checker) transparent(c *schema.Connection, links []int32) schema.Line {
	bare := *c
	bare.Regenerators = 0
	return p.Line(&bare, links)
}

// worstLevel returns the name of the level of a widest segment: the one that is stated, if that is one.
func (p checker) worstLevel(c *schema.Connection, segments [][]int32, stated string) string {
	var worst schema.Line
	for _, links := range segments {
		if line := p.transparent(c, links); line.Slots > worst.Slots || line.Slots == worst.Slots && line.Level.Name == stated {
			worst = line
		}
	}
	return worst.Level.Name
}

// worstGSNR returns the lowest of any segment, and whether all are known.
func (p checker) worstGSNR(segments [][]int32) (worst float64, known bool) {
	worst = math.Inf(1)
	for _, links := range segments {
		gsnr, known := p.g.GSNR(links)
		if !known {
			return 0, false
		}
		worst = min(worst, gsnr)
	}
	return worst, true
}
