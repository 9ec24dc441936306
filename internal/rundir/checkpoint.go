package rundir

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"symfree/internal/safefile"
	"symfree/internal/search"
	"symfree/internal/wire"
	"symfree/rsa"
)

const (
	checkpointFile = "checkpoint"
	previousFile   = "checkpoint.prev"
	damagedFile    = "checkpoint.damaged"
	routesFile     = "routes"
)

// A sealed file is this magic, a 32-bit big-endian version, msgpack, and the
// SHA-256 of all that.
const magic = "SYMFREE\n"

func seal(value any) ([]byte, error) {
	body, err := wire.Marshal(value)
	data := append(binary.BigEndian.AppendUint32([]byte(magic), Format), body...)
	sum := sha256.Sum256(data)
	return append(data, sum[:]...), err
}

func unseal(data []byte, into any) error {
	head, end := len(magic)+4, len(data)-sha256.Size
	if end < head || !bytes.HasPrefix(data, []byte(magic)) {
		return errors.New("it is cut short, or not a file of symfree")
	}
	if sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return errors.New("its checksum is wrong")
	}
	if version := binary.BigEndian.Uint32(data[len(magic):]); version != Format {
		return unknownVersion(int(version))
	}
	return wire.Unmarshal(data[head:end], into)
}

type checkpoint struct {
	Fingerprint string      `msgpack:"fingerprint"`
	Plan        wire.Plan   `msgpack:"plan"`
	Bound       wire.Bound  `msgpack:"bound"`
	Parts       []wire.Part `msgpack:"parts"`
	History     []moment    `msgpack:"history"`
	Elapsed     int64       `msgpack:"elapsed_ns"`
	SpentTime   int64       `msgpack:"spent_ns"`
	SpentTurns  int64       `msgpack:"spent_turns"`
}

type moment struct {
	Seconds    float64 `msgpack:"seconds"`
	Value      int     `msgpack:"value"`
	LowerBound int     `msgpack:"lower_bound"`
}

// WriteCheckpoint stores a search and how much of its limits it has spent. The
// checkpoint before it is kept.
func (d Dir) WriteCheckpoint(run *Run, s search.Snapshot, spent rsa.Limits) error {
	c := checkpoint{run.Fingerprint(), wire.Plan(*s.Plan), wire.Bound(s.Bound), wire.FromParts(s.Parts), nil,
		int64(s.Elapsed), int64(spent.Time), spent.Turns}
	for _, m := range s.History {
		c.History = append(c.History, moment(m))
	}
	data, err := seal(&c)
	if err != nil {
		return err
	}
	return safefile.Rotate(d.Path(checkpointFile), d.Path(previousFile), data, safefile.Shared)
}

// Resume restores a new tally from the newest sound checkpoint, and returns how
// much of its limits the search had spent. With no checkpoint it does nothing.
// warn hears of a damaged one that was passed over.
func (d Dir) Resume(run *Run, t *search.Tally, warn func(string)) (spent rsa.Limits, resumed bool, err error) {
	var faults []string
	for _, name := range []string{checkpointFile, previousFile} {
		data, err := d.read(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return spent, false, err
		}
		spent, err = restore(data, run, t)
		switch {
		case errors.Is(err, errVersion):
			return spent, false, &rsa.InputError{File: d.Path(name), Cause: err.Error()}
		case err != nil:
			faults = append(faults, fmt.Sprintf("%s is damaged: %v", name, err))
			continue
		case len(faults) > 0:
			warn(fmt.Sprintf("%s: %s; resuming from %s", d, faults[0], name))
			// Out of the way, or the next write would rotate it over the sound one.
			err = os.Rename(d.Path(checkpointFile), d.Path(damagedFile))
		}
		return spent, true, err
	}
	if len(faults) > 0 {
		return spent, false, d.refuse("%s. No sound checkpoint is left; delete them to start again", strings.Join(faults, "; "))
	}
	return spent, false, nil
}

func restore(data []byte, run *Run, t *search.Tally) (rsa.Limits, error) {
	var c checkpoint
	if err := unseal(data, &c); err != nil {
		return rsa.Limits{}, err
	}
	if c.Fingerprint != run.Fingerprint() {
		return rsa.Limits{}, errors.New("it belongs to another run")
	}
	s := search.Snapshot{Plan: (*rsa.Plan)(&c.Plan), Bound: rsa.Bound(c.Bound), Elapsed: time.Duration(c.Elapsed)}
	for _, part := range c.Parts {
		s.Parts = append(s.Parts, part.Decode())
	}
	for _, m := range c.History {
		s.History = append(s.History, rsa.Moment(m))
	}
	return rsa.Limits{Time: time.Duration(c.SpentTime), Turns: c.SpentTurns}, t.Restore(s)
}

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
	return safefile.Write(d.Path(routesFile), data, safefile.Shared)
}

// ReadRoutes adds the stored routes to a new problem and returns their bound, or [fs.ErrNotExist].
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
		for _, links := range file.Links[i] {
			p.AddRoute(i, links)
		}
		same = slices.EqualFunc(p.Demands[i].Routes, file.Links[i], func(r rsa.Route, links []int32) bool { return slices.Equal(r.Links, links) })
	}
	if !same {
		return rsa.Bound{}, &rsa.InputError{File: d.Path(routesFile), Cause: "it belongs to another run"}
	}
	return rsa.Bound(file.Bound), nil
}

// CountRoutes returns the number of routes of all demands.
func CountRoutes(p *rsa.Problem) (n int) {
	for _, d := range p.Demands {
		n += len(d.Routes)
	}
	return n
}
