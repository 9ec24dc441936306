package proof

import (
	"cmp"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof/simplex"
	"symfree/kernel/internal/proof/tree"
)

// From a problem and a tree to the routing program. The same two give the same program in any process.

// A block is a size in a row of a builder.
type block struct{ row, size int32 }

type builder struct {
	*program
	pace   *model.Pace
	top    int32
	free   [][]Run // by link
	gaps   [][]Run
	sets   [][]int32         // by link: the rows of the sets that hold it
	cells  []map[int32]int32 // by link and slot: a row
	odd    []bool            // by row
	blocks []block           // of all options, from Start on
	first  struct{ link, conflict int32 }
}

func newProgram(p *Problem, t *tree.Tree, pace *model.Pace) *program {
	b := &builder{program: &program{problem: p, step: int64(p.step())}, pace: pace, top: cmp.Or(p.Capacity, t.Planted) + p.TopGuard}
	b.addRows(t.Sets)
	b.addOptions(int64(t.Windows))
	b.addCells()
	b.Start = append(b.Start, 0)
	for j := range b.options {
		b.addBlocks(int32(j))
	}
	b.dropRoomyRows()
	b.numberItems()
	b.addColumns()
	return b.program
}

func (b *builder) addRow(kind prooffile.RowKind, of []int32, runs []Run) int32 {
	r := row{name: prooffile.Row{Kind: kind, Of: of}, bins: bins(runs)}
	for _, bin := range r.bins {
		r.room += bin.size * bin.count
	}
	if kind == prooffile.Link || kind == prooffile.OddSet {
		for _, l := range of {
			r.growth += float64(b.problem.Links[l].Fibres)
		}
	}
	if kind == prooffile.OddSet {
		r.growth = float64(int(r.growth) / 2)
	}
	b.rows = append(b.rows, r)
	b.pace.Spend(200 + 100*len(runs))
	return int32(len(b.rows) - 1)
}

func (b *builder) addRows(sets [][]int32) {
	p := b.problem
	b.addRow(prooffile.Blocked, nil, nil)
	b.first.link, b.sets = int32(len(b.rows)), make([][]int32, len(p.Links))
	for l := range int32(len(p.Links)) {
		runs := p.Links[l].free(b.top)
		b.free, b.gaps = append(b.free, runs), append(b.gaps, gaps(runs))
		b.addRow(prooffile.Link, []int32{l}, runs)
	}
	for _, set := range sets {
		r := b.addRow(prooffile.OddSet, set, p.free(set, 2, b.top))
		for _, l := range set {
			b.sets[l] = append(b.sets[l], r)
		}
	}
	b.first.conflict, b.odd = int32(len(b.rows)), make([]bool, len(b.rows))
	for _, name := range p.Conflicts {
		b.addRow(name.Kind, name.Of, []Run{{0, 1, 1}})
	}
}

// addOptions lists the choices that have a window for each leg. For a connection with few places, it lists those.
func (b *builder) addOptions(mostPlaces int64) {
	for i, c := range b.problem.Connections {
		b.First = append(b.First, int32(len(b.options)))
		starts, places := make([][2][]Run, len(c.Choices)), int64(0)
		for n, choice := range c.Choices {
			var ways int64
			if starts[n], ways = choice.places(b.gaps, b.top, b.pace); ways > 0 || len(choice.Legs) == 0 {
				b.options, places = append(b.options, option{choice: int32(n)}), places+ways
			}
		}
		own := b.options[b.First[i]:]
		b.stranded = b.stranded || len(own) == 0
		if places == 0 || places > mostPlaces {
			continue
		}
		own, b.options, b.placed = slices.Clone(own), b.options[:b.First[i]], append(b.placed, c.Number)
		for _, o := range own {
			b.addPlaces(o, starts[o.choice][:len(c.Choices[o.choice].Legs)])
		}
	}
	b.First = append(b.First, int32(len(b.options)))
	for i := range b.problem.Connections {
		b.Group = append(b.Group, slices.Repeat([]int32{int32(i)}, int(b.First[i+1]-b.First[i]))...)
	}
}

// addPlaces adds an option once for each way to start its remaining legs.
func (b *builder) addPlaces(o option, starts [][]Run) {
	if len(starts) == 0 {
		b.options = append(b.options, o)
		return
	}
	for _, r := range starts[0] {
		for start := r.Start; start < r.End; start++ {
			b.addPlaces(option{o.choice, append(slices.Clip(o.starts), start)}, starts[1:])
		}
	}
}

func (b *builder) choice(j int32) *Choice {
	return &b.problem.Connections[b.Group[j]].Choices[b.options[j].choice]
}

// addCells adds a row for each slot of a link at which a place starts or the free fibres
// change. If blocks overload any slot, they overload one of those.
func (b *builder) addCells() {
	b.cells = make([]map[int32]int32, len(b.free))
	add := func(l, slot int32) {
		if b.cells[l][slot] == 0 {
			at, _ := slices.BinarySearchFunc(b.free[l], slot, func(r Run, slot int32) int { return cmp.Compare(r.End-1, slot) })
			b.cells[l][slot] = b.addRow(prooffile.Cell, []int32{l, slot + 1}, []Run{{0, 1, b.free[l][at].Fibres}})
		}
	}
	for j, o := range b.options {
		for k, start := range o.starts {
			for _, l := range b.choice(int32(j)).Legs[k].Links {
				if b.cells[l] == nil {
					b.cells[l] = map[int32]int32{}
					for _, r := range b.free[l] {
						add(l, r.Start)
					}
				}
				add(l, start)
			}
		}
	}
}

