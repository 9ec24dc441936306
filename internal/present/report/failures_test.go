package report

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"symfree/internal/cluster/rundir"
	"symfree/internal/failures"
	"symfree/internal/study"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func pointAtElement(ctx context.Context, t *testing.T, expression string) {
	t.Helper()
	at := evaluate[[2]float64](ctx, `(b => [b.x + b.width / 2, b.y + b.height / 2])(`+expression+`.getBoundingClientRect())`)
	testkit.Check(t, chromedp.Do(ctx, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at[0], at[1])))
}

func TestPointingAtAFailureLightsWhatItHits(t *testing.T) {
	const name = `</script><img src=x onerror="window.ran=1">`
	in := testkit.Instance("nsfnet", "uniform", 1)
	for n := range in.Connections {
		in.Connections[n].ID += name
		if n%5 == 0 {
			in.Connections[n].Protection = rsa.ByLink
		}
	}
	plan, _ := solved(t, in)
	in.Capacity = plan.HighestSlot
	sweep, dir := study.Failures{Sweep: testkit.Must(failures.New(in, plan, failures.Options{Of: failures.Links, Budget: 3}))}, rundir.Dir(t.TempDir())
	testkit.Check(t, study.Run(t.Context(), sweep, dir, 2, func(rsa.Progress) {}))
	worst := slices.MinFunc(testkit.Must(study.OpenJournal(dir, testkit.Must(dir.ReadRun()))).Rows(), study.Worse)
	hit, lit := 0, map[int32]bool{}
	for _, a := range plan.Assignments {
		if links := oracle.Links(in, a.Path); slices.Contains(links, int32(worst.Cell)) {
			hit++
			for _, l := range links {
				lit[l] = true
			}
		}
	}

	ctx := browse(t, string(dir))
	const state = `[document.getElementById("pointed-id").textContent, ...["#rows tr", "#hit tr", "#hit .lost", "#paths .down"].map(s => document.querySelectorAll(s).length),
		new Set([...document.querySelectorAll("#paths line")].map(l => [l.x1, l.y1, l.x2, l.y2].map(v => v.baseVal.value).join())).size,
		document.querySelector("#hit td").textContent.endsWith(">") && window.ran === undefined && document.body.scrollWidth <= innerWidth].join()`
	want := fmt.Sprintf("%s,%d,%d,%d,1,%d,true", sweep.Failure(worst.Cell).Name, len(in.Links), hit, len(study.Losses(worst)), len(lit))
	pointAtElement(ctx, t, `document.querySelector("#rows tr")`)
	keepPicture(ctx, t)
	if got := evaluate[string](ctx, state); got != want || worst.Value == 0 {
		t.Errorf("the first row shows %s, want %s", got, want)
	}
	pointAtElement(ctx, t, `document.querySelector("#rows tr:nth-child(9)")`)
	link := fmt.Sprintf(`document.getElementById("links").children[%d]`, worst.Cell)
	evaluate[bool](ctx, link+`.dispatchEvent(new Event("pointerover", {bubbles: true}))`) // another link may cross its middle
	if got, colour := evaluate[string](ctx, state), evaluate[string](ctx, link+`.getAttribute("stroke")`); got != want || colour != "hsl(0 90% 32%)" {
		t.Errorf("its link, in %s, shows %s, want %s", colour, got, want)
	}
}
