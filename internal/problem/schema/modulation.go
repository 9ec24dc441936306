package schema

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"symfree/configs"
)

// A Modulation table gives the width of a bit rate on a path. A path uses the
// first level that reaches it.
//
// A rate between two entries takes the higher one. A rate above the table is
// one contiguous block: as many of the top rate as fit, and one more entry for
// the remainder.
type Modulation struct {
	Format int       `json:"format,omitzero"` // needed only in a file of its own
	Name   string    `json:"name,omitempty"`
	Gbps   []float64 `json:"gbps"` // rising
	Levels []Level   `json:"levels"`
}

// A Level is one modulation format. A limit of zero means none.
type Level struct {
	Name    string  `json:"name,omitempty"`
	MaxHops int     `json:"max_hops,omitzero"`
	MaxKm   float64 `json:"max_km,omitzero"`
	// MinGSNRdB is the least GSNR of a path, along which the links' inverse ratios add up.
	MinGSNRdB float64 `json:"min_gsnr_db,omitzero"`
	Slots     []int   `json:"slots"` // one for each rate
}

// BuiltinModulation returns the table named "hops" or "reach".
func BuiltinModulation(name string) (*Modulation, bool) {
	data, ok := configs.Modulation(name)
	if !ok {
		return nil, false
	}
	table, err := ParseModulation(data)
	return table, err == nil
}

var defaultModulation = sync.OnceValue(func() *Modulation {
	table, _ := BuiltinModulation("hops")
	return table
})

// TableOf returns the modulation table of an instance.
func TableOf(in *Instance) *Modulation {
	if in.Modulation != nil {
		return in.Modulation
	}
	return defaultModulation()
}

func (in *Instance) tableOf(c *Connection) *Modulation {
	if c.Modulation != nil {
		return c.Modulation
	}
	return TableOf(in)
}

// needsGSNR reports whether a connection's width depends on the GSNR of its path.
func (in *Instance) needsGSNR(c *Connection) bool {
	return c.Gbps > 0 && slices.ContainsFunc(in.tableOf(c).Levels, func(l Level) bool { return l.MinGSNRdB != 0 })
}

func (m *Modulation) validate() error {
	if m.Format != 0 {
		if err := checkFormat(m.Format); err != nil {
			return err
		}
	}
	if len(m.Gbps) == 0 || len(m.Levels) == 0 {
		return Invalid("modulation", "the table needs gbps and levels")
	}
	below := 0.0
	for _, rate := range m.Gbps {
		if !(rate > below) || math.IsInf(rate, 0) {
			return Invalid("modulation", "gbps must be above zero and rising, but %v follows %v", rate, below)
		}
		below = rate
	}
	for i, level := range m.Levels {
		place := fmt.Sprintf("modulation level %d", i+1)
		if level.MaxHops < 0 || !(level.MaxKm >= 0) {
			return Invalid(place, "max_hops and max_km must not be negative")
		}
		if err := checkGSNR("min_gsnr_db", level.MinGSNRdB); err != nil {
			return Invalid(place, "%v", err)
		}
		if len(level.Slots) != len(m.Gbps) {
			return Invalid(place, "it has %d widths for %d rates", len(level.Slots), len(m.Gbps))
		}
		for _, slots := range level.Slots {
			if err := checkWidth(slots); err != nil {
				return Invalid(place, "%v", err)
			}
		}
	}
	return nil
}

func (m *Modulation) usesKm() bool {
	return slices.ContainsFunc(m.Levels, func(l Level) bool { return l.MaxKm > 0 })
}

func (l *Level) reaches(hops int, km float64) bool {
	return (l.MaxHops == 0 || hops <= l.MaxHops) && (l.MaxKm == 0 || km <= l.MaxKm)
}

// level returns the level that a path uses, or nil if none reaches.
func (m *Modulation) level(g *Network, links []int32) *Level {
	km, _ := g.Km(links)
	return m.levelAt(len(links), km, func() int64 { return g.noiseAlong(links) })
}

func (m *Modulation) levelAt(hops int, km float64, noise func() int64) *Level {
	for i := range m.Levels {
		if l := &m.Levels[i]; l.reaches(hops, km) && (l.MinGSNRdB == 0 || noise() <= mostNoise(l.MinGSNRdB)) {
			return l
		}
	}
	return nil
}

// slots returns the width of a rate at a level, or MaxWidth+1 for anything wider than MaxWidth.
func (m *Modulation) slots(level *Level, gbps float64) int {
	const slack = 1e-9 // a scaled rate such as 0.1 × 3 × 1000/3 must not spill into the next entry
	top := len(m.Gbps) - 1
	full := max(math.Ceil(gbps/m.Gbps[top]-slack)-1, 0)
	rest := gbps - full*m.Gbps[top]
	entry, _ := slices.BinarySearch(m.Gbps, rest*(1-slack))
	return int(min(full*float64(level.Slots[top])+float64(level.Slots[min(entry, top)]), MaxWidth+1))
}

// Width returns the slots that a connection's Slots or Gbps need on a path of so
// many hops and km, and no noise. It is 0 beyond the table's reach, and may pass [MaxWidth].
func (m *Modulation) Width(c *Connection, hops int, km float64) int {
	if c.Slots > 0 {
		return c.Slots
	}
	level := m.levelAt(hops, km, func() int64 { return 0 })
	if level == nil {
		return 0
	}
	return m.channels(level, c)
}

// channels returns the width of a connection's rate at a level, in whole channels.
func (m *Modulation) channels(level *Level, c *Connection) int {
	channel := max(c.ChannelSlots, 1)
	return (m.slots(level, c.Gbps) + channel - 1) / channel * channel
}

// width is [Modulation.Width] on a path of the graph, by the connection's table and with its regenerators.
func (in *Instance) width(g *Network, c *Connection, links []int32) int {
	if c.Slots > 0 {
		return c.Slots
	}
	return LineOf(in.tableOf(c), g, c, links).Slots
}

// Table returns the modulation table of a connection.
func (p *Problem) Table(c *Connection) *Modulation { return p.Instance.tableOf(c) }

// NeedsGSNR reports whether a connection's width depends on the GSNR of its path.
func (p *Problem) NeedsGSNR(c *Connection) bool { return p.Instance.needsGSNR(c) }

// Level returns the level of modulation that a connection uses on a path, or nil if none reaches.
func (p *Problem) Level(c *Connection, links []int32) *Level { return p.Line(c, links).Level }

// Slots returns the width of a connection on a path by its table and regenerators alone: 0 beyond reach, and perhaps above [MaxWidth].
func (p *Problem) Slots(c *Connection, links []int32) int { return p.Instance.width(p.g, c, links) }
