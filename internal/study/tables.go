package study

import (
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"symfree/internal/cluster/wire"
	"symfree/internal/files/csvout"
	"symfree/rsa"
)

func relativeToSPLB(r wire.Row) float64 { return float64(r.Value-r.SPLB) / float64(max(r.SPLB, 1)) }

func (g *Grid) writeResults(w io.Writer, rows []wire.Row) error {
	header := []string{"network", "traffic", "seed", "k", "c", "objective", "value", "splb", "h", "status", "seconds", "guard", "lower_bound", "high_priority_share"}
	axes, _ := g.planning(g.cell(0)).cells()
	header = append(header, axes...)
	if g.blocks() {
		header = append(append(header, "carried_share"), reasonColumns("")...)
	}
	return csvout.Write(w, header, len(rows), func(i int) []string {
		r, c, h := rows[i], g.cell(rows[i].Cell), ""
		if c.objective == rsa.MinMax {
			h = csvout.Float(relativeToSPLB(r), 6)
		}
		row := []string{csvout.Text(g.Networks[c.network].Name), c.traffic, strconv.FormatInt(c.seed, 10), label(c.k, "auto"), label(c.c, "all"),
			string(c.objective), strconv.Itoa(r.Value), strconv.Itoa(r.SPLB), h, string(r.Status), csvout.Float(r.Seconds, 6),
			strconv.FormatInt(c.guard, 10), strconv.Itoa(r.LowerBound), csvout.Float(r.Share, 6)}
		_, values := g.planning(c).cells()
		carried := math.NaN()
		if c.objective == rsa.MinBlocking {
			carried = carriedShare(r)
		}
		return slices.Concat(row, values, decimals(carried), decimals(blockedCounts(c.objective, r)...))[:len(header)]
	})
}

// decimals writes numbers for a table, with an empty cell for NaN.
func decimals(numbers ...float64) []string {
	cells := make([]string, len(numbers))
	for i, f := range numbers {
		if !math.IsNaN(f) {
			cells[i] = csvout.Float(f, 6)
		}
	}
	return cells
}

// An Estimate is a mean and the half-width of its 95% confidence interval, by
// Student's t. With one sample the half-width is NaN.
type Estimate struct{ Mean, Margin float64 }

func estimate(samples []float64) Estimate {
	mean, deviation := stat.MeanStdDev(samples, nil)
	n := float64(len(samples))
	if n < 2 {
		return Estimate{mean, math.NaN()}
	}
	return Estimate{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)}
}

// A Panel is the cells that one figure can compare.
type Panel struct {
	Network, Traffic string
	Objective        rsa.Objective
	Guard            int64
	Planning
}

// A Group sums up the seeds of one cell.
type Group struct {
	Panel
	K, C                   string
	Runs, Optimal, Stopped int
	Value, H, Share        Estimate // H only for min-max
	Seconds                float64  // the mean
	// Only for min-blocking: the share of the traffic, and the mean number of connections by [display.Reasons].
	Carried Estimate
	Blocked []float64
}

// A Summary is a study's groups, in the order of the config.
type Summary []Group

// Summary sums up some rows, which are in the order of their cells.
func (g *Grid) Summary(rows []wire.Row) Summary {
	var order []cell
	members := map[cell][]wire.Row{}
	for _, row := range rows {
		c := g.cell(row.Cell)
		c.seed = 0
		if members[c] == nil {
			order = append(order, c)
		}
		members[c] = append(members[c], row)
	}
	summary := make(Summary, len(order))
	for i, c := range order {
		over := func(measure func(wire.Row) float64) Estimate {
			samples := make([]float64, len(members[c]))
			for n, row := range members[c] {
				samples[n] = measure(row)
			}
			return estimate(samples)
		}
		group := Group{Panel: g.panel(c),
			K: label(c.k, "auto"), C: label(c.c, "all"), Runs: len(members[c]), H: over(relativeToSPLB),
			Value:   over(func(r wire.Row) float64 { return float64(r.Value) }),
			Share:   over(func(r wire.Row) float64 { return r.Share }),
			Carried: over(carriedShare), Blocked: blockedCounts(c.objective, members[c]...),
			Seconds: over(func(r wire.Row) float64 { return r.Seconds }).Mean}
		for _, row := range members[c] {
			switch row.Status {
			case rsa.Optimal:
				group.Optimal++
			case rsa.Stopped:
				group.Stopped++
			case rsa.Complete:
			}
		}
		if c.objective != rsa.MinMax {
			group.H = Estimate{math.NaN(), math.NaN()}
		}
		if c.objective != rsa.MinBlocking {
			group.Carried = Estimate{math.NaN(), math.NaN()}
		}
		summary[i] = group
	}
	return summary
}

func (s Summary) write(w io.Writer) error {
	header := []string{"network", "traffic", "objective", "guard", "k", "c", "runs", "optimal", "stopped", "value_mean", "value_ci95",
		"h_mean", "h_ci95", "high_priority_share_mean", "high_priority_share_ci95", "seconds_mean"}
	if len(s) > 0 {
		axes, _ := s[0].cells()
		header = append(header, axes...)
	}
	if slices.ContainsFunc(s, func(g Group) bool { return g.Objective == rsa.MinBlocking }) {
		header = append(append(header, "carried_share_mean", "carried_share_ci95"), reasonColumns("_mean")...)
	}
	return csvout.Write(w, header, len(s), func(i int) []string {
		g := s[i]
		row := []string{csvout.Text(g.Network), g.Traffic, string(g.Objective), strconv.FormatInt(g.Guard, 10), g.K, g.C,
			strconv.Itoa(g.Runs), strconv.Itoa(g.Optimal), strconv.Itoa(g.Stopped)}
		_, values := g.cells()
		return slices.Concat(row, decimals(g.Value.Mean, g.Value.Margin, g.H.Mean, g.H.Margin, g.Share.Mean, g.Share.Margin, g.Seconds),
			values, decimals(g.Carried.Mean, g.Carried.Margin), decimals(g.Blocked...))[:len(header)]
	})
}
