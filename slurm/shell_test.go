package slurm

import (
	"strings"
	"testing"

	"symfree/internal/testkit"
)

func TestTheShellGivesOnlyDefaults(t *testing.T) {
	for name, value := range map[string]string{"SBATCH_PARTITION": "shell", "SBATCH_ACCOUNT": "shell", "SBATCH_TIMELIMIT": "3", "SBATCH_CONSTRAINT": "a&b", "SBATCH_GPUS": "1"} {
		t.Setenv(name, value)
	}
	text := testkit.Must(Job{Nodes: 1, Partition: "mine", Directives: []string{"-C c"}}.Script("run"))
	for _, want := range []string{"--partition=mine\n", "--account=shell\n", "--time=3\n", "USR1@30\n", "--constraint=\"a&b\"\n#SBATCH -C c\n"} {
		if !strings.Contains(text, want) || strings.Contains(text, "--partition=shell") {
			t.Fatalf("no %q in %s", want, text)
		}
	}
	if warning := ignored(); !strings.Contains(warning, "heed SBATCH_GPUS;") {
		t.Error(warning)
	}
	for _, name := range []string{"SBATCH_WCKEY", "SBATCH_TIMELIMIT"} {
		t.Setenv(name, hostile)
		if _, err := (Job{Nodes: 1}).Script("run"); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSetupLinesMakeWholeCommands(t *testing.T) {
	got := testkit.Must(commands([]string{"a", "if b; then", "c", "else", "d", "fi", `e \`, "f", "-g # it's"}))
	if want := "a|if b; then\nc\nelse\nd\nfi|e \\\nf|-g # it's"; strings.Join(got, "|") != want {
		t.Errorf("%q", got)
	}
	if _, err := commands([]string{"a", "echo 'b"}); err == nil || !strings.Contains(err.Error(), `setup: "echo 'b" is not a whole command`) {
		t.Error(err)
	}
}
