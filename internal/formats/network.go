package formats

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"symfree/internal/files/jsonfile"
	"symfree/internal/files/textfile"
	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/rules"
	"symfree/internal/phrase/nearest"
	"symfree/rsa"
)

// network reads Input, and its demands unless others are asked for.
func (l *loader) network() error {
	if in, builtin := rsa.BuiltinNetwork(l.Input); builtin && !textfile.Exists(l.Input) {
		l.networkFile = new(input.File)
		return l.adopt(l.networkFile, in)
	}
	if !textfile.Exists(l.Input) && l.Input != "-" && !strings.ContainsAny(l.Input, "./") {
		return &rsa.InputError{File: l.Input, Cause: "no such file or built-in network" + nearest.Hint(l.Input, []string{"nsfnet", "geant2"})}
	}
	return l.with(l.Input, func(f *input.File) (err error) {
		l.networkFile = f
		format := l.Format
		if format == "" {
			if format, err = detect(f); err != nil {
				return err
			}
		}
		if format == native {
			return l.readInstance(f)
		}
		d, err := networkReaders[format](f)
		if err != nil {
			return err
		}
		if l.Format == "" && d.MaybeArcs && l.isRWA() {
			d.Direction = draft.Directed
			if l.Directed == nil {
				f.Note("read as directed, like the min-RWA benchmarks (see --undirected)")
			}
		}
		d.Name = cmp.Or(d.Name, strings.TrimSuffix(filepath.Base(l.Input), filepath.Ext(l.Input)))
		if l.in, l.names, err = d.Build(f, l.Directed, &l.rules); err != nil {
			return err
		}
		if !l.ForFile { // earlier releases would refuse the file
			l.in.Coordinates = d.Coordinates()
		}
		l.drawOrder, l.links, l.merged = d.DrawOrder, indexLinks(l.in), d.Merged
		if l.Demands != "" || l.Traffic.Mix != "" {
			l.noteReplaced(f, len(d.Traffic.Demands), "demand")
			return nil
		}
		traffic, err := l.ownTraffic(f, format, d)
		if traffic == nil || err != nil {
			return err
		}
		return l.takeTraffic(f, traffic)
	})
}

// isRWA reports whether the name of Input, or its demands, show it to be a min-RWA network.
func (l *loader) isRWA() bool {
	if strings.EqualFold(filepath.Ext(l.Input), ".net") {
		return true
	}
	if l.Demands == "" {
		return false
	}
	f, err := l.open(l.Demands) // a fault is told when it is opened again
	return err == nil && lists.IsTraffic(f)
}

func (l *loader) noteReplaced(f *input.File, n int, noun string) {
	switch {
	case l.Traffic.Mix != "":
		f.Tally(n, noun, "replaced its %s by generated traffic")
	case l.Demands != "" && l.Demands != l.Input:
		f.Tally(n, noun, "replaced its %s by those of --demands")
	}
}

// readInstance reads our own format. It leaves the connections to be validated with the whole.
func (l *loader) readInstance(f *input.File) error {
	data, in := []byte(f.Text), new(rsa.Instance)
	if jsonfile.Strict(data, in) != nil {
		_, err := rsa.ParseInstance(data) // which knows what to blame
		return err
	}
	network := *in
	network.Connections, network.Disjoint, network.Guard.Pairs = nil, nil, nil
	if err := network.Validate(); err != nil {
		return err
	}
	l.noteReplaced(f, len(in.Connections), "connection")
	l.noteReplaced(f, len(in.Guard.Pairs), "guard pair")
	l.noteReplaced(f, len(in.Disjoint), "disjoint group")
	// An instance that records a flag has been through it.
	l.spareRules = slices.DeleteFunc(l.spareRules, func(flag string) bool { return slices.Contains(in.Flags, flag) })
	l.merged = slices.Contains(in.Flags, rules.Merged)
	if l.merged && slices.ContainsFunc(l.Rules, rules.KeepsParallel) {
		return input.FaultAt("flags", "its parallel links were merged when it was written; give --parallel-links with the file that it was made from")
	}
	in.Flags = nil
	return cmp.Or(l.parseRules(), l.adopt(f, in))
}

