//go:build slurm

package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"symfree/internal/testkit"
)

func freePort() int {
	listener := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}

func slurmCommand(name string, args ...string) string {
	out, _ := exec.Command(name, args...).CombinedOutput() // callers look at what it says
	return strings.TrimSpace(string(out))
}

// startSlurm runs a real controller and three nodes, all on loopback. Jobs that end
// stay COMPLETING for as long as the file epilog exists.
func startSlurm(t *testing.T) (epilog string) {
	if os.Geteuid() != 0 {
		t.Fatal("the Slurm daemons need root")
	}
	dir := t.TempDir()
	at := func(name string) string { return filepath.Join(dir, name) }
	host, _, _ := strings.Cut(testkit.Must(os.Hostname()), ".")
	accounts := freePort()
	config := []string{
		"ClusterName=symfree", "SlurmUser=root", "SlurmctldHost=" + host + "(127.0.0.1)", fmt.Sprint("SlurmctldPort=", freePort()),
		"CommunicationParameters=NoInAddrAny,NoCtldInAddrAny",
		// A requeued job waits until its old credential has expired.
		"AuthInfo=socket=" + at("munge") + ",cred_expire=5", "SchedulerParameters=sched_interval=1,batch_sched_delay=0",
		"StateSaveLocation=" + dir, "SlurmdSpoolDir=" + at("spool.%n"), "SlurmctldPidFile=" + at("controller.pid"), "SlurmdPidFile=" + at("%n.pid"),
		// One machine without cgroups plays three nodes.
		"ProctrackType=proctrack/linuxproc", "SlurmdParameters=config_overrides", "SelectType=select/cons_tres", "SelectTypeParameters=CR_CPU",
		"TaskPlugin=task/affinity", "Epilog=" + at("epilog.sh"),
		"AccountingStorageType=accounting_storage/slurmdbd", "AccountingStorageHost=127.0.0.1", fmt.Sprint("AccountingStoragePort=", accounts), "AccountingStoragePass=" + at("munge"),
		"MailProg=/bin/true", "KillWait=10", "PreemptType=preempt/partition_prio", "PreemptMode=CANCEL",
	}
	names := []string{"n1", "n2", "n3"}
	for _, name := range names {
		config = append(config, fmt.Sprintf("NodeName=%s NodeHostname=%s NodeAddr=127.0.0.1 Port=%d CPUs=2", name, host, freePort()))
	}
	config = append(config, "PartitionName=normal Nodes=ALL Default=YES PriorityTier=1 GraceTime=20", "PartitionName=urgent Nodes=ALL PriorityTier=2",
		"PartitionName=requeuing Nodes=ALL PriorityTier=1 PreemptMode=REQUEUE")
	testkit.Check(t, os.WriteFile(at("epilog.sh"), fmt.Appendf(nil, "#!/bin/sh\nwhile [ -e '%s' ]; do /bin/sleep 0.1; done\n", at("epilog")), 0o700))
	testkit.Check(t, os.WriteFile(at("slurm.conf"), []byte(strings.Join(config, "\n")+"\n"), 0o600))
	testkit.Check(t, os.WriteFile(at("key"), []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", at("slurm.conf"))

	startProgram(t, "munged", "--foreground", "--force", "--key-file="+at("key"), "--socket="+at("munge"), "--pid-file="+at("munge.pid"), "--seed-file="+at("seed"))
	testkit.Eventually(t, "munge listens", func() bool { _, err := os.Stat(at("munge")); return err == nil })
	startAccounting(t, dir, accounts)
	startProgram(t, "slurmctld", "-D")
	for _, name := range names {
		startProgram(t, "slurmd", "-D", "-N", name)
	}
	t.Cleanup(func() {
		slurmCommand("scancel", "--user=root")
		testkit.Eventually(t, "the queue is empty", func() bool { return slurmCommand("squeue", "--noheader") == "" })
	})
	testkit.Eventually(t, "the nodes are idle", func() bool { return slurmCommand("sinfo", "-h", "-p", "normal", "-t", "idle", "-o", "%D") == "3" })
	testkit.Eventually(t, "the database knows the cluster", func() bool { return strings.Contains(slurmCommand("sacctmgr", "-n", "show", "cluster"), "127.0.0.1") })
	return at("epilog")
}

// startAccounting runs Slurm's database, through which one cluster finds another.
func startAccounting(t *testing.T, dir string, port int) {
	at := func(name string) string { return filepath.Join(dir, name) }
	database := freePort()
	testkit.Check(t, os.Mkdir(at("data"), 0o700))
	mariadb := startProgram(t, "mariadbd", "--no-defaults", "--user=root", "--skip-grant-tables", "--datadir="+at("data"), "--socket="+at("mariadb"),
		"--bind-address=127.0.0.1", fmt.Sprint("--port=", database), "--innodb-flush-method=nosync", "--debug-no-sync")
	testkit.Eventually(t, "the database listens", mariadb.says("ready for connections"))
	testkit.Check(t, os.WriteFile(at("slurmdbd.conf"), fmt.Appendf(nil, "DbdHost=localhost\nDbdAddr=127.0.0.1\nDbdPort=%d\nSlurmUser=root\nAuthInfo=socket=%s\nPidFile=%s\n"+
		"StorageType=accounting_storage/mysql\nStorageHost=127.0.0.1\nStoragePort=%d\nStorageUser=root\n", port, at("munge"), at("dbd.pid"), database), 0o600))
	testkit.Eventually(t, "slurmdbd listens", startProgram(t, "slurmdbd", "-D").says("started"))
}

// moveHome starts the controller of a second cluster, and makes it the one that the test's commands talk to.
func moveHome(t *testing.T) {
	dir, config := t.TempDir(), string(testkit.Must(os.ReadFile(os.Getenv("SLURM_CONF"))))
	for key, value := range map[string]string{"ClusterName": "home", "SlurmctldPort": strconv.Itoa(freePort()), "StateSaveLocation": dir, "SlurmctldPidFile": filepath.Join(dir, "pid")} {
		config = regexp.MustCompile("(?m)^"+key+"=.*").ReplaceAllLiteralString(config, key+"="+value)
	}
	config = regexp.MustCompile("(?m)^(Node|Partition)Name=.*").ReplaceAllString(config, "") + fmt.Sprintf("NodeName=none NodeAddr=127.0.0.1 Port=%d State=FUTURE\nPartitionName=none Nodes=none Default=YES\n", freePort())
	t.Setenv("SLURM_CONF", testkit.File(t, "slurm.conf", config))
	startProgram(t, "slurmctld", "-D")
	testkit.Eventually(t, "the home cluster is up", func() bool { return strings.Contains(slurmCommand("scontrol", "ping"), "is UP") })
}

// workersOf returns the process ids of a run's workers on the nodes whose names start so.
func workersOf(dir, node string) (pids []int) {
	for _, path := range testkit.Must(filepath.Glob("/proc/[0-9]*")) {
		command, _ := os.ReadFile(path + "/cmdline") // processes come and go
		if !strings.HasSuffix(string(command), "symfree\x00worker\x00--run-dir\x00"+dir+"\x00") || strings.HasPrefix(string(command), "srun") {
			continue
		}
		if environment, _ := os.ReadFile(path + "/environ"); strings.Contains(string(environment), "SLURMD_NODENAME="+node) {
			pids = append(pids, testkit.Must(strconv.Atoi(filepath.Base(path))))
		}
	}
	return pids
}

// killTasks kills those workers, as the failure of their nodes would.
func killTasks(dir, node string) (killed int) {
	for _, pid := range workersOf(dir, node) {
		if syscall.Kill(pid, syscall.SIGKILL) == nil {
			killed++
		}
	}
	return killed
}
