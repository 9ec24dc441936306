package bench

import (
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"symfree/internal/files/safefile"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// An rwaCase is a min-RWA instance, and the least number of wavelengths published for it.
type rwaCase struct {
	name          string
	record, bound int
}

var setW = []rwaCase{{"NSF.1", 22, 22}, {"NSF.12", 38, 38}, {"EON", 22, 22}, {"Finland", 46, 46}, {"brasil", 48, 48}, {"ATT", 20, 20}}

// openCases have their records from HUST SmartLab's leaderboard of July 2022.
var openCases = []rwaCase{
	{"Y.3.20.1", 28, 27}, {"Y.3.20.4", 27, 26}, {"Y.3.40.1", 54, 53}, {"Y.3.40.4", 51, 50}, {"Y.3.80.1", 107, 106}, {"Y.3.100.1", 133, 131},
	{"Y.4.20.1", 18, 17}, {"Y.4.40.1", 34, 31}, {"Y.4.60.1", 50, 47}, {"Y.4.80.1", 65, 62}, {"Y.4.100.1", 81, 76},
	{"Z.4x25.40", 126, 126}, {"Z.4x25.100", 315, 312},
	{"Z.10x10.20", 28, 27}, {"Z.10x10.40", 53, 51}, {"Z.10x10.60", 80, 77}, {"Z.10x10.80", 107, 103}, {"Z.10x10.100", 131, 125},
}

// rwa returns the arguments for an instance in the folder RWA, whose files are named as in HUST-Smart/DNILS-RWA.
func rwa(b *testing.B, name, flags string) []string {
	network, demands, parts := name, name, strings.Split(name, ".")
	switch parts[0] {
	case "NSF":
		network = parts[0]
	case "Y":
		network, demands = fmt.Sprintf("Y.%s_seed=%s", parts[1], parts[3]), fmt.Sprintf("Y.%s.%s_seed=%s", parts[1], parts[2], parts[3])
	case "Z":
		network = "Z." + parts[1]
	}
	dir := folder(b, "RWA")
	return append([]string{filepath.Join(dir, network+".net"), "--demands", filepath.Join(dir, demands+".trf"), "-k", "auto"}, strings.Fields(flags)...)
}

func BenchmarkSetW(b *testing.B) {
	folder(b, "RWA")
	program := testkit.Build(b)
	for b.Loop() {
		var met, slowest float64
		for _, c := range setW {
			if _, r := solveBy(b, program, rwa(b, c.name, "--threads 2 --time-limit 60s")...); r.Value == c.record && r.Status == rsa.Optimal {
				met, slowest = met+1, max(slowest, r.Seconds)
			}
		}
		testkit.AtLeast(b, "proved", met, float64(len(setW)))
		b.ReportMetric(slowest, "slowest-s")
	}
}

// BenchmarkRecords keeps the plans that beat a record in the folder RECORDS, if that is set.
func BenchmarkRecords(b *testing.B) {
	folder(b, "RWA")
	program := testkit.Build(b)
	for b.Loop() {
		var sides [3]float64 // below, at and above the record
		var risen, peakMB float64
		for _, c := range openCases {
			usage, r := solveBy(b, program, rwa(b, c.name, "--threads 2 --time-limit 60s")...)
			sides[1+cmp.Compare(r.Value, c.record)]++
			peakMB = max(peakMB, usage.PeakMB)
			if r.LowerBound > c.bound {
				risen++
			}
			fmt.Printf("%s: record %d, value %d after %.1f s, bound %d\n", c.name, c.record, r.Value, reached(r, r.Value), r.LowerBound)
			if dir := os.Getenv("RECORDS"); dir != "" && r.Value < c.record {
				keep(b, filepath.Join(dir, c.name+".json.gz"), r)
			}
		}
		testkit.AtLeast(b, "below", sides[0], 13)
		testkit.AtMost(b, "above", sides[2], 0)
		testkit.AtMost(b, "MB", peakMB, 1000)
		b.ReportMetric(risen, "bounds-risen")
	}
}

// keep writes a plan and its certificate, without the instance.
func keep(b *testing.B, path string, r *rsa.Result) {
	r.Network, r.History, r.Gains, r.Space = nil, nil, nil, rsa.Coverage{}
	testkit.Check(b, safefile.Render(path, func(w io.Writer) error {
		packed := testkit.Must(gzip.NewWriterLevel(w, gzip.BestCompression))
		return cmp.Or(r.WriteJSON(packed), packed.Close())
	}))
}

// reached returns the seconds after which a search held a value, or infinity.
func reached(r *rsa.Result, value int) float64 {
	if at := slices.IndexFunc(r.History, func(m rsa.Moment) bool { return m.Value <= value }); at >= 0 {
		return r.History[at].Seconds
	}
	return math.Inf(1)
}
