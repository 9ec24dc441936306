package draft

import "math"

// Coordinates, and lengths from them.

// greatCircle returns the km between two nodes, or nil unless both are on the globe.
func greatCircle(a, b Node) *float64 {
	if !a.Located() || !b.Located() {
		return nil
	}
	const earthRadius, radians = 6371.0088, math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(*b.Lat-*a.Lat) + math.Cos(*a.Lat*radians)*math.Cos(*b.Lat*radians)*haversine(*b.Lon-*a.Lon)
	return new(math.Round(200*earthRadius*math.Asin(math.Sqrt(min(h, 1)))) / 100)
}

// Located reports whether a node is on the globe.
func (n Node) Located() bool {
	return n.Lat != nil && n.Lon != nil && math.Abs(*n.Lat) <= 90 && math.Abs(*n.Lon) <= 180
}

// Coordinates returns the longitude and latitude of the nodes that are on the globe, by their labels, or nil.
func (d *Network) Coordinates() (coordinates map[string][2]float64) {
	for i, name := range d.Labels() {
		if n := d.Nodes[i]; n.Located() {
			if coordinates == nil {
				coordinates = map[string][2]float64{}
			}
			coordinates[name] = [2]float64{*n.Lon, *n.Lat}
		}
	}
	return coordinates
}

// DistrustPlane forgets all coordinates if any is off the globe, for formats that
// do not say whether theirs are degrees or pixels.
func (d *Network) DistrustPlane() {
	for _, n := range d.Nodes {
		if n.Lat != nil && !n.Located() {
			for i := range d.Nodes {
				d.Nodes[i].Lat = nil
			}
			return
		}
	}
}
