package report

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/formats"
	"symfree/internal/study"
	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/worker"
)

var screenshots = flag.String("screenshots", "", "keep a picture of each page in this folder")

// browse opens the report of a path in headless Chromium. The test fails if the page
// throws an error or asks for anything outside itself.
func browse(t *testing.T, path string) context.Context {
	t.Helper()
	page := filepath.Join(t.TempDir(), "page.html")
	testkit.Check(t, safefile.Render(page, testkit.Must(Open(path))))
	return visit(t, page)
}

// visit is browse for any file, with additions to the browser's environment.
func visit(t *testing.T, page string, env ...string) context.Context {
	t.Helper()
	browser := ""
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && browser == "" {
			browser = found
		}
	}
	if browser == "" && os.Getenv("CI") == "" {
		t.Skip("Chromium is not on the PATH, and CHROMIUM does not name it")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.Env(env...), chromedp.WindowSize(1400, 1100),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.WSURLReadTimeout(time.Minute))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	var mu sync.Mutex
	var faults []string
	testkit.Check(t, chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, e.ExceptionDetails.Text)
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; !strings.HasPrefix(url, "data:") && url != "file://"+page {
				faults = append(faults, url)
			}
		}
	}))
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if len(faults) > 0 {
			t.Errorf("errors or requests: %q", faults)
		}
	})
	testkit.Check(t, chromedp.Do(ctx, chromedp.Navigate("file://"+page)))
	return ctx
}

func evaluate[T any](ctx context.Context, expression string) T {
	return testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[T](expression)))
}

func keepPicture(ctx context.Context, t *testing.T) {
	if *screenshots != "" {
		testkit.Check(t, os.WriteFile(filepath.Join(*screenshots, t.Name()+".png"), testkit.Must(chromedp.Run(ctx, chromedp.CaptureScreenshot())), 0o600))
	}
}

func solved(t *testing.T, in *rsa.Instance) (*rsa.Result, string) {
	t.Helper()
	return solvedFor(t, in, rsa.MinMax)
}

func solvedFor(t *testing.T, in *rsa.Instance, objective rsa.Objective) (*rsa.Result, string) {
	t.Helper()
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All, Objective: objective}))
	r := testkit.Must(worker.Solve(context.Background(), p, worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 300}}))
	path := filepath.Join(t.TempDir(), "result.json")
	testkit.Check(t, safefile.Render(path, r.WriteJSON))
	return r, path
}

// pointAt moves the mouse to the middle of an assignment's block on its first link.
func pointAt(ctx context.Context, t *testing.T, r *rsa.Result, a rsa.Assignment) {
	t.Helper()
	row := slices.IndexFunc(r.Network.Links, func(l rsa.Link) bool {
		return l.Source == a.Path[0] && l.Target == a.Path[1] || l.Source == a.Path[1] && l.Target == a.Path[0]
	})
	pointAtRow(ctx, t, r, row, len(r.Network.Links), a.FirstSlot, a.Slots)
}

func pointAtRow(ctx context.Context, t *testing.T, r *rsa.Result, row, rows, first, slots int) {
	t.Helper()
	box := evaluate[[4]float64](ctx, `(b => [b.x, b.y, b.width, b.height])(document.getElementById("spectrum").getBoundingClientRect())`)
	x := box[0] + box[2]*(float64(first-1)+float64(slots)/2)/float64(r.HighestSlot)
	y := box[1] + box[3]*(float64(row)+0.5)/float64(rows)
	testkit.Check(t, chromedp.Do(ctx, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y)))
}

