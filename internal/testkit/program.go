package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Build compiles symfree as it is released, and returns the binary's path.
func Build(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "symfree")
	build := exec.Command("go", "build", "-o", path, "symfree/cmd/symfree")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

// Usage is what a process took.
type Usage struct {
	Wall, CPU time.Duration
	PeakMB    float64 // resident; 0 where there is no /proc
}

// Measure runs a program to its end. It reads the peak memory from /proc as it
// goes, since the figure that wait reports includes the parent's.
func Measure(program string, args ...string) (Usage, error) {
	var usage Usage
	var stderr strings.Builder
	cmd, began := exec.Command(program, args...), time.Now()
	cmd.Stderr = &stderr
	if err := cmd.Start(); err != nil {
		return usage, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it may just have exited
		var kB float64
		if _, rest, found := strings.Cut(string(status), "VmHWM:"); found {
			_, _ = fmt.Sscan(rest, &kB)
			usage.PeakMB = max(usage.PeakMB, kB*1024/1e6)
		}
		select {
		case err := <-ended:
			usage.Wall, usage.CPU = time.Since(began), cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()
			if err != nil {
				err = fmt.Errorf("%v: %w: %s", args, err, &stderr)
			}
			return usage, err
		case <-time.After(max(2*time.Millisecond, min(time.Since(began)/50, 50*time.Millisecond))):
		}
	}
}

// AtLeast reports a benchmark's figure, and fails it if the figure is under its target.
func AtLeast(b *testing.B, unit string, got, target float64) {
	b.Helper()
	b.ReportMetric(got, unit)
	if !(got >= target) {
		b.Errorf("%s is %.4g; the target is at least %v", unit, got, target)
	}
}

// AtMost is AtLeast for a figure that must be low.
func AtMost(b *testing.B, unit string, got, target float64) {
	b.Helper()
	b.ReportMetric(got, unit)
	if !(got <= target) {
		b.Errorf("%s is %.4g; the target is at most %v", unit, got, target)
	}
}
