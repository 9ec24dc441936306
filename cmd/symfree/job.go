package main

// The Slurm job that a command line and a site file describe.

import (
	"cmp"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/textfile"
	"symfree/slurm"
)

// jobOf lays the flags over the site file. An empty flag unsets the site's value.
func jobOf(c *cli.Context) (job slurm.Job, err error) {
	job.Requeues = slurm.DefaultRequeues
	if c.IsSet("site") {
		if job, err = slurm.ReadSite(c.String("site")); err != nil {
			return job, err
		}
	}
	if slices.ContainsFunc(c.StringSlice("sbatch"), func(option string) bool { return strings.Contains(option, "--mem-per-") }) {
		job.Memory = "" // Slurm takes only one way to ask for memory
	}
	for name, field := range map[string]*string{"time": &job.Time, "partition": &job.Partition, "account": &job.Account,
		"qos": &job.QOS, "mem": &job.Memory, "job-name": &job.Name} {
		if c.IsSet(name) {
			*field = c.String(name)
		}
	}
	for name, field := range map[string]*int{"nodes": &job.Nodes, "cpus-per-task": &job.CPUsPerTask, "requeues": &job.Requeues} {
		if c.IsSet(name) {
			*field = c.Int(name)
		}
	}
	job.Directives, job.Setup = append(job.Directives, c.StringSlice("sbatch")...), append(job.Setup, c.StringSlice("setup")...)
	if c.IsSet("threads") {
		job.WorkerArgs = []string{"--threads=" + c.String("threads")}
	}
	if job.CoordinatorArgs, err = networkArgs(c, job.CoordinatorArgs); err != nil {
		return job, err
	}
	for _, name := range []string{"time-limit", "budget", "lease", "stall-timeout"} {
		if c.IsSet(name) {
			job.CoordinatorArgs = append(job.CoordinatorArgs, "--"+name+"="+c.String(name))
		}
	}
	if c.String("start") != "" { // the job works in the run folder
		job.CoordinatorArgs = append(job.CoordinatorArgs, "--start="+rundir.StartFile)
	}
	if job.Program == "" {
		job.Program, err = os.Executable()
	}
	return job, err
}

var (
	embeddedFlags = []string{"listen", "interface", "advertise"}
	siteFlags     = []string{"nats", "nats-creds", "nats-ca", "nats-domain"}
)

// networkArgs lays the network flags over the site's, and checks the outcome. Flags
// that choose one kind of server drop what the site says of the other.
func networkArgs(c *cli.Context, siteArgs []string) (args []string, err error) {
	values := map[string]string{}
	for _, arg := range siteArgs {
		name, value, _ := strings.Cut(strings.TrimPrefix(arg, "--"), "=")
		values[name] = value
	}
	given := func(name string) bool { return flagText(c, name) != "" }
	host, _, noPort := net.SplitHostPort(c.String("listen"))
	maps.DeleteFunc(values, func(name, _ string) bool {
		if name == "interface" {
			return given("nats") || given("listen") && (host != "" || noPort != nil)
		}
		return slices.ContainsFunc(embeddedFlags, given) || c.IsSet("nats") && !given("nats")
	})
	all := slices.Concat(embeddedFlags, siteFlags)
	for _, name := range all {
		if c.IsSet(name) {
			values[name] = flagText(c, name)
		}
	}
	if strings.Contains(values["nats"], "@") {
		return nil, usage("--nats: other users could read a password in the job's command line; put user:password in a file, and give it with --nats-creds")
	}
	if err := networkOf(func(name string) string { return values[name] }).Validate(); err != nil {
		if !slices.ContainsFunc(all, c.IsSet) {
			err = textfile.Blame(c.String("site"), err)
		}
		return nil, err
	}
	for _, name := range all {
		value := values[name]
		if value != "" && (name == "nats-creds" || name == "nats-ca") {
			var absErr error
			value, absErr = filepath.Abs(value)
			err = cmp.Or(err, absErr)
		}
		if value != "" {
			args = append(args, "--"+name+"="+value)
		}
	}
	return args, err
}