func TestPointingAtABlockLightsItsPath(t *testing.T) {
	r, path := solved(t, testkit.Instance("geant2", "uniform", 1))
	ctx := browse(t, path)
	a := slices.MaxFunc(r.Assignments, func(a, b rsa.Assignment) int { return a.Slots - b.Slots })
	pointAt(ctx, t, r, a)
	keepPicture(ctx, t)
	if got := evaluate[string](ctx, `document.getElementById("tip").innerText`); got != a.ID {
		t.Errorf("the block of %q is named %q", a.ID, got)
	}
	lit := evaluate[[]string](ctx, `[...document.querySelectorAll("#network line.lit")].map(l => l.textContent.split(":")[0])`)
	for hop := range a.Path[1:] {
		if len(lit) != len(a.Path)-1 || !slices.Contains(lit, a.Path[hop]+" – "+a.Path[hop+1]) && !slices.Contains(lit, a.Path[hop+1]+" – "+a.Path[hop]) {
			t.Fatalf("%q are lit for the path %q", lit, a.Path)
		}
	}
	if got := evaluate[string](ctx, `[document.querySelectorAll("#rows tr").length, document.getElementById("history").naturalWidth > 0,
		document.querySelector("#link-names li").offsetHeight >= 12, document.body.scrollWidth <= innerWidth].join()`); got != "561,true,true,true" {
		t.Errorf("rows, history drawn, links legible, page fits: %s", got)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `</script></title>"'><img src=x onerror="window.ran=1">{{.}}`
	in := &rsa.Instance{Format: 1, Name: name, Nodes: []string{name, "b"}, Links: []rsa.Link{{Source: name, Target: "b"}}, Capacity: 6,
		Connections: []rsa.Connection{{ID: name, Source: name, Target: "b", Slots: 5}}, Reserved: []rsa.Reservation{{First: 1, Last: 2}}}
	r, path := solved(t, in)
	ctx := browse(t, path)
	pointAt(ctx, t, r, r.Assignments[0])
	keepPicture(ctx, t)
	for _, selector := range []string{"h1", "#tip", "#pointed-id", "#rows td", "#network text"} {
		if got := evaluate[string](ctx, fmt.Sprintf("document.querySelector(%q).textContent", selector)); got != name {
			t.Errorf("%s holds %q", selector, got)
		}
	}
	if !evaluate[bool](ctx, `window.ran === undefined && document.images.length === 1`) {
		t.Error("a name was taken for markup")
	}
}

func TestAStudysPage(t *testing.T) {
	g, _, err := study.Load(testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: [low, high]\nseeds: 1..4\nk: 2..4\nc: 1..5\n"))
	testkit.Check(t, err)
	dir := t.TempDir()
	testkit.Check(t, study.Run(context.Background(), g, rundir.Dir(dir), 2, func(rsa.Progress) {}))
	ctx := browse(t, dir)
	keepPicture(ctx, t)
	if got := evaluate[string](ctx, `[[...document.images].filter(i => i.naturalWidth > 0).length, document.querySelectorAll("#rows tr").length].join()`); got != "5,30" {
		t.Errorf("figures drawn and summary rows: %s", got)
	}
}

func TestResultsOfOtherPrograms(t *testing.T) {
	const bare = `{"format": 1, "objective": "min-max", "assignments": [{"id": "x", "path": ["a", "b"], "first_slot": 1, "slots": 6}]}`
	var page strings.Builder
	testkit.Check(t, testkit.Must(Open(testkit.File(t, "r.json", bare)))(&page))
	if !strings.Contains(page.String(), "a – b: 6 slots") {
		t.Error("the link was not taken from the path")
	}
	if _, err := Open(testkit.File(t, "r.json", strings.Replace(bare, `"a", "b"`, "", 1))); err == nil || !strings.Contains(err.Error(), `r.json: assignment "x"`) {
		t.Error(err)
	}
}

func TestBackupsFibresAndBlockedConnections(t *testing.T) {
	const name = `<img src=x onerror="window.ran=1">`
	in, _, err := formats.Load(formats.Source{Input: "nsfnet", Traffic: rsa.Traffic{Mix: "low", Seed: 1}, Capacity: 40,
		Reserve: []string{"1-2"}, Rules: []string{"--protect=link", "--fibres=2"}})
	testkit.Check(t, err)
	in.Connections = append(in.Connections, rsa.Connection{ID: name, Source: in.Nodes[0], Target: in.Nodes[1], Slots: 41})
	r, path := solvedFor(t, in, rsa.MinBlocking)
	ctx := browse(t, path)
	a := slices.MaxFunc(r.Assignments, func(a, b rsa.Assignment) int { return a.Slots*len(a.Path) - b.Slots*len(b.Path) })
	rowOf := func(path []string, fibres []int, hop int) string {
		ends := []string{path[hop], path[hop+1]}
		l := in.Links[slices.IndexFunc(in.Links, func(l rsa.Link) bool { return slices.Contains(ends, l.Source) && slices.Contains(ends, l.Target) })]
		return fmt.Sprintf("%s – %s · %d/2", l.Source, l.Target, fibres[hop])
	}
	names := func(class string) []string {
		return evaluate[[]string](ctx, fmt.Sprintf(`[...document.querySelectorAll("#link-names li%s span")].map(s => s.textContent)`, class))
	}
	rows := names("")
	pointAtRow(ctx, t, r, slices.Index(rows, rowOf(a.Backup.Path, a.Backup.Fibres, 0)), len(rows), a.Backup.FirstSlot, a.Backup.Slots)
	keepPicture(ctx, t)
	for i, leg := range formats.Legs(a) {
		lit := names([]string{".lit", ".lit-backup"}[i])
		for hop := range leg.Fibres {
			if len(lit) != len(leg.Fibres) || !slices.Contains(lit, rowOf(leg.Path, leg.Fibres, hop)) {
				t.Fatalf("%q are lit for %+v", lit, leg)
			}
		}
	}
	want := fmt.Sprintf("%s,%d,%d,%d,%s,true", a.ID, len(a.Backup.Fibres), 2*len(r.Assignments), len(r.Blocked), name)
	if got := evaluate[string](ctx, `[document.getElementById("tip").innerText, ...["#network .lit-backup", "#rows tr", "#blocked tr"].map(s => document.querySelectorAll(s).length),
		document.querySelector("#blocked tr:last-child td").textContent, window.ran === undefined && document.body.scrollWidth <= innerWidth].join()`); got != want {
		t.Errorf("the tip, links of the backup, rows, blocked rows, the last of them, and a sound page: %s, want %s", got, want)
	}
}
