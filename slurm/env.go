package slurm

import (
	"context"
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// CPUs returns the number of CPUs that Slurm granted this task, or 0 outside a job.
func CPUs() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, _ := strconv.Atoi(os.Getenv(name)); n > 0 {
			return n
		}
	}
	node, _ := strconv.Atoi(os.Getenv("SLURM_NODEID"))
	return cpusOfNode(os.Getenv("SLURM_JOB_CPUS_PER_NODE"), node)
}

// cpusOfNode reads a list such as "24(x2),16".
func cpusOfNode(list string, node int) int {
	for group := range strings.SplitSeq(list, ",") {
		each, times, _ := strings.Cut(strings.TrimSuffix(group, ")"), "(x")
		nodes, _ := strconv.Atoi(times)
		node -= max(nodes, 1)
		if node < 0 {
			cpus, _ := strconv.Atoi(each)
			return max(cpus, 0)
		}
	}
	return 0
}

var nodeAddr = regexp.MustCompile(`\bNodeAddr=(\S+)`)

// Listen returns where a coordinator in a job should listen: on the address by
// which Slurm itself reaches this node, since the other nodes can too. If that is
// not one address of this node, it is all interfaces, and workers try each.
func Listen(ctx context.Context) string {
	const everywhere = "0.0.0.0:0"
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	out, _, _ := call(ctx, "", "scontrol", "show", "node", os.Getenv("SLURMD_NODENAME")) // without it, listen everywhere
	match := nodeAddr.FindStringSubmatch(out)
	if match == nil {
		return everywhere
	}
	ips, err := net.DefaultResolver.LookupIP(ctx, "ip", match[1])
	// Debian's /etc/hosts gives a host's own name a loopback address that no other node can use.
	if named := net.ParseIP(match[1]) == nil && match[1] != "localhost"; err != nil || len(ips) != 1 || named && ips[0].IsLoopback() {
		return everywhere
	}
	address := net.JoinHostPort(ips[0].String(), "0")
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return everywhere
	}
	_ = listener.Close() // it only showed that the address is ours
	return address
}
