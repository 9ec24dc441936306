// Package formats reads networks and demands as researchers and planners have
// them, and writes plans as CSV. docs/formats.md describes each format.
//
// It tells a file's format, and joins the files of a [Source] into one instance. Each
// family of formats has a package below this one, whose readers fill a [draft.Network].
package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"symfree/internal/files/textfile"
	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/phrase/nearest"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// A Source names the files and settings that make up an instance. Only Input is needed.
type Source struct {
	Input    string // a file or a built-in network
	Format   string // of Input; "" to go by its content
	Directed *bool  // overrules the file

	Demands     string      // a file
	Traffic     rsa.Traffic // or a mix
	DemandScale float64     // multiplies every rate; 0 for 1
	Pinned      string      // a table of connections in service

	Modulation  string // a file or a built-in table
	Guard       *int
	GuardMatrix string   // a table
	Reserve     []string // ranges such as "1-8", on all links
	Reserved    string   // a table of ranges
	Capacity    int

	Encoding string // of text files without a mark; "" to detect
	Decimal  string // "point" or "comma" in tables; "" to detect
}

// loader is one call of Load.
type loader struct {
	Source
	// spare is the traffic to generate if nothing else gives connections.
	spare rsa.Traffic

	in    *rsa.Instance
	names *naming.Index
	notes []string
}

// Load builds and validates an instance. It also returns one line for each file
// that had to be adjusted, saying how. Faults are of type [rsa.InputError].
func Load(s Source) (*rsa.Instance, []string, error) { return (&loader{Source: s}).load() }

func (l *loader) load() (*rsa.Instance, []string, error) {
	if err := l.check(); err != nil {
		return nil, nil, err
	}
	for _, step := range []func() error{l.network, l.connections, l.service, l.settings} {
		if err := step(); err != nil {
			return nil, nil, err
		}
	}
	if err := l.in.Validate(); err != nil {
		return nil, nil, textfile.Blame(cmp.Or(l.Demands, l.Input), err)
	}
	return l.in, l.notes, nil
}

func (s Source) check() error {
	switch {
	case s.Demands != "" && s.Traffic.Mix != "":
		return input.FaultAt("--demands", "it cannot be combined with --traffic")
	case s.Format != "" && networkReaders[s.Format] == nil:
		return input.FaultAt("--format", "%q is unknown; use one of %s", s.Format, strings.Join(Names(), ", "))
	case s.Decimal != "" && s.Decimal != "point" && s.Decimal != "comma":
		return input.FaultAt("--decimal", "%q is neither point nor comma", s.Decimal)
	case !(s.DemandScale >= 0) || math.IsInf(s.DemandScale, 0):
		return input.FaultAt("--demand-scale", "it must be a finite number above zero")
	case s.Guard != nil && (*s.Guard < 0 || *s.Guard > rsa.MaxWidth):
		return input.FaultAt("--guard", "it is %d, and must be from 0 to %d", *s.Guard, rsa.MaxWidth)
	case s.Capacity < 0 || s.Capacity > rsa.MaxSlot:
		return input.FaultAt("--slots", "it is %d, and must be from 1 to %d", s.Capacity, rsa.MaxSlot)
	}
	return nil
}

// with reads a file, passes it to use, and names the file in errors and notes.
func (l *loader) with(name string, use func(*input.File) error) error {
	f, err := l.open(name)
	if err == nil {
		err = use(f)
	}
	if err != nil {
		return textfile.Blame(name, err)
	}
	if len(f.Notes) > 0 {
		l.notes = append(l.notes, name+": "+strings.Join(f.Notes, "; "))
	}
	return nil
}

func (l *loader) network() error {
	if in, builtin := rsa.BuiltinNetwork(l.Input); builtin && !textfile.Exists(l.Input) {
		l.in, l.names = in, naming.NewIndex(in.Nodes)
		return l.redirect()
	}
	if !textfile.Exists(l.Input) && l.Input != "-" && !strings.ContainsAny(l.Input, "./") {
		return &rsa.InputError{File: l.Input, Cause: "no such file or built-in network" + nearest.Hint(l.Input, []string{"nsfnet", "geant2"})}
	}
	return l.with(l.Input, func(f *input.File) error {
		format := l.Format
		if format == "" {
			format = l.detect(f)
		}
		if format == "symfree" {
			return l.native(f)
		}
		d, err := networkReaders[format](f)
		if err != nil {
			return err
		}
		d.Name = cmp.Or(d.Name, strings.TrimSuffix(filepath.Base(l.Input), filepath.Ext(l.Input)))
		if l.in, l.names, err = d.Build(f, l.Directed); err != nil || l.Demands != "" || l.Traffic.Mix != "" {
			return err
		}
		l.in.Connections, err = l.connect(f, d.Demands)
		return err
	})
}

