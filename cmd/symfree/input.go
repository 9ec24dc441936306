package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"symfree/internal/formats"
	"symfree/internal/formats/rules"
	"symfree/internal/present/display"
	"symfree/rsa"
)

const inputCategory = "Input"

func inputFlags() []cli.Flag { return append(instanceFlags(), gridStartFlag()) }

// gridStartFlag also places the frequencies of a plan in CSV, so it may be given when a run is resumed.
func gridStartFlag() cli.Flag {
	return &cli.Float64Flag{Name: "grid-start", Value: formats.DefaultGridStart, Usage: "slot 1 begins at `THZ`, in what is read and in a plan in CSV", Category: inputCategory}
}

// instanceFlags serve only to build the instance.
func instanceFlags() []cli.Flag {
	const category = inputCategory
	text := func(name, usage string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: usage, Category: category}
	}
	return append([]cli.Flag{
		text("demands", "read the connections from `FILE`"),
		text("traffic", "generate a connection for each node pair, from the `MIX` low, uniform or high"),
		&cli.Int64Flag{Name: "seed", Base: 10, Usage: "seed the generated traffic and the local search with `N`", Category: category},
		&cli.Float64Flag{Name: "demand-scale", Usage: "multiply every rate by `X`, to make it Gbps", DefaultText: "1", Category: category},
		text("demand-unit", "read demands that state no unit as `UNIT`: slots, or a rate such as Mbps; in a list without sizes, each row is one slot or one such as 100G"),
		text("modulation", "take widths from `TABLE`: hops (the default), reach, or a file in JSON, CSV or xlsx"),
		&cli.IntFlag{Name: "guard", Base: 10, Usage: "keep `N` free slots between neighbouring blocks", DefaultText: "the instance's", Category: category},
		text("guard-matrix", "read guard bands for pairs of connections from `FILE`"),
		&cli.IntFlag{Name: "slots", Base: 10, Usage: "each fibre has `N` slots; exit 3 if the plan needs more", DefaultText: "no limit", Category: category},
		text("blocking-order", "let `ORDER` decide whom min-blocking leaves out: traffic (the default), or priority and then traffic"),
		&cli.StringSliceFlag{Name: "reserve", Usage: "keep the slots of `RANGES`, such as 1-8,40 or 191.3-191.4THz or 1550-1555nm or C21-C24 or n=-280:m=8, free on all links", Category: category},
		text("reserved", "read reserved ranges, on all links or some, from `FILE`"),
		text("pinned", "keep the connections of an earlier plan in `FILE` where they are"),
		text("format", "read INPUT as `NAME`, whatever it looks like: "+strings.Join(formats.Names(), ", ")),
		&cli.BoolFlag{Name: "directed", Usage: "give each direction of a link its own spectrum", DisableDefaultText: true, Category: category},
		&cli.BoolFlag{Name: "undirected", Usage: "hold a connection's slots in both directions", DisableDefaultText: true, Category: category},
		&cli.StringSliceFlag{Name: "sheet", Usage: "choose a sheet by `PART=NAME`, for links, demands, pinned, reserved, guards or modulation", Category: category},
		&cli.StringSliceFlag{Name: "column", Usage: "say what a column or attribute means by `ROLE=NAME`, such as km=weight", Category: category},
		text("encoding", "read text files as `NAME`, such as windows-1250"),
		text("decimal", "read 1.234 and 1,234 in tables with a decimal `MARK`: point or comma"),
	}, ruleFlags()...)
}

func ruleFlags() (flags []cli.Flag) {
	const category = "Fibres, protection, routes and channels"
	for _, f := range rules.Flags {
		if f.Repeats {
			flags = append(flags, &cli.StringSliceFlag{Name: f.Name, Aliases: f.Aliases, Usage: f.Usage, Category: category})
		} else {
			flags = append(flags, &cli.StringFlag{Name: f.Name, Aliases: f.Aliases, Usage: f.Usage, Category: category})
		}
	}
	return flags
}

func rulesOf(c *cli.Context) (flags []string) {
	for _, f := range rules.Flags {
		if f.Repeats {
			for _, value := range c.StringSlice(f.Name) {
				flags = append(flags, rules.Text(f.Name, value))
			}
		} else if c.IsSet(f.Name) {
			flags = append(flags, rules.Text(f.Name, c.String(f.Name)))
		}
	}
	return flags
}

// commaList returns a flag's values, each of which may be a list with commas.
func commaList(c *cli.Context, name string) []string {
	if values := c.StringSlice(name); len(values) > 0 {
		return strings.Split(strings.Join(values, ","), ",")
	}
	return nil
}

func sourceOf(c *cli.Context) (formats.Source, error) {
	s := formats.Source{
		Input: c.Args().First(), Format: c.String("format"), Demands: c.String("demands"), DemandScale: c.Float64("demand-scale"),
		Pinned: c.String("pinned"), Modulation: c.String("modulation"), GuardMatrix: c.String("guard-matrix"),
		Reserve: commaList(c, "reserve"), Reserved: c.String("reserved"), Capacity: c.Int("slots"),
		Encoding: c.String("encoding"), Decimal: c.String("decimal"), Sheets: c.StringSlice("sheet"), Columns: c.StringSlice("column"),
		DemandUnit: c.String("demand-unit"), GridStart: c.Float64("grid-start"), Rules: rulesOf(c),
		BlockingOrder: rsa.BlockingOrder(c.String("blocking-order")),
	}
	if mix := c.String("traffic"); mix != "" {
		s.Traffic = rsa.Traffic{Mix: mix, Seed: c.Int64("seed")}
	}
	if c.IsSet("guard") {
		s.Guard = new(c.Int("guard"))
	}
	if c.Bool("directed") || c.Bool("undirected") {
		s.Directed = new(c.Bool("directed"))
	}
	switch {
	case c.Bool("directed") && c.Bool("undirected"):
		return s, usage("--directed cannot be combined with --undirected")
	case c.IsSet("slots") && s.Capacity == 0:
		return s, usage("--slots must be at least 1")
	case c.IsSet("demand-scale") && s.DemandScale == 0:
		return s, usage("--demand-scale must be above zero")
	}
	_, err := formats.GridOrigin(s.GridStart) // a Source takes 0 for the default
	return s, err
}

// loadInstance reads a source, and says what was done to it.
func loadInstance(source formats.Source, meter *display.Meter) (*rsa.Instance, error) {
	meter.Stage(loadingStage(source.Traffic.Mix))
	in, notes, err := formats.Load(source)
	for _, note := range notes {
		meter.Log(note)
	}
	return in, err
}

// warnOfPriorities says that blocking goes by traffic, if the connections that could be blocked differ in priority.
func warnOfPriorities(in *rsa.Instance, meter *display.Meter) {
	priorities := map[float64]bool{}
	for _, c := range in.Connections {
		if c.Pin == nil {
			priorities[c.Priority] = true
		}
	}
	if len(priorities) > 1 {
		meter.Log("warning: priorities do not count in min-blocking, which carries the most traffic and may block the most important connection; " +
			"--blocking-order priority carries higher priorities first")
	}
}
