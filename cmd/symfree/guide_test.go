package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"symfree/internal/testkit"
)

var (
	fenced     = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	exitStatus = regexp.MustCompile(`# exits (\d)|$`)
)

// TestThePlanningGuide runs the page's commands in order. Each excerpt must be in the output
// of the commands above it, and each table must begin one of the example's files.
func TestThePlanningGuide(t *testing.T) {
	page, dir := string(testkit.Must(os.ReadFile("../../docs/planning.md"))), t.TempDir()
	testkit.Check(t, os.CopyFS(dir, os.DirFS("../../examples/planning")))
	tables, output, excerpts := "", "", 0
	for _, name := range testkit.Must(filepath.Glob(filepath.Join(dir, "*.csv"))) {
		tables += "\f" + string(testkit.Must(os.ReadFile(name)))
	}
	t.Chdir(dir)
	for _, block := range fenced.FindAllStringSubmatch(page, -1) {
		kind, text := block[1], block[2]
		switch kind {
		case "csv":
			if !strings.Contains(tables, "\f"+text) {
				t.Errorf("no file begins with\n%s", text)
			}
		case "sh":
			p := startProgram(t, "sh", "-ec", text)
			output = p.expect(t, testkit.Must(strconv.Atoi(cmp.Or(exitStatus.FindStringSubmatch(text)[1], "0")))) + p.stderr.String()
		default:
			for line := range strings.Lines(text) {
				pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), ` \.\.\.`, ".*")
				excerpts++
				if !regexp.MustCompile("(?m)^" + strings.ReplaceAll(pattern, `\.\.\.`, ".*") + "$").MatchString(output) {
					t.Errorf("%q is not in\n%s", line, output)
				}
			}
		}
	}
	if excerpts == 0 {
		t.Error("the page shows no output")
	}
}
