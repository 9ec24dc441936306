// Package formats reads networks and demands as researchers and planners have
// them, and writes plans as CSV. docs/formats.md describes each format.
//
// It tells a file's format, and joins the files of a [Source] into one instance. Each
// family of formats has a package below this one, whose readers fill a [draft.Network].
// What a reader guesses, changes or leaves out, it says in a note.
package formats

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"symfree/internal/files/textfile"
	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/rules"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// A Source names the files and settings that make up an instance. Only Input is needed.
type Source struct {
	Input    string // a file or a built-in network
	Format   string // of Input; "" to go by its content
	Directed *bool  // overrules the file

	Demands     string      // a file
	Traffic     rsa.Traffic // or a mix
	DemandUnit  string      // of the numbers that state none: "slots" or a rate; "" to go by the file
	DemandScale float64     // multiplies every rate; 0 for 1
	Pinned      string      // a table of connections in service

	Modulation    string // a file or a built-in table
	Guard         *int
	GuardMatrix   string   // a table
	Reserve       []string // ranges such as "1-8", on all links
	Reserved      string   // a table of ranges
	Capacity      int
	BlockingOrder rsa.BlockingOrder // overrules the file
	GridStart     float64           // the THz at which slot 1 begins; 0 for DefaultGridStart

	// Rules are flags of package rules, such as "--protect=link".
	Rules []string

	Encoding string   // of text files without a mark; "" to detect
	Decimal  string   // "point" or "comma" in tables; "" to detect
	Sheets   []string // such as "links=Fibres"
	Columns  []string // such as "km=weight"

	// ForProblem promises that the instance goes to [rsa.NewProblem], which validates it,
	// so that Load need not too.
	ForProblem bool
	// ForFile says that the instance is written out, to be read again with further flags. It
	// then keeps what those must not change, and notes tell what it cannot keep.
	ForFile bool
}

// loader is one call of Load.
type loader struct {
	Source
	// spare is the traffic to generate if nothing else gives connections.
	spare rsa.Traffic
	// spareTable gives the widths of pins if nothing else gives a table.
	spareTable *rsa.Modulation
	// solvedTable is that of a result, by which its regenerators were given.
	solvedTable *rsa.Modulation
	// spareRules are flags to follow beside those of Rules.
	spareRules []string
	// keepRefusal holds the ids that a result repeats as unprotected, as one from the library does.
	keepRefusal map[string]bool

	rules       rules.Rules
	options     input.Options
	files       []openFile
	networkFile *input.File     // for notes on the network; a built-in one has an empty file
	chosenTable *rsa.Modulation // that of Modulation

	in        *rsa.Instance
	names     *naming.Index
	drawOrder []string                  // of the nodes, for generated traffic; nil for their own
	links     map[rsa.LinkRef]*rsa.Link // by each way that they run
	merged    bool                      // some parallel links got one spectrum
	ties      []tie
	copyOf    []int           // for each demand of a list, the position of the first of its row
	kindless  bool            // some backup or group goes by link since nothing names its kind
	madeUp    map[string]bool // the ids that no file gave
	unitless  bool            // some demand stated no unit
	table     *rsa.Modulation // for the widths of pins, once needed
	graph     *schema.Network // for the widths of pins with regenerators, once needed
	notes     []string        // on no file that was opened
}

type openFile struct {
	*input.File
	name string
}

// Load builds and validates an instance. It also returns one line for each file
// that had to be adjusted, saying how, and one for each warning. Faults are of type [rsa.InputError].
func Load(s Source) (*rsa.Instance, []string, error) { return (&loader{Source: s}).load() }

func (l *loader) load() (*rsa.Instance, []string, error) {
	for _, step := range []func() error{l.check, l.modulation, l.network, l.linkRules, l.connections, l.protect, l.service, l.limit, l.groups, l.settings, l.finish, l.options.Unused} {
		if err := step(); err != nil {
			return nil, nil, err
		}
	}
	if !l.ForProblem {
		if err := l.in.Validate(); err != nil {
			return nil, nil, textfile.Blame(cmp.Or(l.Demands, l.Input), err)
		}
	}
	if !slices.ContainsFunc(l.files, func(f openFile) bool { return f.File == l.networkFile }) {
		l.files = append(l.files, openFile{l.networkFile, l.Input})
	}
	var notes []string
	for _, f := range l.files {
		if own := f.Notes(); len(own) > 0 {
			notes = append(notes, f.name+": "+strings.Join(own, "; "))
		}
		for _, warning := range f.Warnings {
			notes = append(notes, f.name+": warning: "+warning)
		}
	}
	return l.in, append(notes, l.notes...), nil
}

