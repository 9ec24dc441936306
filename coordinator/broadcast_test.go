package coordinator

import (
	"context"
	"strconv"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// BenchmarkBroadcast runs the same searches on eight workers, with and without
// telling them of each other's plans.
func BenchmarkBroadcast(b *testing.B) {
	run := func(withhold bool) (searched, seconds float64) {
		for seed := range int64(10) {
			p := testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "uniform", seed), rsa.Params{K: 7, C: 10}))
			r := testkit.Must(runCluster(context.Background(), p, Config{Dir: b.TempDir(), withholdBest: withhold}, 1, 1, 1, 1, 1, 1, 1, 1))
			searched, seconds = searched+testkit.Must(strconv.ParseFloat(r.Space.Searched, 64)), seconds+r.Seconds
		}
		return searched, seconds
	}
	for b.Loop() {
		with, withSeconds := run(false)
		without, withoutSeconds := run(true)
		testkit.AtMost(b, "searched-ratio", with/without, 0.9)
		b.ReportMetric(withSeconds/withoutSeconds, "time-ratio")
	}
}
