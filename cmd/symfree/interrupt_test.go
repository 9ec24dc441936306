package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"symfree/internal/testkit"
)

func (p *process) await(t *testing.T, text string) {
	t.Helper()
	testkit.Eventually(t, p.String()+" says "+text, p.says(text))
}

func (p *process) expectInterrupted(t *testing.T) {
	t.Helper()
	testkit.Eventually(t, p.String()+" exits", p.exited)
	if status, _ := p.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGINT && status.ExitStatus() != 130 {
		t.Errorf("%s: %s", p, p.ProcessState)
	}
}

// pipe returns a named pipe, at which a stage waits for as long as a test likes.
func pipe(t *testing.T, name string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Check(t, syscall.Mkfifo(path, 0o600))
	return path
}

func TestALongStageShowsAndCtrlCEndsIt(t *testing.T) {
	for stage, args := range map[string][]string{
		"reading the input, ":                {"solve", pipe(t, "in.json")},
		"reading the starting plan, ":        {"solve", "nsfnet", "--traffic", "low", "--start", pipe(t, "r.json")},
		"reading the result, ":               {"verify", "nsfnet", pipe(t, "r.json")},
		"reading the input":                  {"convert", pipe(t, "in.json")},
		"reading the input and generating t": {"generate", pipe(t, "in.json"), "--traffic", "low"},
		"reading and drawing the result, ":   {"report", pipe(t, "r.json"), "-o", filepath.Join(t.TempDir(), "plan.html")},
	} {
		t.Run(args[0], func(t *testing.T) {
			t.Parallel()
			p := start(t, args...)
			p.await(t, stage)
			p.signal(os.Interrupt)
			p.expectInterrupted(t)
			if p.stdout.String() != "" || !strings.HasSuffix(p.stderr.String(), "symfree: interrupted\n") {
				t.Errorf("stdout %q, stderr %q", p.stdout.String(), p.stderr.String())
			}
		})
	}
}

func TestOnlyASecondCtrlCGivesUpAPlan(t *testing.T) {
	t.Parallel()
	for _, again := range []bool{false, true} {
		out := pipe(t, "r.json")
		p := start(t, "solve", "nsfnet", "--traffic", "low", "-c", "2", "-o", out)
		p.await(t, "writing the result, ")
		p.signal(os.Interrupt)
		p.await(t, "unless Ctrl-C comes again")
		if again {
			p.signal(os.Interrupt)
			p.expectInterrupted(t)
		} else if r := parseResult(string(testkit.Must(os.ReadFile(out)))); len(r.Assignments) != 91 || p.expect(t, 0) == "" {
			t.Errorf("%d assignments, and the summary %q", len(r.Assignments), p.stdout.String())
		}
	}
}
