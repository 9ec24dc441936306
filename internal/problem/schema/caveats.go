package schema

import (
	"fmt"

	"symfree/internal/phrase/words"
)

// Caveats returns those of a result of the problem.
func (p *Problem) Caveats() (caveats []string) {
	var shortchanged []string
	for n := 0; p.constrained && n < len(p.connections); n++ {
		if c := &p.connections[n]; c.Shortchanged && c.Unserved == "" && !p.Params.AutoK {
			shortchanged = append(shortchanged, c.ID)
		}
	}
	if shortchanged != nil {
		caveats = append(caveats, fmt.Sprintf("the search for the shortest paths of %s gave up; the plan and the bound rest on the paths that it found", words.Some(shortchanged)))
	}
	if p.priorityRatio > 0 {
		caveats = append(caveats, fmt.Sprintf("there are too many priorities or connections for a strict order; the traffic of each priority counts about %.3g times that of the next lower", p.priorityRatio))
	}
	return caveats
}
