package report

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/present/chart"
	"symfree/internal/study"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// withoutLiberation makes the browser draw all text in one wide family, whatever is installed.
const withoutLiberation = `<fontconfig><dir>/usr/share/fonts</dir><cachedir>%s</cachedir>
<selectfont><rejectfont><glob>*Liberation*</glob></rejectfont></selectfont>
<match target="pattern"><edit name="family" mode="assign_replace" binding="strong"><string>%s</string></edit></match></fontconfig>`

// misplaced lists the texts of an SVG that cross its edge or each other. The middle
// half of a text's height stands for its letters.
const misplaced = `(() => {
	const page = document.documentElement.getBoundingClientRect(), texts = [...document.querySelectorAll("text")];
	const boxes = texts.map(t => (b => b.height > 2 * b.width && t.textContent.length > 2
		? [b.left + b.width / 4, b.top, b.right - b.width / 4, b.bottom]
		: [b.left, b.top + b.height / 4, b.right, b.bottom - b.height / 4])(t.getBoundingClientRect()));
	return texts.length < 5 ? ["no text"] : texts.filter((_, i) => (([l, t, r, b]) => l < page.left || t < page.top || r > page.right || b > page.bottom ||
		boxes.some((o, j) => j != i && l < o[2] && o[0] < r && t < o[3] && o[1] < b))(boxes[i])).map(t => t.textContent);
})()`

func TestFiguresHoldInAnyFont(t *testing.T) {
	g, _, err := study.Load(testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: [low, high]\nk: [2, 3, auto]\nc: [1..3, all]\nguards: 1\nbudget: 2\nobjectives: [min-max, min-frag]\n"))
	testkit.Check(t, err)
	dir := t.TempDir()
	testkit.Check(t, study.Run(context.Background(), g, rundir.Dir(dir), 2, func(rsa.Progress) {}))
	crowded := &chart.Chart{Title: strings.Repeat("a <text long name ", 9), XLabel: "paths, k", YLabel: "h (%)"}
	for c := range 24 {
		crowded.Series = append(crowded.Series, chart.Series{Name: fmt.Sprint("c = ", c), Points: []chart.Point{{X: 1, Y: float64(c)}, {X: 2}}})
	}
	testkit.Check(t, safefile.Render(filepath.Join(dir, "figures", "crowded.svg"), func(w io.Writer) error { return crowded.Write(w, "svg") }))
	figures := testkit.Must(filepath.Glob(filepath.Join(dir, "figures", "*.svg")))
	for _, family := range []string{"DejaVu Sans", "monospace"} {
		// Each figure is copied to one page, as visit lets the browser ask for no other.
		page := filepath.Join(t.TempDir(), "figure.svg")
		testkit.Check(t, os.WriteFile(page, testkit.Must(os.ReadFile(figures[0])), 0o600))
		ctx := visit(t, page, "FONTCONFIG_FILE="+testkit.File(t, "fonts.conf", fmt.Sprintf(withoutLiberation, t.TempDir(), family)))
		for _, figure := range figures {
			testkit.Check(t, os.WriteFile(page, testkit.Must(os.ReadFile(figure)), 0o600))
			testkit.Check(t, chromedp.Do(ctx, chromedp.Navigate("file://"+page)))
			if texts := evaluate[[]string](ctx, misplaced); len(texts) > 0 {
				t.Errorf("%s in %s: %q", filepath.Base(figure), family, texts)
			}
		}
	}
}
