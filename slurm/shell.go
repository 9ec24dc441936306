package slurm

// What the user's shell may say about a job. Slurm's commands read well over a
// hundred variables, which beat the script's directives, and a shell inside a job
// has those of that job, which sbatch would hand on. So the commands see none but
// those that locate the controller, and the few that users set as their defaults
// go into the script, beneath all that the job says itself.

import (
	"os"
	"regexp"
	"slices"
	"strings"
)

var (
	slurmVariable = regexp.MustCompile(`^_?(SLURMD?|SBATCH|SRUN|SALLOC|SQUEUE|SCONTROL|PMIX?)_`)
	locator       = regexp.MustCompile(`^SLURM_(CONF|CONF_SERVER|JWT|SACK_SOCKET|HOME|ROOT|DIR)=`)
)

// environment is that of the Slurm commands, and so of the job.
func environment() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool { return slurmVariable.MatchString(entry) && !locator.MatchString(entry) })
}

// shellDefaults are the variables that say where a job runs and who pays, and their options.
var shellDefaults = [][2]string{
	{"SBATCH_PARTITION", "partition"}, {"SBATCH_ACCOUNT", "account"}, {"SBATCH_QOS", "qos"}, {"SBATCH_TIMELIMIT", "time"},
	{"SBATCH_RESERVATION", "reservation"}, {"SBATCH_CONSTRAINT", "constraint"}, {"SBATCH_WCKEY", "wckey"},
	{"SLURM_CLUSTERS", "clusters"}, {"SBATCH_CLUSTERS", "clusters"},
}

// withDefaults fills in from the shell what the job leaves open.
func (j Job) withDefaults() (Job, error) {
	fields := map[string]*string{"partition": &j.Partition, "account": &j.Account, "qos": &j.QOS, "time": &j.Time}
	var directives []string
	for _, pair := range shellDefaults {
		variable, name := pair[0], pair[1]
		value, field := os.Getenv(variable), fields[name]
		if value == "" || field != nil && *field != "" {
			continue
		}
		if err := checkValue(variable, value); err != nil {
			return j, err
		}
		if field == nil {
			directives = append(directives, directive(name, value))
			continue
		}
		*field = value
		if j.Validate() != nil {
			return j, fault(variable, "%q is not a value for --%s", value, name)
		}
	}
	j.Directives = append(directives, j.Directives...) // the last one counts
	return j, nil
}

// ignored returns a warning of the variables for sbatch that a job does not heed, or "".
func ignored() string {
	var names []string
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		// sbatch itself exports SBATCH_MEM_BIND_LIST and its like.
		if strings.HasPrefix(name, "SBATCH_") && !strings.HasPrefix(name, "SBATCH_MEM_BIND_") && !slices.ContainsFunc(shellDefaults, func(pair [2]string) bool { return pair[0] == name }) {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return ""
	}
	return "the job does not heed " + strings.Join(names, ", ") + "; give such options with --sbatch"
}
