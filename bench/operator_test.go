package bench

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"symfree/internal/files/safefile"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// An operatorRun is an instance with some flags, for this build and for the second release.
type operatorRun struct {
	b            *testing.B
	args         []string
	now, release string
}

func newOperatorRun(b *testing.B, in *rsa.Instance, flags string) operatorRun {
	path := filepath.Join(b.TempDir(), "instance.json")
	testkit.Check(b, safefile.Render(path, in.WriteJSON))
	return operatorRun{b, append([]string{path, "-k", "auto"}, strings.Fields(flags)...), testkit.Build(b), buildRelease(b, secondRelease)}
}

func (o operatorRun) solve(program string, threads, seconds int) (testkit.Usage, *rsa.Result) {
	usage, r := solveBy(o.b, program, append([]string{"--threads", fmt.Sprint(threads), "--time-limit", fmt.Sprint(seconds, "s")}, o.args...)...)
	fmt.Printf("%s, --threads %d, %d s: value %d, bound %d, gap %.2f%%; the process took %.1f s and %.0f MB\n",
		map[string]string{o.now: "this build", o.release: secondRelease}[program], threads, seconds, r.Value, r.LowerBound, gap(r), usage.Wall.Seconds(), usage.PeakMB)
	return usage, r
}

// beside runs the release and then this build on two threads, and returns the latter's outcome.
func (o operatorRun) beside(seconds int) (testkit.Usage, *rsa.Result) {
	o.solve(o.release, threads, seconds)
	return o.solve(o.now, threads, seconds)
}

// sooner returns how many times sooner one thread has what one of the release has after 200 s, or 0 if that is under 4.
func (o operatorRun) sooner() float64 {
	const long, short = 200, 50
	var before *rsa.Result
	var running sync.WaitGroup
	running.Go(func() { _, before = o.solve(o.release, 1, long) })
	_, now := o.solve(o.now, 1, short)
	running.Wait()
	return long / reached(now, before.Value)
}

// BenchmarkOperator needs TOPOHUB to hold europe_nosc.json and north_america_nosc.json.
func BenchmarkOperator(b *testing.B) {
	const reach, blocking = "--modulation reach", " --objective min-blocking --slots 384"
	const twoFibres, protected = reach + blocking + " --fibres 2", reach + blocking + " --fibres 4 --protect link"
	europe := func(b *testing.B) *rsa.Instance { return testkit.Operator(b, "europe_nosc", 10_000, 1) }
	america := func(b *testing.B) *rsa.Instance { return testkit.Operator(b, "north_america_nosc", 3000, 1) }
	sooner := func(b *testing.B, o operatorRun) { testkit.AtLeast(b, "times-sooner", o.sooner(), 4) }
	for _, row := range []struct {
		name     string
		instance func(*testing.B) *rsa.Instance
		flags    string
		measure  func(*testing.B, operatorRun)
	}{
		{"min-max", europe, reach, func(b *testing.B, o operatorRun) {
			_, r := o.beside(10)
			testkit.AtMost(b, "gap-%", gap(r), 1)
		}},
		{"min-blocking", europe, twoFibres, func(b *testing.B, o operatorRun) {
			_, r := o.beside(10)
			_, last := o.solve(o.now, threads, 30)
			testkit.AtMost(b, "gap-%", gap(r), 9)
			testkit.AtMost(b, "bound-below-last-%", 100*float64(last.LowerBound-r.LowerBound)/float64(last.LowerBound), 1)
		}},
		{"sooner-eu10k", europe, twoFibres, sooner},
		{"sooner-na3k", america, protected, sooner},
		{"protected", europe, protected, func(b *testing.B, o operatorRun) {
			_, r := o.beside(30)
			testkit.AtMost(b, "gap-%", gap(r), 12)
		}},
		{"grid", func(*testing.B) *rsa.Instance { return testkit.Grid(25, 40, 50_000) }, "", func(b *testing.B, o operatorRun) {
			usage, r := o.beside(120)
			testkit.AtMost(b, "gap-%", gap(r), 5)
			testkit.AtMost(b, "MB", usage.PeakMB, 1000)
		}},
	} {
		b.Run(row.name, func(b *testing.B) {
			run := newOperatorRun(b, row.instance(b), row.flags)
			for b.Loop() {
				row.measure(b, run)
			}
		})
	}
}
