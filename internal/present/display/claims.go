package display

// Each claim about other plans than the one delivered says for which plans it holds.

import (
	"fmt"

	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// scope names the plans that a result's bound holds for.
func scope(r *rsa.Result) string {
	if r.KAuto {
		return "on any route that the instance allows"
	}
	return "on " + words.Count(r.K, "path") + " for each connection"
}

// boundScope is the scope of the lower bound, as a clause. A bound of 0 needs none.
func boundScope(r *rsa.Result) string {
	if r.LowerBound <= 0 {
		return ""
	}
	return ", " + scope(r)
}

func status(r *rsa.Result) string {
	gap := ""
	if r.Objective == rsa.MinBlocking {
		gap = fmt.Sprintf("; it carries %.1f%% less than the bound allows", 100*float64(r.Value-r.LowerBound)/max(offered(r)-float64(r.LowerBound), 1))
	} else if r.LowerBound > 0 {
		gap = fmt.Sprintf("; %.1f%% above the bound", 100*float64(r.Value-r.LowerBound)/float64(r.LowerBound))
	}
	switch r.Status {
	case rsa.Optimal:
		return "optimal: the plan meets the lower bound" + boundScope(r)
	case rsa.Complete:
		return "complete: " + completeness(r) + gap
	default:
		if gap != "" {
			gap += " " + scope(r)
		}
		return string(r.Status) + ": the best plan so far" + gap
	}
}

// completeness says what covering the space has shown.
func completeness(r *rsa.Result) string {
	paths := scope(r)
	if r.KAuto {
		paths = "on the paths that were tried"
	}
	switch {
	case !r.CAll && r.C == 0:
		return "plain first fit, on each connection's first path"
	case !r.CAll:
		return fmt.Sprintf("no routing and order of the first %s does better, %s", words.Count(r.C, "connection"), paths)
	case r.Objective == rsa.MinMax || r.Fit == nil:
		return "no routing and order does better under first fit, " + paths
	case r.Fit.Fits:
		return fmt.Sprintf("among first-fit plans that fit in %s, none does better, %s", words.Count(r.Fit.Capacity, "slot"), paths)
	}
	return fmt.Sprintf("among first-fit plans of at most %d slots, none does better, %s", r.HighestSlot, paths)
}

// Fit says how a result with a capacity stands to it, and what to do if it does not fit.
func Fit(r *rsa.Result) string {
	f := r.Fit
	if f.Fits {
		return "the plan fits in " + words.Count(f.Capacity, "slot")
	}
	bound := fmt.Sprintf("the bound of %d does not rule out one that fits", f.Needed)
	if f.Impossible {
		bound = fmt.Sprintf("the bound proves that none can %s, as every such plan needs at least %d", scope(r), f.Needed)
	}
	return fmt.Sprintf("%s; %s%s; --objective min-blocking carries the most that fits", misfit(r.HighestSlot, f.Capacity), bound, mergedLinks(r))
}

func misfit(highest, capacity int) string {
	return fmt.Sprintf("the plan needs %d slots and does not fit in %d", highest, capacity)
}

// MorePaths advises the reader of a result whose k paths hold it back.
func MorePaths(r *rsa.Result) Fact {
	flags := "-k auto"
	if !r.CAll {
		flags += " -c all"
	}
	return Fact{"more paths", "could lower the highest slot; try " + flags}
}
