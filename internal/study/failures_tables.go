package study

// What a sweep of failures writes, and says of itself.

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/files/csvout"
	"symfree/internal/files/jsonfile"
	"symfree/internal/files/safefile"
	"symfree/internal/phrase/words"
	"symfree/internal/present/display"
	"symfree/rsa"
)

func (f Failures) write(dir rundir.Dir, rows []wire.Row) error {
	err := cmp.Or(safefile.Render(dir.Path(failuresTable), func(w io.Writer) error { return f.writeFailures(w, rows) }),
		safefile.Render(dir.Path(lostTable), func(w io.Writer) error { return f.writeLost(w, rows) }))
	if err != nil || !f.Plans {
		return err
	}
	if err := os.MkdirAll(dir.Path(plansDir), 0o777); err != nil {
		return err
	}
	for _, row := range rows {
		if err := f.writePlan(filepath.Join(dir.Path(plansDir), fmt.Sprint(row.Cell+1, ".json")), row); err != nil {
			return err
		}
	}
	return nil
}

func (f Failures) writeFailures(w io.Writer, rows []wire.Row) error {
	return csvout.Write(w, []string{"failure", "hit", "switched", "restored", "lost", "lower_bound", "status"}, len(rows), func(i int) []string {
		r := rows[i]
		return []string{csvout.Text(f.Failure(r.Cell).Name), strconv.Itoa(r.Hit), strconv.Itoa(r.Switched), strconv.Itoa(Restored(r)),
			strconv.Itoa(r.Value), strconv.Itoa(r.LowerBound), string(r.Status)}
	})
}

func (f Failures) writeLost(w io.Writer, rows []wire.Row) error {
	return csvout.Stream(w, []string{"row", "failure", "id", "traffic", "reason"}, func(yield func([]string) bool) {
		for _, r := range rows {
			number, name := strconv.Itoa(r.Cell+1), csvout.Text(f.Failure(r.Cell).Name)
			for _, loss := range Losses(r) {
				traffic, _, _ := f.Connection(loss.Connection)
				if !yield([]string{number, name, csvout.Text(f.Instance.Connections[loss.Connection].ID), strconv.Itoa(traffic), string(loss.Reason)}) {
					return
				}
			}
		}
	})
}

// A restoration is a file of the folder of plans.
type restoration struct {
	Format      int              `json:"format"`
	Failure     string           `json:"failure"`
	Assignments []rsa.Assignment `json:"assignments"`
	Blocked     []rsa.Blocked    `json:"blocked"`
}

func (f Failures) writePlan(path string, r wire.Row) error {
	plan := restoration{Format: format, Failure: f.Failure(r.Cell).Name, Assignments: r.Restored}
	for _, loss := range Losses(r) {
		plan.Blocked = append(plan.Blocked, rsa.Blocked{ID: f.Instance.Connections[loss.Connection].ID, Reason: loss.Reason})
	}
	var data bytes.Buffer
	if err := jsonfile.Write(&data, &plan); err != nil {
		return err
	}
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data.Bytes()) { // from an earlier start
		return nil
	}
	return safefile.Write(path, data.Bytes(), safefile.Shared)
}

// Unit names what the sweep's traffic is counted in.
func (f Failures) Unit() string {
	if f.Instance.BlockingOrder == rsa.BlockByPriority {
		return "units of traffic, weighted by priority"
	}
	return display.TrafficUnit(&rsa.Result{BlockedConnections: f.Instance.Connections})
}

// Facts is that of [Study].
func (f Failures) Facts(rows []wire.Row) []display.Fact {
	if len(rows) == 0 {
		return nil
	}
	number := func(n int) string { return words.Number(strconv.Itoa(n)) }
	what, scope := "each "+f.Of.Noun(), "on any route that is left"
	if f.Pairs {
		what = "each pair of " + string(f.Of)
	}
	if f.K > 0 {
		scope = "on each connection's " + words.Count(f.K, "shortest path") + " of those left, not on any route"
	}
	losing, proved, gap, byReason := 0, 0, 0, map[rsa.Reason]int{}
	for _, r := range rows {
		losing, gap = losing+min(r.Value, 1), max(gap, r.Value-r.LowerBound)
		if r.Status == rsa.Optimal {
			proved++
		}
		for reason, connections := range r.Lost {
			byReason[reason] += len(connections)
		}
	}
	worst, proof := slices.MinFunc(rows, Worse), fmt.Sprintf("%s of %s restorations are optimal %s", number(proved), number(len(rows)), scope)
	if gap > 0 {
		proof += fmt.Sprintf("; the others lose at most %s more than their bounds", number(gap))
	}
	facts := []display.Fact{
		{Name: "plan", Text: fmt.Sprintf("%s, %s %s, in %s", words.Count(len(f.Instance.Connections), "connection"), number(f.Offered()), f.Unit(), words.Count(f.Instance.Capacity, "slot"))},
		{Name: "failures", Text: fmt.Sprintf("%s: traffic is lost in %s of %s", what, number(losing), number(len(rows)))}}
	if losing > 0 {
		var reasons []string
		for _, reason := range display.Reasons {
			if n := byReason[reason]; n > 0 {
				reasons = append(reasons, number(n)+" "+ExplainLoss(reason))
			}
		}
		facts = append(facts, display.Fact{Name: "worst", Text: fmt.Sprintf("%s hits %s and loses %s, which is %.3g%% of all traffic",
			f.Failure(worst.Cell).Name, number(worst.Hit), number(worst.Value), 100*float64(worst.Value)/float64(f.Offered()))},
			display.Fact{Name: "lost", Text: "connections, over all failures: " + strings.Join(reasons, ", ")})
	}
	return append(facts, display.Fact{Name: "proved", Text: proof})
}

// ExplainLoss says in a few words why a connection is not restored.
func ExplainLoss(reason rsa.Reason) string {
	return cmp.Or(map[rsa.Reason]string{
		rsa.NoPath: "with no route left", rsa.OutOfReach: "with none within reach", rsa.NoSpectrum: "with no room",
		rsa.NotDisjoint: "with no route apart from the group", rsa.FewPaths: "with too few paths to keep from the group",
		rsa.GaveUp: "after the search for a route gave up",
	}[reason], string(reason))
}
