package rundir

import (
	"slices"

	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/rsa"
)

const routesFile = "routes"

// routes holds every route of a problem with AutoK. They come of floating-point
// work and a time limit, so no other process could find the same ones.
type routes struct {
	Fingerprint string      `msgpack:"fingerprint"`
	Links       [][][]int32 `msgpack:"links"` // by demand and route
	Bound       wire.Bound  `msgpack:"bound"`
}

// WriteRoutes stores a problem's routes, and the bound that came with them.
func (d Dir) WriteRoutes(run *Run, p *rsa.Problem, bound rsa.Bound) error {
	file := routes{run.Fingerprint(), make([][][]int32, len(p.Demands)), wire.Bound(bound)}
	for i, demand := range p.Demands {
		for _, r := range demand.Routes {
			file.Links[i] = append(file.Links[i], r.Links)
		}
	}
	data, err := seal(&file)
	if err != nil {
		return err
	}
	return d.write(routesFile, "", data, safefile.Shared)
}

// ReadRoutes gives a new problem the stored routes and returns their bound, or [fs.ErrNotExist]. They take the
// place of any other candidates, as an earlier release may have begun with others, and checkpoints go by position.
func (d Dir) ReadRoutes(run *Run, p *rsa.Problem) (rsa.Bound, error) {
	data, err := d.read(routesFile)
	if err != nil {
		return rsa.Bound{}, err
	}
	var file routes
	if err := unseal(data, &file); err != nil {
		return rsa.Bound{}, &rsa.InputError{File: d.Path(routesFile), Cause: err.Error()}
	}
	same := file.Fingerprint == run.Fingerprint() && len(file.Links) == len(p.Demands)
	for i := 0; same && i < len(file.Links); i++ {
		same = setRoutes(p, i, file.Links[i])
	}
	if !same {
		return rsa.Bound{}, &rsa.InputError{File: d.Path(routesFile), Cause: "it belongs to another run"}
	}
	return rsa.Bound(file.Bound), nil
}

// setRoutes makes some paths the routes of a demand, and reports whether it could. Its first route stays.
func setRoutes(p *rsa.Problem, demand int, paths [][]int32) bool {
	d, shared := &p.Demands[demand], 0
	for shared < min(len(d.Routes), len(paths)) && slices.Equal(d.Routes[shared].Links, paths[shared]) {
		shared++
	}
	if shared == 0 {
		return len(d.Routes)+len(paths) == 0
	}
	d.Routes = d.Routes[:shared:shared]
	for _, links := range paths[shared:] {
		p.AddRoute(demand, links)
	}
	return len(d.Routes) == len(paths)
}

// CountRoutes returns the number of routes of all demands.
func CountRoutes(p *rsa.Problem) (n int) {
	for _, d := range p.Demands {
		n += len(d.Routes)
	}
	return n
}
