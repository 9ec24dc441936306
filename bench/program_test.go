package bench

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// The commits that speeds are compared with.
const firstRelease, secondRelease = "df46360", "99659fd"

func buildRelease(b *testing.B, commit string) string {
	build := exec.Command("sh", "-c", `git -C .. archive "$1" | tar -xC "$2" && cd "$2" && CGO_ENABLED=0 go build -trimpath -o symfree ./cmd/symfree`, "sh", commit, b.TempDir())
	if out, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return filepath.Join(build.Args[len(build.Args)-1], "symfree")
}

// folder returns the folder of public files that a variable names, or skips the benchmark.
func folder(b *testing.B, variable string) string {
	if os.Getenv(variable) == "" {
		b.Skipf("%s names no folder", variable)
	}
	return os.Getenv(variable)
}

// solveBy runs a whole process.
func solveBy(b *testing.B, program string, args ...string) (testkit.Usage, *rsa.Result) {
	out := filepath.Join(b.TempDir(), "result.json")
	usage := testkit.Must(testkit.Measure(program, append([]string{"solve", "-o", out}, args...)...))
	return usage, testkit.Must(formats.ReadResult(out))
}

// cluster runs a coordinator and some one-thread workers, and returns what each took, the coordinator first.
func cluster(b *testing.B, program string, workers int, search []string) ([]testkit.Usage, rundir.Dir) {
	dir, usages := filepath.Join(b.TempDir(), "run"), make([]testkit.Usage, 1+workers)
	var running sync.WaitGroup
	for i := range usages {
		command := []string{"worker", "--threads", "1"}
		if i == 0 {
			command = append([]string{"coordinator"}, search...)
		}
		running.Go(func() { usages[i] = testkit.Must(testkit.Measure(program, append(command, "--run-dir", dir)...)) })
	}
	running.Wait()
	return usages, rundir.Dir(dir)
}

// gap returns a result's value above its bound, in percent.
func gap(r *rsa.Result) float64 { return 100 * float64(r.Value-r.LowerBound) / float64(r.LowerBound) }
