package slurm

import (
	"cmp"
	_ "embed"
	"fmt"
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
	dir, err := filepath.Abs(dir)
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

func (j Job) options() []string {
	var options []string
	add := func(name, value string) {
		if value != "" && !plainWord.MatchString(value) {
			value = `"` + value + `"`
		}
		if value != "" {
			options = append(options, "--"+name+"="+value)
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
	if seconds := int((wall + time.Second - 1) / time.Second); wall > 0 && !slurmTime.MatchString(j.Time) {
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
