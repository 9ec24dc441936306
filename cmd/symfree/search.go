package main

import (
	"cmp"
	"errors"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/textfile"
	"symfree/internal/formats"
	"symfree/internal/present/display"
	"symfree/internal/search"
	"symfree/rsa"
	"symfree/slurm"
)

const maxThreads = 4096

// problemFlags say what the problem is; a run folder keeps them.
func problemFlags() []cli.Flag {
	const category = "Search"
	return append(instanceFlags(),
		&cli.StringFlag{Name: "k", Value: strconv.Itoa(search.DefaultK), Usage: "give each connection `N` candidate paths; auto adds paths as needed", Category: category},
		&cli.StringFlag{Name: "c", Value: "all", Usage: "reroute and reorder the `N` most important connections; all plans by any means", Category: category},
		&cli.StringFlag{Name: "objective", Value: string(rsa.MinMax), Usage: "minimise `WHAT`: min-max, min-frag, or min-blocking for the traffic that does not fit --slots", Category: category},
		&cli.StringFlag{Name: "metric", Value: string(rsa.ByHops), Usage: "rank paths `BY` hops or km", Category: category},
		&cli.StringFlag{Name: "priority", Value: string(rsa.PriorityDefault), Usage: "rank connections `BY` default, gbps, distance or field", Category: category},
		&cli.BoolFlag{Name: "exhaustive", Usage: "prune nothing: run first fit on every combination", DisableDefaultText: true, Category: category})
}

func searchFlags(threadsUsage, threadsDefault string) []cli.Flag {
	const category = "Search"
	return append(problemFlags(), gridStartFlag(),
		&cli.StringFlag{Name: "time-limit", Usage: "stop after `TIME`, such as 30s or 2h; 0 for never", DefaultText: "10s for solve -c all, else never", Category: category},
		&cli.Int64Flag{Name: "budget", Base: 10, Usage: "stop after `N` turns of about a millisecond; repeatable on one thread", DefaultText: "none", Category: category},
		&cli.IntFlag{Name: "threads", Base: 10, Usage: threadsUsage, DefaultText: threadsDefault, Category: category},
		&cli.StringFlag{Name: "start", Usage: "go on from `PLAN`, in JSON or CSV", Category: category})
}

func threadsFlag() cli.Flag {
	return &cli.IntFlag{Name: "threads", Base: 10, Usage: "search on `N` threads", DefaultText: "all CPUs, or those that Slurm granted"}
}

func quietFlag() cli.Flag {
	return &cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "show no progress", DisableDefaultText: true}
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print JSON", DisableDefaultText: true}
}

func newMeter(c *cli.Context) *display.Meter { return display.NewMeter(os.Stderr, c.Bool("quiet")) }

func threadsOf(c *cli.Context) (int, error) {
	if !c.IsSet("threads") {
		return cmp.Or(slurm.CPUs(), runtime.GOMAXPROCS(0)), nil
	}
	if n := c.Int("threads"); n >= 1 && n <= maxThreads {
		return n, nil
	}
	return 0, usage("--threads must be from 1 to %d", maxThreads)
}

// durationOf reads a flag such as 30s; a bare number is seconds.
func durationOf(c *cli.Context, name string) (time.Duration, error) {
	if !c.IsSet(name) {
		return 0, nil
	}
	d, err := time.ParseDuration(c.String(name))
	if _, notBare := strconv.ParseFloat(c.String(name), 64); notBare == nil {
		d, err = time.ParseDuration(c.String(name) + "s")
	}
	if err != nil || d < 0 {
		return 0, usage("--%s: %q is not a time such as 30s, 5m or 2h", name, c.String(name))
	}
	return d, nil
}

func limitsOf(c *cli.Context) (limits rsa.Limits, err error) {
	limits.Turns = c.Int64("budget")
	if c.IsSet("budget") && limits.Turns < 1 {
		return limits, usage("--budget must be at least 1")
	}
	limits.Time, err = durationOf(c, "time-limit")
	return limits, err
}

func paramsOf(c *cli.Context) (p rsa.Params, err error) {
	p = rsa.Params{K: search.DefaultK, AutoK: c.String("k") == "auto", C: rsa.All, Objective: rsa.Objective(c.String("objective")),
		Metric: rsa.Metric(c.String("metric")), Priority: rsa.Priority(c.String("priority")), Exhaustive: c.Bool("exhaustive"), Seed: c.Int64("seed")}
	if !p.AutoK {
		if p.K, err = strconv.Atoi(c.String("k")); err != nil {
			return p, usage("-k: %q is neither a number nor auto", c.String("k"))
		}
	}
	if c.String("c") != "all" {
		// A number too large to hold is more than there are connections.
		if p.C, err = strconv.Atoi(c.String("c")); p.C < 0 || errors.Is(err, strconv.ErrSyntax) {
			return p, usage("-c: %q is neither a number from 0 up nor all", c.String("c"))
		}
	}
	return p, p.Validate()
}

func loadingStage(mix string) string {
	if mix != "" {
		return "reading the input and generating traffic"
	}
	return "reading the input"
}

func loadProblem(c *cli.Context, meter *display.Meter) (*rsa.Problem, error) {
	params, err := paramsOf(c)
	if err != nil {
		return nil, err
	}
	source, err := sourceOf(c)
	if err != nil {
		return nil, err
	}
	source.ForProblem = true
	defer meter.Clear()
	in, err := loadInstance(source, meter)
	if err != nil {
		return nil, err
	}
	if len(in.Connections) == 0 {
		return nil, &rsa.InputError{File: c.Args().First(), Cause: "it has no connections; give --demands FILE, or --traffic low|uniform|high"}
	}
	if params.Objective == rsa.MinBlocking && in.BlockingOrder == "" {
		warnOfPriorities(in, meter)
	}
	meter.Aim(params.Objective)
	meter.Stage("finding paths")
	p, err := rsa.NewProblem(in, params)
	return p, textfile.Blame(c.Args().First(), err)
}

// startOf returns the plan that --start names, or nil. It is for a problem, or if that is nil for the run folder's.
func startOf(c *cli.Context, p *rsa.Problem) (*rsa.Result, error) {
	if c.String("start") == "" {
		return nil, nil
	}
	origin, _ := formats.GridOrigin(c.Float64("grid-start")) // checked
	return formats.ReadStart(c.String("start"), origin, func() (*rsa.Instance, error) {
		if p != nil {
			return p.Instance, nil
		}
		dir := rundir.Dir(c.String("run-dir"))
		run, err := dir.ReadRun()
		if err != nil || run.Search == nil {
			return nil, usage("%s holds no search to resume; name an INPUT", dir)
		}
		return dir.ReadInstance(run)
	})
}

// blameStart names the file of a starting plan that does not suit.
func blameStart(c *cli.Context, err error) error {
	if fault, ok := errors.AsType[*rsa.InputError](err); ok && fault.Place == search.StartPlace {
		return textfile.Blame(c.String("start"), err)
	}
	return err
}