func (l *loader) native(f *input.File) (err error) {
	if l.in, err = rsa.ParseInstance([]byte(f.Text)); err != nil {
		return err
	}
	l.names = naming.NewIndex(l.in.Nodes)
	return l.redirect()
}

// redirect applies --directed or --undirected to an instance that was read whole.
func (l *loader) redirect() error {
	if l.Directed == nil || *l.Directed == l.in.Directed {
		return nil
	}
	d, scratch := draft.Network{Direction: draft.Undirected}, new(input.File)
	for _, name := range l.in.Nodes {
		d.Nodes = append(d.Nodes, draft.Node{Key: name})
	}
	for _, link := range l.in.Links {
		d.Edges = append(d.Edges, draft.Edge{From: link.Source, To: link.Target, Km: link.Km})
	}
	built, _, err := d.Build(scratch, l.Directed)
	if err == nil {
		l.in.Directed, l.in.Links = built.Directed, built.Links
	}
	return err
}

func (l *loader) connections() (err error) {
	if l.Demands == "" && l.Traffic.Mix == "" && len(l.in.Connections) == 0 {
		l.Traffic = l.spare
	}
	switch {
	case l.Traffic.Mix != "":
		if n := len(l.in.Connections); n > 0 {
			l.notes = append(l.notes, fmt.Sprintf("%s: replaced its %s by generated traffic", l.Input, words.Count(n, "connection")))
		}
		l.in, err = rsa.Generate(l.in, l.Traffic)
	case l.Demands != "":
		err = l.with(l.Demands, func(f *input.File) error {
			l.in.Guard.Pairs, l.in.Traffic = nil, rsa.Traffic{}
			if l.in.Connections, err = l.readDemands(f); err == nil && len(l.in.Connections) == 0 {
				err = errNoDemands
			}
			return err
		})
	}
	if err != nil || l.DemandScale == 0 {
		return err
	}
	if !slices.ContainsFunc(l.in.Connections, func(c rsa.Connection) bool { return c.Gbps > 0 }) {
		return &rsa.InputError{Place: "--demand-scale", Cause: "it scales rates, and no connection has one"}
	}
	for i := range l.in.Connections {
		l.in.Connections[i].Gbps = number.Tidy(l.in.Connections[i].Gbps * l.DemandScale)
	}
	return nil
}

func (l *loader) settings() error {
	if l.Guard != nil {
		l.in.Guard.Default = *l.Guard
	}
	l.in.Capacity = cmp.Or(l.Capacity, l.in.Capacity)
	if l.GuardMatrix != "" {
		if err := l.with(l.GuardMatrix, l.readGuards); err != nil {
			return err
		}
	}
	if l.Modulation == "" {
		return nil
	}
	if table, builtin := rsa.BuiltinModulation(l.Modulation); builtin && !textfile.Exists(l.Modulation) {
		l.in.Modulation = table
		return nil
	}
	return l.with(l.Modulation, func(f *input.File) (err error) {
		l.in.Modulation, err = rsa.ParseModulation([]byte(f.Text))
		return err
	})
}

// ReadResult reads a result file in any encoding.
func ReadResult(name string) (*rsa.Result, error) {
	var r *rsa.Result
	err := new(loader).with(name, func(f *input.File) (err error) {
		if !strings.HasPrefix(f.Trimmed(), "{") {
			return errors.New("this is not a result in JSON; write one with -o FILE.json")
		}
		r, err = rsa.ParseResult([]byte(f.Text))
		return err
	})
	return r, err
}

func (l *loader) open(name string) (*input.File, error) {
	data, err := textfile.Read(name)
	if err != nil {
		return nil, err
	}
	return input.New(data, l.Encoding, l.Decimal)
}

var errNoDemands = errors.New("the file holds no demand above zero")
