// Package slurm writes the batch script of a run, submits it and follows it.
//
// The script starts the coordinator in the batch step and one worker on each node.
// All that they share is the run folder, so any other scheduler can do the same.
package slurm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"symfree/rsa"
)

// DefaultRequeues is the usual value of [Job].Requeues.
const DefaultRequeues = 5

// A Job says what to ask of Slurm. Empty fields are left to SBATCH_PARTITION and
// its like, or else to the site's defaults.
type Job struct {
	Name        string // default "symfree"
	Nodes       int
	CPUsPerTask int // on each node; 0 takes whole nodes
	Partition   string
	Account     string
	QOS         string
	Memory      string // on each node, such as "4G"
	Time        string // of one start, as Slurm or Go writes it: "4:00:00" or "4h"
	// Requeues is how often the job may start again after its wall time or a preemption.
	Requeues int

	Directives []string // more options for sbatch, such as "--mail-type=END"
	Setup      []string // shell commands to run first, such as "module load x"; one that fails ends the job

	Program         string   // the symfree binary, as the nodes see it
	CoordinatorArgs []string // more arguments for its coordinator, which works in the run folder
	WorkerArgs      []string // and for its workers
}

func fault(place, format string, args ...any) error {
	return &rsa.InputError{Place: place, Cause: fmt.Sprintf(format, args...)}
}

// plainWord matches what neither sbatch nor a shell reads anything into.
var plainWord = regexp.MustCompile(`^[\pL\pN_.,:/@+=-]+$`)

// Validate returns the first fault of the job as an [rsa.InputError], or nil.
func (j Job) Validate() error {
	switch {
	case j.Nodes < 1:
		return fault("nodes", "a job needs at least one; give --nodes N")
	case j.CPUsPerTask < 0:
		return fault("cpus-per-task", "it must be at least 1, or 0 for whole nodes")
	case j.Requeues < 0:
		return fault("requeues", "it must not be negative")
	}
	for _, field := range [][2]string{{"job-name", j.Name}, {"partition", j.Partition}, {"account", j.Account}, {"qos", j.QOS}, {"mem", j.Memory}} {
		if err := checkValue(field[0], field[1]); err != nil {
			return err
		}
	}
	for _, line := range j.Directives {
		if strings.ContainsFunc(line, unicode.IsControl) || !strings.HasPrefix(option(line), "-") {
			return fault("sbatch", "%q is not one line with an option, such as --mail-type=END", line)
		}
	}
	for _, line := range j.Setup {
		if strings.ContainsAny(line, "\n\r\x00") {
			return fault("setup", "%q is more than one line; give each line by itself", line)
		}
	}
	_, err := parseTime(j.Time)
	return err
}

// checkValue refuses what a directive cannot hold.
func checkValue(place, value string) error {
	if strings.ContainsFunc(value, unicode.IsControl) || strings.ContainsAny(value, `"\`) {
		return fault(place, "%q holds a line break, a double quote or a backslash", value)
	}
	return nil
}

func option(directive string) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(directive), "#SBATCH"))
}

var slurmTime = regexp.MustCompile(`^(?:(\d{1,4})-)?(\d{1,6})(?::(\d{1,4}))?(?::(\d{1,4}))?$`)

// parseTime returns a wall time, or 0 if there is none.
func parseTime(text string) (time.Duration, error) {
	if text == "" || strings.EqualFold(text, "unlimited") || strings.EqualFold(text, "infinite") {
		return 0, nil
	}
	match := slurmTime.FindStringSubmatch(text)
	if match == nil {
		if d, err := time.ParseDuration(text); err == nil && d > 0 {
			return d, nil
		}
		return 0, fault("time", "%q is not a time such as 30 (minutes), 4:00:00, 2-12 or 90m", text)
	}
	units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
	if match[1] == "" && match[4] == "" { // minutes, or minutes:seconds
		units = []time.Duration{0, time.Minute, time.Second, 0}
	}
	total := time.Duration(0)
	for i, unit := range units {
		n, _ := strconv.Atoi(match[i+1]) // 0 for a part left out
		total += time.Duration(n) * unit
	}
	return total, nil
}
