package slurm

import (
	"maps"
	"slices"
	"strconv"

	"symfree/configs"
	"symfree/internal/files/textfile"
	"symfree/internal/files/yamlfile"
)

// ReadSite returns the job that a site file describes, or a built-in one such as
// "henry2". Faults are of type [rsa.InputError].
func ReadSite(name string) (Job, error) {
	data, err := textfile.ReadOr(name, configs.Site)
	if err != nil {
		return Job{}, err
	}
	job, err := parseSite(data)
	return job, textfile.Blame(name, err)
}

func parseSite(data []byte) (Job, error) {
	job := Job{Requeues: DefaultRequeues}
	texts := map[string]*string{"job_name": &job.Name, "partition": &job.Partition, "account": &job.Account, "qos": &job.QOS,
		"memory": &job.Memory, "time": &job.Time, "program": &job.Program}
	numbers := map[string]*int{"nodes": &job.Nodes, "cpus_per_task": &job.CPUsPerTask, "requeues": &job.Requeues}
	lists := map[string]*[]string{"sbatch": &job.Directives, "setup": &job.Setup}
	flags := map[string]string{"interface": "--interface", "nats": "--nats", "nats_creds": "--nats-creds", "nats_ca": "--nats-ca"}
	fields, err := yamlfile.Parse(data, slices.Sorted(maps.Keys(lists)),
		slices.Concat(slices.Sorted(maps.Keys(texts)), slices.Sorted(maps.Keys(numbers)), slices.Sorted(maps.Keys(flags))))
	if err != nil {
		return job, err
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		for _, v := range fields[key].Values {
			switch {
			case texts[key] != nil:
				*texts[key] = v.Text
			case lists[key] != nil:
				*lists[key] = append(*lists[key], v.Text)
			case flags[key] != "":
				job.CoordinatorArgs = append(job.CoordinatorArgs, flags[key]+"="+v.Text)
			case numbers[key] != nil:
				if *numbers[key], err = strconv.Atoi(v.Text); err != nil || *numbers[key] < 0 {
					return job, v.Fault("%s: %q is not a whole number", key, v.Text)
				}
			}
			trial := job
			trial.Nodes = 1
			if err := trial.Validate(); err != nil {
				return job, v.Fault("%v", err)
			}
		}
	}
	return job, nil
}
