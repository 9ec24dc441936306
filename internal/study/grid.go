package study

import (
	"cmp"
	"io"
	"os"
	"slices"
	"strconv"
	"sync"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/internal/search"
	"symfree/rsa"
)

const format = 1

// The files of a grid's folder, besides those of any study's.
const (
	gridFile    = "study.json"
	configFile  = "config.yaml"
	resultsFile = "results.csv"
	summaryFile = "summary.csv"
	figuresDir  = "figures"
)

// ownGuard leaves each network the guard band that it has.
const ownGuard = -1

// A Grid is a config with its networks read: all that is needed to run any cell.
type Grid struct {
	Format     int             `json:"format"`
	Name       string          `json:"name"`
	Networks   []*rsa.Instance `json:"networks"` // each in all its variants
	Traffic    []string        `json:"traffic"`  // "" for a network's own connections
	Seeds      []int64         `json:"seeds"`
	Guards     []int64         `json:"guards"`
	Objectives []string        `json:"objectives"`
	K          []int64         `json:"k"` // −1 for auto
	C          []int64         `json:"c"` // −1 for all
	Metric     rsa.Metric      `json:"metric"`
	Priority   rsa.Priority    `json:"priority"`
	Seconds    float64         `json:"time_limit_seconds"`
	Budget     int64           `json:"budget"`
	// These are nil unless the config has them.
	Fibres  []int64   `json:"fibres,omitempty"`
	Protect []string  `json:"protect,omitempty"`
	Slots   []int64   `json:"slots,omitempty"`
	Growth  []float64 `json:"growth,omitempty"`
	Rules   []string  `json:"rules,omitempty"` // flags for every cell

	// Source is the config as written. Its comments are no part of what the study is.
	Source string `json:"-"`

	mu    sync.Mutex
	paths map[int]*rsa.PathCache // by network
}

// Cells are numbered along these axes, the last fastest, so that neighbours share an instance.
const (
	networkAxis = iota
	trafficAxis
	seedAxis
	guardAxis
	slotsAxis
	growthAxis
	objectiveAxis
	kAxis
	cAxis
)

var axisNames = [...]string{"networks", "traffic", "seeds", "guards", "slots", "growth", "objectives", "k", "c"}

// A position has an index into each axis.
type position [len(axisNames)]int

func (g *Grid) radix() position {
	return position{len(g.Networks), len(g.Traffic), len(g.Seeds), len(g.Guards), max(len(g.Slots), 1), max(len(g.Growth), 1),
		len(g.Objectives), len(g.K), len(g.C)}
}

// Cells returns the number of searches in the study.
func (g *Grid) Cells() int {
	cells := 1
	for _, n := range g.radix() {
		cells *= n
	}
	return cells
}

// A cell is one search. Cells with the same setting share a problem.
type cell struct {
	setting
	k, c int64
}

type setting struct {
	network int
	variant
	traffic      string
	seed         int64
	guard, slots int64
	growth       float64 // 0 without that axis
	objective    rsa.Objective
}

func (g *Grid) cell(index int) cell {
	at := g.radix()
	for axis, n := range slices.Backward(at[:]) {
		at[axis], index = index%n, index/n
	}
	return g.cellAt(at)
}

func (g *Grid) cellAt(at position) cell {
	network, variants := at[networkAxis], g.variants()
	slots := cmp.Or(orUnset(g.Slots)[at[slotsAxis]], int64(g.Networks[network].Capacity))
	c := cell{setting{network, variants[network%len(variants)], g.Traffic[at[trafficAxis]], g.Seeds[at[seedAxis]],
		g.Guards[at[guardAxis]], slots, orUnset(g.Growth)[at[growthAxis]], rsa.Objective(g.Objectives[at[objectiveAxis]])}, g.K[at[kAxis]], g.C[at[cAxis]]}
	if c.guard == ownGuard {
		c.guard = int64(g.Networks[c.network].Guard.Default)
	}
	return c
}

func label(n int64, name string) string {
	if n == word {
		return name
	}
	return strconv.FormatInt(n, 10)
}

func (g *Grid) widestK() int {
	if slices.Contains(g.K, word) {
		return max(int(slices.Max(g.K)), search.DefaultK)
	}
	return int(slices.Max(g.K))
}

// problem builds a cell's problem. A network's paths are found once.
func (g *Grid) problem(c cell, k int, auto bool) (*rsa.Problem, error) {
	in, err := g.instance(c)
	if err != nil {
		return nil, err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.paths == nil {
		g.paths = map[int]*rsa.PathCache{}
	}
	if g.paths[c.network] == nil {
		g.paths[c.network] = new(rsa.PathCache)
	}
	return g.paths[c.network].NewProblem(in, rsa.Params{K: k, AutoK: auto, C: int(c.c), Objective: c.objective,
		Metric: g.Metric, Priority: g.Priority, Seed: c.seed})
}

// Folder returns a name for the study's folder.
func (g *Grid) Folder() string { return fileName([]string{g.Name, "study"}) }

// Freeze is that of [Study].
func (g *Grid) Freeze(dir rundir.Dir) (*rundir.Run, error) {
	run, err := freeze(dir, gridFile, g)
	if err != nil {
		return nil, err
	}
	if old, err := os.ReadFile(dir.Path(configFile)); err == nil && len(old) > 0 {
		return run, nil // it may be the user's own
	}
	return run, safefile.Write(dir.Path(configFile), []byte(g.Source), safefile.Shared)
}

// Outputs is that of [Study].
func (g *Grid) Outputs() []string {
	if g.Growth != nil {
		return []string{resultsFile, summaryFile, headroomFile, figuresDir}
	}
	return []string{resultsFile, summaryFile, figuresDir}
}

func (g *Grid) suits(r wire.Row) bool {
	stray := func(w wire.Weight) bool {
		return w.Link < 0 || w.Link >= len(g.Networks[g.cell(r.Cell).network].Links) || !(w.Share >= 0 && w.Share <= 1)
	}
	return r.SPLB >= 0 && r.Offered >= 0 && r.Share >= 0 && r.Share <= 1 && !slices.ContainsFunc(r.Weights, stray)
}

func (g *Grid) write(dir rundir.Dir, rows []wire.Row) error {
	if err := safefile.Render(dir.Path(resultsFile), func(w io.Writer) error { return g.writeResults(w, rows) }); err != nil {
		return err
	}
	summary := g.Summary(rows)
	if err := safefile.Render(dir.Path(summaryFile), summary.write); err != nil {
		return err
	}
	if g.Growth != nil {
		if err := safefile.Render(dir.Path(headroomFile), func(w io.Writer) error { return g.writeHeadroom(w, g.Headroom(rows)) }); err != nil {
			return err
		}
	}
	return saveFigures(dir.Path(figuresDir), summary.Figures())
}