func (b *builder) addBlocks(j int32) {
	choice, before := b.choice(j), len(b.blocks)
	if len(choice.Legs) == 0 {
		b.blocks = append(b.blocks, block{blockedRow, b.problem.Connections[b.Group[j]].Worth})
	}
	for _, conflict := range choice.Conflicts {
		b.blocks = append(b.blocks, block{b.first.conflict + conflict, 1})
	}
	for k, leg := range choice.Legs {
		for _, l := range leg.Links {
			b.blocks = append(b.blocks, block{b.first.link + l, leg.Load})
			for _, set := range b.sets[l] {
				if b.odd[set] {
					b.blocks = append(b.blocks, block{set, leg.Load})
				}
				b.odd[set] = !b.odd[set]
			}
			for n := int32(0); b.options[j].starts != nil && n < leg.Load; n++ {
				if cell := b.cells[l][b.options[j].starts[k]+n]; cell > 0 {
					b.blocks = append(b.blocks, block{cell, 1})
				}
			}
		}
		for _, l := range leg.Links {
			for _, set := range b.sets[l] {
				b.odd[set] = false
			}
		}
	}
	b.Start = append(b.Start, int32(len(b.blocks)))
	b.pace.Spend(20 + 15*(len(b.blocks)-before))
}

// dropRoomyRows leaves sizes only in the rows that can be overloaded, and then drops the others.
func (b *builder) dropRoomyRows() {
	type usage struct {
		column, group     int32 // the last that was added, plus one
		own, most, others int64 // of that column, of that group, and of those before
	}
	usages := make([]usage, len(b.rows))
	for j := range int32(len(b.options)) {
		for _, k := range b.blocks[b.Start[j]:b.Start[j+1]] {
			u := &usages[k.row]
			if u.group != b.Group[j]+1 {
				u.group, u.most, u.others = b.Group[j]+1, 0, u.others+u.most
			}
			if u.column != j+1 {
				u.column, u.own = j+1, 0
			}
			u.own += int64(k.size)
			u.most = max(u.most, u.own)
		}
		b.pace.Spend(5 * int(b.Start[j+1]-b.Start[j]))
	}
	renamed, kept := make([]int32, len(b.rows)), b.rows[:0]
	for n, r := range b.rows {
		renamed[n] = -1
		// One bin holds whatever fits its room, and several may not.
		if u := usages[n]; n == blockedRow || u.others+u.most > sureRoom(r.bins) {
			renamed[n], r.name.Number = int32(len(kept)), int32(len(kept))
			kept = append(kept, r)
		}
	}
	b.rows = kept
	for n := range b.blocks {
		b.blocks[n].row = renamed[b.blocks[n].row]
	}
}

func (b *builder) numberItems() {
	for n, k := range b.blocks {
		if k.row < 0 {
			continue
		}
		r := &b.rows[k.row]
		if at, known := slices.BinarySearch(r.sizes, k.size); !known {
			r.sizes, r.divisor = slices.Insert(r.sizes, at, k.size), int64(gcd(int32(r.divisor), k.size))
		}
		if n%64 == 0 {
			b.pace.Spend(64 * 10)
		}
	}
	for n := range b.rows {
		b.rows[n].first = int32(len(b.rowOf))
		b.rowOf = append(b.rowOf, slices.Repeat([]int32{int32(n)}, len(b.rows[n].sizes))...)
	}
	b.Items = len(b.rowOf) + 1 // the margin's is the last
}

// nudge is about what the costs are lowered by, at most and in all, so that the relaxation has few
// ties and prefers routes that hold little spectrum. Lower costs can only weaken it.
const nudge = 0.002

// addColumns spells the options out in items. Of those of a connection that are alike, it keeps the first.
func (b *builder) addColumns() {
	all, options, rng := b.Columns, b.options, model.NewRandom(b.problem.Seed, 0)
	b.Columns, b.options = simplex.Columns{Items: all.Items, First: []int32{0}, Start: []int32{0}, List: make([]int32, 0, len(b.blocks)+1)}, nil
	add := func(group int32, o option, cost float64) {
		b.Start, b.Group, b.Cost, b.options = append(b.Start, int32(len(b.List))), append(b.Group, group), append(b.Cost, cost), append(b.options, o)
	}
	groups := int32(all.Groups())
	for g := range groups {
		seen := map[uint64]int32{}
		for j := all.First[g]; j < all.First[g+1]; j++ {
			start, hash, cost, held := len(b.List), uint64(0), 0.0, 0.0
			for _, k := range b.blocks[all.Start[j]:all.Start[j+1]] {
				if k.row >= 0 {
					item, _ := b.item(tree.Count{Row: k.row, Size: k.size})
					b.List, hash = append(b.List, item), hash+(uint64(item)+1)*(uint64(item)+0x9e3779b97f4a7c15)*0xbf58476d1ce4e5b9>>7
				}
			}
			slices.Sort(b.List[start:])
			b.pace.Spend(80 + 25*(len(b.List)-start))
			if twin, ok := seen[hash]; ok && slices.Equal(b.Of(twin), b.List[start:]) {
				b.List = b.List[:start]
				continue
			}
			legs := b.problem.Connections[g].Choices[options[j].choice].Legs
			for _, leg := range legs {
				held += float64(len(leg.Links))
			}
			if len(legs) == 0 {
				cost = float64(int64(b.problem.Connections[g].Worth) / b.step)
			}
			seen[hash] = int32(len(b.options))
			add(g, options[j], cost-nudge/float64(groups)*(2+rng.Unit()/2)/(2+held))
		}
		b.First = append(b.First, int32(len(b.options)))
	}
	add(groups, option{}, 0)
	if b.problem.Capacity == 0 {
		b.List = append(b.List, int32(b.Items-1))
		add(groups, option{}, -margin)
	}
	b.First = append(b.First, int32(len(b.options)))
}
