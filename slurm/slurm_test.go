package slurm

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"symfree/internal/testkit"
)

const hostile = "a b'c\"d$(touch x)`y`\\%j\n#SBATCH --account=other\n"

func TestQuotedTextReachesBashUnchanged(t *testing.T) {
	for _, text := range []string{"plain", "", "a b", "it's", `"$HOME"`, "é\tü", "~", "*", hostile} {
		cmd := exec.Command("bash", "-c", "printf %s "+quote(text))
		cmd.Dir = t.TempDir()
		if got := string(testkit.Must(cmd.Output())); got != text || strings.Contains(quote(text), "\n") {
			t.Errorf("%q became %q by way of %s", text, got, quote(text))
		}
	}
}

func TestScript(t *testing.T) {
	job := testkit.Must(ReadSite("henry2"))
	job.Nodes, job.Name, job.Program, job.CoordinatorArgs = 4, "my run", "/opt/"+hostile, []string{"--start=" + hostile}
	text := testkit.Must(job.Script("/runs/" + hostile))
	for _, want := range []string{"--nodes=4", "--cpus-per-task=32", "--partition=standard", "--mem=4G", "--time=04:00:00",
		`--job-name="my run"`, "--signal=B:USR1@120", "--open-mode=append", "--requeue", "--mail-type=END,FAIL"} {
		if !strings.Contains(text, "\n#SBATCH "+want+"\n") {
			t.Errorf("no directive %s", want)
		}
	}
	if strings.Contains(text, "\n#SBATCH --account") || !strings.Contains(text, " --ntasks-per-node=1 --cpus-per-task=32 ") || !strings.Contains(text, "\numask 027\n") {
		t.Error(text)
	}
	if out, err := exec.Command("bash", "-n", testkit.File(t, "job.sh", text)).CombinedOutput(); err != nil {
		t.Errorf("%s", out)
	}
}

func TestANewlineCannotAddADirective(t *testing.T) {
	for _, job := range []Job{{Name: hostile}, {Partition: hostile}, {Account: "a\rb"}, {QOS: `a" --x="b`}, {Memory: hostile},
		{Time: "5\n#SBATCH -N9"}, {Directives: []string{"--x\n#SBATCH -N9"}}, {Directives: []string{"rm x"}}, {Setup: []string{hostile}}} {
		job.Nodes = 1
		if _, err := job.Script("run"); err == nil {
			t.Errorf("%+v was taken", job)
		}
	}
}

func TestTimes(t *testing.T) {
	for text, want := range map[string]string{"30": "30m", "5:30": "5m30s", "4:00:00": "4h", "2-12": "60h", "1-0:30": "24h30m", "1-1:1:1": "25h1m1s", "90m": "90m"} {
		if got := testkit.Must(parseTime(text)); got != testkit.Must(time.ParseDuration(want)) {
			t.Errorf("%s is %v, want %s", text, got, want)
		}
	}
	if text := testkit.Must(Job{Nodes: 1, Time: "90m"}.Script("run")); !strings.Contains(text, "--time=1:30:00\n") {
		t.Error(text)
	}
}

func TestCPUs(t *testing.T) {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		t.Setenv(name, "")
	}
	t.Setenv("SLURM_JOB_CPUS_PER_NODE", "24(x2),16")
	for node, want := range map[string]int{"0": 24, "1": 24, "2": 16, "3": 0} {
		t.Setenv("SLURM_NODEID", node)
		if CPUs() != want {
			t.Errorf("node %s has %d CPUs, want %d", node, CPUs(), want)
		}
	}
	t.Setenv("SLURM_CPUS_PER_TASK", "3")
	if CPUs() != 3 {
		t.Errorf("%d CPUs for a task of 3", CPUs())
	}
}

func TestBadSiteFilesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"partiton: a":              `line 1: unknown key "partiton"; did you mean "partition"?`,
		"qos: a\nnodes: many":      `line 2: nodes: "many" is not a whole number`,
		"time: soon":               `line 1: time: "soon" is not a time`,
		"qos: [a, b]":              "one value, not a list",
		"qos: a\nqos: b":           "line 2: the key \"qos\" is repeated",
		"format: 2":                "version 2 is unknown",
		"account: \"a\\n#SBATCH\"": "holds a line break",
	} {
		path := testkit.File(t, "site.yaml", text)
		if _, err := ReadSite(path); err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}
