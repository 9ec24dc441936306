package report

// Maps from longitudes and latitudes.

import (
	"math"
	"slices"
)

// project returns the places of the nodes, with north at the top and true shapes at the middle
// latitude, or nil unless half of them have coordinates that tell them apart.
func (m *networkMap) project(coordinates map[string][2]float64) []point {
	var longitudes, latitudes []float64
	distinct := map[[2]float64]bool{}
	for _, n := range m.Nodes {
		if at, known := coordinates[n.Name]; known && math.Abs(at[0]) <= 180 && math.Abs(at[1]) <= 90 { // a result is read unchecked
			longitudes, latitudes, distinct[at] = append(longitudes, at[0]), append(latitudes, at[1]), true
		}
	}
	if len(distinct) < max(2, (len(m.Nodes)+1)/2) {
		return nil
	}
	west, squeeze := westernEdge(longitudes), math.Cos((slices.Min(latitudes)+slices.Max(latitudes))/2*math.Pi/180)
	places, located, middle := make([]point, len(m.Nodes)), make([]bool, len(m.Nodes)), point{}
	for i, n := range m.Nodes {
		if at, known := coordinates[n.Name]; known && distinct[at] {
			places[i], located[i] = point{math.Mod(at[0]-west+360, 360) * squeeze, -at[1]}, true
			middle = point{middle.X + places[i].X/float64(len(latitudes)), middle.Y + places[i].Y/float64(len(latitudes))}
		}
	}
	m.placeAmongNeighbours(places, located, middle)
	return places
}

// westernEdge returns the longitude that follows the widest gap, so that no map is torn at the date line.
func westernEdge(longitudes []float64) float64 {
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i := 1; i < len(longitudes); i++ {
		if gap := longitudes[i] - longitudes[i-1]; gap > widest {
			west, widest = longitudes[i], gap
		}
	}
	return west
}

// placeAmongNeighbours moves each node that is not located to the mean of its neighbours, and a
// little towards the middle of the map, so that one with a single neighbour does not hide it.
func (m *networkMap) placeAmongNeighbours(places []point, located []bool, middle point) {
	const rounds, pull = 50, 0.1
	for range rounds {
		sums, weights := slices.Repeat([]point{{pull * middle.X, pull * middle.Y}}, len(places)), slices.Repeat([]float64{pull}, len(places))
		for _, l := range m.Links {
			for end, n := range l.ends {
				other := places[l.ends[1-end]]
				sums[n], weights[n] = point{sums[n].X + other.X, sums[n].Y + other.Y}, weights[n]+1
			}
		}
		for n := range places {
			if !located[n] {
				places[n] = point{sums[n].X / weights[n], sums[n].Y / weights[n]}
			}
		}
	}
}
