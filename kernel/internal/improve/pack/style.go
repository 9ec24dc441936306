package pack

import "symfree/kernel/internal/model"

// cellCost is the cost of a route that is worth one unit of the cells' cost.
const cellCost = 8

// A style is one setting of the packer.
type style struct {
	detourCost int64 // for a slot's detour over the heaviest row
	hopCost    int64 // for every cell taken
	rowStep    int32 // added to an overloaded row's price

	heat   float64 // the chance that an overlap makes its cells dearer
	memory int     // moves between two calls of forget, for each block

	// A block's difficulty is what it costs to overlap it. It starts at its slots to some power, rises
	// when the block finds no free place, and falls by a share when it does.
	power, rise, fall float64
	leastDifficulty   uint16

	meshes   bool // route blocks of one slot by them, where that can be done
	patience int  // the work, for each block, that an episode gets without a gain
}

// The first styles were found by an evolution strategy: one on GEANT2 and two backbones
// with uniform traffic, the other on two min-RWA instances.
var (
	wideStyle    = style{detourCost: 2500, hopCost: 1, rowStep: 80, heat: 0.5, memory: 6, power: 0.6, rise: 0.8, fall: 0.25, leastDifficulty: 1, patience: 40_000}
	oneSlotStyle = style{detourCost: 220, hopCost: 4, rowStep: 12, heat: 1, memory: 70, leastDifficulty: 24, meshes: true, patience: 600_000}
)

// slowRise is the highest of a slow style. On planted grids and on protected NSFNET, GEANT2 and
// germany50, those styles took a quarter off the mean gap after 8,000 turns.
const slowRise = 0.2

func firstStyle(m *model.Model) style {
	for _, routes := range m.Routes[:m.Free] {
		if routes[0].MaxLoad > 1 {
			return wideStyle
		}
	}
	s := oneSlotStyle
	s.meshes = m.Free > 1000 // a small plan may hinge on one long detour
	return s
}

// vary returns a style near a first one, as none is best on all instances. A cooler one
// goes down more slowly, but further; cheaper detours help where the relaxation is not tight.
func (s style) vary(rng *model.Random) style {
	pick := func(choices ...float64) float64 { return choices[rng.Below(len(choices))] }
	if s.rise == 0 {
		s.detourCost, s.hopCost, s.memory = int64(float64(s.detourCost)*pick(0.3, 1, 1, 2)), int64(pick(2, 4, 16, 60)), int(float64(s.memory)*pick(0.3, 1, 3))
		s.rowStep = int32(pick(12, 12, 60, 200))
		s.meshes = rng.Below(3) > 0 == s.meshes
		return s
	}
	s.detourCost, s.hopCost, s.rowStep = int64(pick(30, 300, 4000, 4000, 4000)), int64(pick(0, 1, 1, 6)), int32(pick(60, 100, 160))
	s.heat, s.memory, s.rise, s.fall = pick(0.1, 0.2, 0.35), int(pick(2, 2, 4)), pick(0.4, 0.8), pick(0.25, 0.7)
	if rng.Below(2) == 0 { // where many links are full, blocks should long remember that they found no room
		s.detourCost, s.heat, s.rise, s.fall = int64(pick(300, 4000, 4000)), pick(0.1, 0.25, 0.5), 0.8, pick(0.03, 0.03, 0.1)
	}
	if rng.Below(5) < 3 { // difficulties that change slowly stir a tight plan less, and need more time
		s.rise, s.fall = pick(slowRise, slowRise, slowRise/2, slowRise/4), pick(0.1, 0.1, 0.3)
		s.heat, s.memory, s.patience = pick(0.15, 0.2, 0.3), int(pick(2, 4, 8)), 4*s.patience
	}
	return s
}

// cooler returns the style for when steps have become slow.
func (s style) cooler() style {
	if s.rise > 0 {
		s.heat, s.memory = min(s.heat, max(0.6*s.heat, 0.12)), min(s.memory, 3)
	}
	if s.rise > slowRise {
		s.rise, s.fall = s.rise/2, 0.6*s.fall
	}
	return s
}
