package slurm

import (
	"cmp"
	_ "embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"text/template"
	"time"
	"unicode"

	"symfree/internal/cluster/rundir"
)

//go:embed job.sh.tmpl
var scriptText string

var script = template.Must(template.New("job").Funcs(template.FuncMap{"quote": quote}).Parse(scriptText))

// quote makes text one word of bash, on one line.
func quote(text string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case !strings.ContainsFunc(text, unicode.IsControl):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var word strings.Builder
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			fmt.Fprintf(&word, `\x%02x`, b)
		} else {
			word.WriteByte(b)
		}
	}
	return "$'" + word.String() + "'"
}

// Script returns the batch script for a run folder. No directive holds a path,
// since sbatch reads quotes and % in its own way: the log's name is relative to
// the folder, where [Job.Submit] runs sbatch.
func (j Job) Script(dir string) (string, error) {
	if err := j.Validate(); err != nil {
		return "", err
	}
	j, err := j.withDefaults()
	if err == nil {
		j.Setup, err = commands(j.Setup)
	}
	if err == nil && strings.Contains(j.Program, "/") { // a bare name is for the nodes' PATH
		j.Program, err = filepath.Abs(j.Program)
	}
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = script.Execute(&text, struct {
		Job
		Dir     string
		Options []string
	}{j, dir, j.options()})
	return text.String(), err
}

// commands joins the lines that make one command, such as those of an if, so that
// the script can look at the status of each command.
func commands(lines []string) (whole []string, err error) {
	first := 0
	for i, line := range lines {
		command := strings.Join(lines[first:i+1], "\n")
		complaint, _ := exec.Command("bash", "-O", "extglob", "-n", "-c", "--", command).CombinedOutput() // without bash, each line is one
		err = nil
		if len(complaint) > 0 || strings.HasSuffix(line, `\`) {
			err = fault("setup", "%q is not a whole command: %s", command, cmp.Or(strings.TrimSpace(string(complaint)), "it ends in a backslash"))
			continue
		}
		whole, first = append(whole, command), i+1
	}
	return whole, err
}

func directive(name, value string) string {
	if !plainWord.MatchString(value) {
		value = `"` + value + `"`
	}
	return "--" + name + "=" + value
}

func (j Job) options() []string {
	var options []string
	add := func(name, value string) {
		if value != "" {
			options = append(options, directive(name, value))
		}
	}
	add("job-name", cmp.Or(j.Name, "symfree"))
	add("nodes", fmt.Sprint(j.Nodes))
	add("ntasks-per-node", "1")
	if j.CPUsPerTask > 0 {
		add("cpus-per-task", fmt.Sprint(j.CPUsPerTask))
	} else {
		options = append(options, "--exclusive")
	}
	add("partition", j.Partition)
	add("account", j.Account)
	add("qos", j.QOS)
	add("mem", j.Memory)
	wall, _ := parseTime(j.Time) // validated
	seconds := int((wall + time.Second - 1) / time.Second)
	if wall > 0 && !slurmTime.MatchString(j.Time) {
		add("time", fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60))
	} else {
		add("time", j.Time)
	}
	// Slurm looks at time limits every 30 s and may warn that much early, so a short job gets a short lead.
	lead := min(max(cmp.Or(wall, 6*time.Minute)/6, 10*time.Second), 2*time.Minute)
	add("signal", fmt.Sprint("B:USR1@", int(lead.Seconds())))
	add("output", rundir.LogFile)
	add("open-mode", "append")
	options = append(options, "--requeue", "--no-kill")
	for _, line := range j.Directives {
		options = append(options, option(line))
	}
	return options
}