// adopt takes an instance that was read whole, and applies --directed or --undirected to it.
func (l *loader) adopt(f *input.File, in *rsa.Instance) error {
	l.in, l.names = in, naming.NewIndex(in.Nodes)
	if l.Directed != nil && *l.Directed != in.Directed {
		d := draft.Network{Direction: draft.Undirected}
		for _, name := range in.Nodes {
			d.Nodes = append(d.Nodes, draft.Node{Key: name})
		}
		for _, link := range slices.SortedStableFunc(slices.Values(in.Links), func(a, b rsa.Link) int { return a.Parallel - b.Parallel }) {
			d.Edges = append(d.Edges, draft.Edge{From: link.Source, To: link.Target, Km: link.Km, Fibres: link.Fibres, Risks: slices.Clone(link.RiskNames()), GSNRdB: link.GSNRdB})
		}
		var kept rules.Rules // opposite arcs are no parallel links
		if slices.ContainsFunc(in.Links, func(link rsa.Link) bool { return link.Parallel > 0 }) {
			kept, _ = rules.Parse([]string{rules.Text(rules.ParallelLinks, "routes")})
		}
		built, _, err := d.Build(f, l.Directed, &kept)
		if err != nil {
			return err
		}
		in.Directed, in.Links = built.Directed, built.Links
		for i := 0; in.Directed && i < len(in.Reserved); i++ { // what was reserved on a link is so on both its arcs
			for _, link := range in.Reserved[i].Links {
				in.Reserved[i].Links = append(in.Reserved[i].Links, rsa.LinkRef{Source: link.Target, Target: link.Source, Parallel: link.Parallel})
			}
		}
		for i := 0; in.Directed && i < len(in.Connections); i++ { // and so is what was avoided
			if avoid := in.Connections[i].Avoid; avoid != nil {
				for _, link := range avoid.Links {
					avoid.Links = append(avoid.Links, rsa.LinkRef{Source: link.Target, Target: link.Source, Parallel: link.Parallel})
				}
			}
		}
	}
	l.links = indexLinks(in)
	return nil
}

// indexLinks has each link under its number, which is 1 if it has none; and under 0, the first between its ends.
func indexLinks(in *rsa.Instance) map[rsa.LinkRef]*rsa.Link {
	links := make(map[rsa.LinkRef]*rsa.Link, 4*len(in.Links))
	for i, link := range slices.Backward(in.Links) {
		for _, number := range []int{0, max(link.Parallel, 1)} {
			links[rsa.LinkRef{Source: link.Source, Target: link.Target, Parallel: number}] = &in.Links[i]
			if !in.Directed {
				links[rsa.LinkRef{Source: link.Target, Target: link.Source, Parallel: number}] = &in.Links[i]
			}
		}
	}
	return links
}

// hop returns the link by which a path reaches its i-th node, or nil.
func (l *loader) hop(path rsa.Path, i int) *rsa.Link {
	ref := rsa.LinkRef{Source: path.Nodes[i-1], Target: path.Nodes[i]}
	if i <= len(path.Parallel) {
		ref.Parallel = path.Parallel[i-1]
	}
	return l.links[ref]
}

// pathOf returns that of a pin.
func pathOf(pin *rsa.Pin) rsa.Path { return rsa.Path{Nodes: pin.Path, Parallel: pin.Parallel} }

// samePath reports whether two paths take the same links.
func (l *loader) samePath(a, b rsa.Path) bool {
	same := slices.Equal(a.Nodes, b.Nodes)
	for i := 1; same && i < len(a.Nodes); i++ {
		same = l.hop(a, i) == l.hop(b, i)
	}
	return same
}

// walk returns the km of a path, as far as they are known. Its links must exist, and no node repeat.
func (l *loader) walk(path rsa.Path) (km float64, err error) {
	metres, seen := 0.0, make(map[string]bool, len(path.Nodes))
	for i, name := range path.Nodes {
		if seen[name] {
			return 0, fmt.Errorf("the path visits %q twice", name)
		}
		seen[name] = true
		if i == 0 {
			continue
		}
		link := l.hop(path, i)
		switch {
		case link == nil && l.hop(rsa.Path{Nodes: path.Nodes}, i) != nil:
			return 0, fmt.Errorf("the network has no parallel link %d from %q to %q (see --parallel-links)", path.Parallel[i-1], path.Nodes[i-1], name)
		case link == nil:
			return 0, fmt.Errorf("the network has no link from %q to %q", path.Nodes[i-1], name)
		}
		if link.Km != nil {
			metres += math.Round(*link.Km * 1000)
		}
	}
	return metres / 1000, nil
}