func (l *loader) check() error {
	_, isUnit := unitOf(l.DemandUnit)
	switch {
	case l.Demands != "" && l.Traffic.Mix != "":
		return input.FaultAt("--demands", "it cannot be combined with --traffic")
	case l.Format != "" && networkReaders[l.Format] == nil:
		return input.FaultAt("--format", "%q is unknown; use one of %s", l.Format, strings.Join(Names(), ", "))
	case l.BlockingOrder != "" && l.BlockingOrder != rsa.BlockByTraffic && l.BlockingOrder != rsa.BlockByPriority:
		return input.FaultAt("--blocking-order", "%q is unknown; use traffic or priority", l.BlockingOrder)
	case l.Decimal != "" && l.Decimal != "point" && l.Decimal != "comma":
		return input.FaultAt("--decimal", "%q is neither point nor comma", l.Decimal)
	case l.DemandUnit != "" && !isUnit:
		return input.FaultAt("--demand-unit", "%q is neither slots nor a unit such as Mbps", l.DemandUnit)
	case !(l.DemandScale >= 0) || math.IsInf(l.DemandScale, 0):
		return input.FaultAt("--demand-scale", "it must be a finite number above zero")
	case l.Guard != nil && (*l.Guard < 0 || *l.Guard > rsa.MaxWidth):
		return input.FaultAt("--guard", "it is %d, and must be from 0 to %d", *l.Guard, rsa.MaxWidth)
	case l.Capacity < 0 || l.Capacity > rsa.MaxSlot:
		return input.FaultAt("--slots", "it is %d, and must be from 1 to %d", l.Capacity, rsa.MaxSlot)
	}
	origin, err := GridOrigin(cmp.Or(l.GridStart, DefaultGridStart))
	l.options = input.Options{Encoding: l.Encoding, Decimal: l.Decimal, Origin: grid.Origin(origin), RowsHaveSize: isSize(l.DemandUnit)}
	if err == nil {
		l.Rules, err = rules.InSlots(l.Rules, l.options.Origin)
	}
	return cmp.Or(err, l.options.Choose(l.Sheets, l.Columns), l.parseRules())
}

func (l *loader) parseRules() (err error) {
	l.rules, err = rules.Parse(slices.Concat(l.Rules, l.spareRules))
	l.rules.IDs = l.ids
	return err
}

func (l *loader) linkRules() error {
	if err := cmp.Or(l.rules.ToLinks(l.in.Links, l.names), l.rules.ToSites(l.in, l.names)); err != nil {
		return err
	}
	draft.NoteRisks(l.networkFile, l.in.Links)
	return nil
}

// protect comes before the pins, so that a connection that is no demand stays as it is.
func (l *loader) protect() error {
	l.rules.Protect(l.in.Connections)
	return nil
}

func (l *loader) limit() error { return l.rules.Limit(l.in, l.names) }

// open reads a file once, however many flags name it.
func (l *loader) open(name string) (*input.File, error) {
	if i := slices.IndexFunc(l.files, func(f openFile) bool { return f.name == name }); i >= 0 {
		return l.files[i].File, nil
	}
	data, err := textfile.Read(name)
	if err != nil {
		return nil, err
	}
	f, err := input.New(data, &l.options)
	if err != nil {
		return nil, textfile.Blame(name, err)
	}
	l.files = append(l.files, openFile{f, name})
	return f, nil
}

// with reads a file, passes it to use, and names the file in errors.
func (l *loader) with(name string, use func(*input.File) error) error {
	f, err := l.open(name)
	if err != nil {
		return err
	}
	return textfile.Blame(name, use(f))
}

func (l *loader) modulation() error {
	if l.Modulation == "" {
		return nil
	}
	if table, builtin := rsa.BuiltinModulation(l.Modulation); builtin && !textfile.Exists(l.Modulation) {
		l.chosenTable = table
		return nil
	}
	return l.with(l.Modulation, func(f *input.File) (err error) {
		if f.Workbook == nil && jsonStart.MatchString(f.Head()) {
			l.chosenTable, err = rsa.ParseModulation([]byte(f.Text))
		} else if l.chosenTable, err = lists.ReadModes(f); err == nil {
			l.chosenTable.Name = filepath.Base(l.Modulation) // with its ending, which no built-in name has
		}
		return err
	})
}

func (l *loader) service() error {
	for _, text := range l.Reserve {
		if err := l.reserveEverywhere(text); err != nil {
			return err
		}
	}
	if l.Reserved != "" {
		if err := l.with(l.Reserved, l.readReserved); err != nil {
			return err
		}
	}
	if l.Pinned != "" {
		return l.with(l.Pinned, l.readPinned)
	}
	return nil
}

func (l *loader) settings() error {
	l.in.BlockingOrder = cmp.Or(l.BlockingOrder, l.in.BlockingOrder)
	if l.Guard != nil {
		l.in.Guard.Default = *l.Guard
	}
	l.in.Capacity, l.in.Modulation = cmp.Or(l.Capacity, l.in.Capacity), cmp.Or(l.chosenTable, l.in.Modulation)
	l.rules.Regenerate(l.in, cmp.Or(l.chosenTable, l.solvedTable, l.in.Modulation))
	l.in.Flags = l.rules.Used()
	if l.merged && (l.ForProblem || l.ForFile) { // for what its result may claim
		l.in.Flags = append(l.in.Flags, rules.Merged)
	}
	if l.GuardMatrix != "" {
		return l.with(l.GuardMatrix, l.readGuards)
	}
	return nil
}

// ReadResult reads a result file in any encoding.
func ReadResult(name string) (*rsa.Result, error) {
	var r *rsa.Result
	err := new(loader).with(name, func(f *input.File) (err error) {
		if !strings.HasPrefix(f.Head(), "{") {
			return errors.New("this is not a result in JSON; write one with -o FILE.json")
		}
		r, err = rsa.ParseResult([]byte(f.Text))
		return err
	})
	return r, err
}
