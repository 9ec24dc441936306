package slurm

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"symfree/configs"
	"symfree/internal/files/safefile"
	"symfree/internal/files/textfile"
	"symfree/internal/files/yamlfile"
)

// ReadSite returns the job that a site file describes, or a built-in one such as
// "henry2". A relative path in it starts at the file's own folder. Faults are of type [rsa.InputError].
func ReadSite(name string) (Job, error) {
	data, err := textfile.ReadOr(name, configs.Site)
	if err != nil {
		return Job{}, err
	}
	job, err := parseSite(data, filepath.Dir(name))
	return job, textfile.Blame(name, err)
}

func parseSite(data []byte, folder string) (Job, error) {
	job := Job{Requeues: DefaultRequeues}
	texts := map[string]*string{"job_name": &job.Name, "partition": &job.Partition, "account": &job.Account, "qos": &job.QOS,
		"memory": &job.Memory, "time": &job.Time, "program": &job.Program}
	numbers := map[string]*int{"nodes": &job.Nodes, "cpus_per_task": &job.CPUsPerTask, "requeues": &job.Requeues}
	lists := map[string]*[]string{"sbatch": &job.Directives, "setup": &job.Setup}
	flags := map[string]string{"interface": "--interface", "nats": "--nats", "nats_creds": "--nats-creds", "nats_ca": "--nats-ca", "nats_domain": "--nats-domain"}
	fields, err := yamlfile.Parse(data, slices.Sorted(maps.Keys(lists)),
		slices.Concat(slices.Sorted(maps.Keys(texts)), slices.Sorted(maps.Keys(numbers)), slices.Sorted(maps.Keys(flags))))
	if err != nil {
		return job, err
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		for _, v := range fields[key].Values {
			if key == "program" || key == "nats_creds" || key == "nats_ca" {
				if v.Text, err = locate(v.Text, folder, key == "program"); err != nil {
					return job, v.Fault("%s: %v", key, err)
				}
			}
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

// locate makes a path absolute, since the job works in another folder. One that is
// absolute already may exist only on the nodes, and so may a program on their PATH.
func locate(path, folder string, program bool) (string, error) {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	if path == "" || filepath.IsAbs(path) {
		return path, nil
	}
	full, err := filepath.Abs(filepath.Join(folder, path))
	if err != nil {
		return "", err
	}
	info, err := os.Stat(full)
	switch {
	case program && !strings.Contains(path, "/") && (err != nil || info.IsDir()):
		return path, nil
	case err != nil:
		return "", fmt.Errorf("%s: %w; a relative path starts at this file's folder", full, safefile.Cause(err))
	}
	return full, nil
}
