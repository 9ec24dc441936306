package report

import (
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"symfree/internal/formats"
	"symfree/internal/testkit"
)

func TestRisksAreListedAndLit(t *testing.T) {
	sheets := filepath.Join("..", "..", "..", "examples", "planning")
	in, _, err := formats.Load(formats.Source{Input: filepath.Join(sheets, "links.csv"), Rules: []string{"--risk=<img>=Wien-Brno"},
		Demands: testkit.File(t, "demands", "id,source,target,gbps,protection,path\nbank,Bern,Basel,100,link\nlab,Bern,Zürich,100,,Bern > Basel > Zürich\nfar,Bern,Milano,100,,Bern > Milano")})
	testkit.Check(t, err)
	_, path := solved(t, in)
	ctx := browse(t, path)
	const want = "Olten duct|Bern – Basel, Basel – Zürich|1|1;<img>|Wien – Brno (one link only)|0|0"
	if got := evaluate[string](ctx, `[...document.querySelectorAll("#risks tr")].map(r => [...r.cells].map(c => c.textContent).join("|")).join(";")`); got != want {
		t.Errorf("the risks are %s, want %s", got, want)
	}
	at := evaluate[[2]float64](ctx, `(b => [b.x + 9, b.y + 9])(document.querySelector("#risks tr").getBoundingClientRect())`)
	testkit.Check(t, chromedp.Do(ctx, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at[0], at[1])))
	keepPicture(ctx, t)
	if got := evaluate[string](ctx, `[...document.querySelectorAll("#network .at-risk")].map(l => l.textContent.replace(/: \d+ slots/, "")).join("|")`); got != "Bern – Basel; risks: Olten duct|Basel – Zürich; risks: Olten duct" {
		t.Errorf("lit: %s", got)
	}
}
