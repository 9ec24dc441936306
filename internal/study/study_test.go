package study

import (
	"context"
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/csvout"
	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestThePapersStudyLeavesNoCellOut(t *testing.T) {
	for name, want := range map[string]int{"paper": 25_200, "beyond": 1920} {
		g, _, err := Load(name)
		testkit.Check(t, err)
		if g.Cells() != want {
			t.Errorf("%s has %d cells, want %d", name, g.Cells(), want)
		}
	}
}

func TestEveryRowIsAlgorithm1OfItsInstance(t *testing.T) {
	g, _, err := Load(testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: [low, high]\nseeds: [3, 9]\nk: [3, 1]\nc: 0..2\nguards: [0, 2]\nobjectives: [min-max, min-frag]\n"))
	testkit.Check(t, err)
	dir := rundir.Dir(t.TempDir())
	testkit.Check(t, Run(context.Background(), g, dir, 3, func(rsa.Progress) {}))
	rows := testkit.Must(csv.NewReader(strings.NewReader(string(testkit.Must(os.ReadFile(dir.Path(resultsFile)))))).ReadAll())[1:]
	seen := map[string]bool{}
	for _, row := range rows {
		number := func(column int) int { return testkit.Must(strconv.Atoi(row[column])) }
		in := testkit.Instance(row[0], row[1], int64(number(2)))
		in.Guard.Default, seen[strings.Join(row[:6], ",")+row[11]] = number(11), true
		if want := oracle.Algorithm1(testkit.Must(rsa.NewProblem(in, rsa.Params{K: number(3), C: number(4), Objective: rsa.Objective(row[5])}))); number(6) != want {
			t.Errorf("%v: want value %d", row, want)
		}
	}
	if len(seen) != 96 || len(rows) != 96 {
		t.Errorf("%d rows, %d of them different", len(rows), len(seen))
	}
}

func TestConfidenceInterval(t *testing.T) {
	// The deviation is √2.5, and Student's t for four degrees of freedom 2.776.
	if e := estimate([]float64{1, 2, 3, 4, 5}); e.Mean != 3 || math.Abs(e.Margin-1.963) > 0.001 {
		t.Errorf("%+v", e)
	}
}

func TestBadConfigsAreNamed(t *testing.T) {
	const head = "networks: nsfnet\ntraffic: low\n"
	for text, want := range map[string]string{
		head + "seed: [1]":                                  `line 3: unknown key "seed"; did you mean "seeds"?`,
		head + "seeds: 100":                                 "write `seeds: 1..100`",
		head + "k: [0]":                                     `line 3: k: "0" is not a whole number from 1 to 64`,
		head + "c: [1..3, 2]":                               "repeats a value",
		head + "c: []":                                      "c: the study needs at least one",
		head + "seeds: 1..9999999999":                       "limit of 10000000 cells",
		head + "objectives: fast":                           "not one of min-max, min-frag",
		head + "time_limit: 10":                             "with its unit",
		head + "metric: miles":                              `line 3: metric: "miles" is unknown`,
		head + "objectives: min-blocking":                   "capacity",
		head + "objectives: [min-max, min-frag]\nfibres: 2": "min-frag",
		head + "protect: []":                                "protect: the study needs at least one",
		head + "max_km: far":                                `line 3: max_km: "far" is not a number`,
		head + "demands: d.csv":                             "line 3: demands cannot be combined with traffic",
		head + "k: [2":                                      "broken YAML",
		"networks: nsfnet":                                  "has no connections",
		"networks: [absent.gml]":                            "absent.gml: no such file",
		"traffic: low":                                      "networks: the study needs at least one",
		head + "---\nnetworks: geant2":                      "one YAML document",
	} {
		path := testkit.File(t, "grid.yaml", text)
		if _, _, err := Load(path); err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

func TestAwkwardNamesAreDrawnInsideTheFolder(t *testing.T) {
	var summary Summary
	for _, network := range []string{"../<b>東京 & \x01", "../<i>大阪 & \x02"} {
		summary = append(summary, Group{Panel: Panel{Network: network, Objective: rsa.MinMax}, K: "auto", C: "1", H: estimate([]float64{0})})
	}
	dir := t.TempDir()
	testkit.Check(t, saveFigures(dir, summary.Figures()))
	if files := testkit.Must(os.ReadDir(dir)); len(files) != 12 {
		t.Errorf("%d files for two networks with three figures of two kinds", len(files))
	}
}

func TestARowIsTheSearchThatItsColumnsName(t *testing.T) {
	g, _, err := Load(testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: low\nseeds: [3]\nk: 2\nc: 1\nobjectives: min-blocking\nslots: [20, 30]\nfibres: [1, 3]\nprotect: [none, node]\nmax_hops: 3\n"))
	testkit.Check(t, err)
	dir := rundir.Dir(t.TempDir())
	testkit.Check(t, Run(context.Background(), g, dir, 2, func(rsa.Progress) {}))
	table := func(name string) [][]string {
		return testkit.Must(csv.NewReader(strings.NewReader(string(testkit.Must(os.ReadFile(dir.Path(name)))))).ReadAll())[1:]
	}
	rows, summary, seen := table(resultsFile), table(summaryFile), map[string]bool{}
	for i, row := range rows {
		s := formats.Source{Input: "nsfnet", Traffic: rsa.Traffic{Mix: "low", Seed: 3}, Capacity: testkit.Must(strconv.Atoi(row[16])), Rules: []string{"--max-hops=3", "--fibres=" + row[14]}}
		seen[strings.Join(row[14:17], " ")] = true
		if row[15] != "none" {
			s.Rules = append(s.Rules, "--protect="+row[15])
		}
		in, _, err := formats.Load(s)
		testkit.Check(t, err)
		value, offered, blocked := oracle.Algorithm1(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2, C: 1, Objective: rsa.MinBlocking}))), 0.0, 0
		for _, c := range in.Connections {
			offered += c.Gbps
		}
		for _, cell := range row[18:] {
			blocked += testkit.Must(strconv.Atoi(cell))
		}
		carried := csvout.Float(1-float64(value)/offered, 6)
		if row[6] != strconv.Itoa(value) || row[17] != carried || summary[i][19] != carried || (blocked > 0) != (value > 0) || (row[20] != "0") != (row[15] == "node") {
			t.Errorf("%q and %q: want value %d, and %s carried", row, summary[i], value, carried)
		}
	}
	if len(seen) != 8 {
		t.Errorf("%d different rows", len(seen))
	}
}
