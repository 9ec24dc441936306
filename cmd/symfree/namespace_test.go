package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"symfree/internal/testkit"
)

var namespaces = flag.Bool("namespaces", false, "run TestNamespaces, which needs root")

// A host is a network namespace.
type host string

func (h host) start(t *testing.T, args ...string) *process {
	return startProgram(t, "ip", slices.Concat([]string{"netns", "exec", string(h), "symfree"}, args)...)
}

// newHosts makes hosts with two interfaces each. A switch joins their "fabric" ones,
// 10.2.0.N. Their "admin" ones, 10.1.0.N, come first and reach nobody. No route
// leads out of the namespaces.
func newHosts(t *testing.T, n int) (hosts []host) {
	ip := func(format string, args ...any) {
		t.Helper()
		words := strings.Fields(fmt.Sprintf(format, args...))
		if out, err := exec.Command("ip", words...).CombinedOutput(); err != nil {
			t.Fatalf("ip %s: %v: %s", words, err, out)
		}
	}
	add := func(name string) host {
		h := host(fmt.Sprintf("symfree-%d-%s", os.Getpid(), name))
		ip("netns add %s", h)
		t.Cleanup(func() { ip("netns delete %s", h) })
		return h
	}
	hub := add("switch")
	ip("-n %s link add fabric up type bridge", hub)
	for i := 1; i <= n; i++ {
		h := add(fmt.Sprint(i))
		ip("-n %s link set lo up", h)
		for subnet, name := range []string{"admin", "fabric"} {
			ip("-n %s link add %s type veth peer name %[2]s%d netns %s", h, name, i, hub)
			ip("-n %s address add 10.%d.0.%d/24 dev %s", h, subnet+1, i, name)
			ip("-n %s link set %s up", h, name)
			ip("-n %s link set %s%d up", hub, name, i)
		}
		ip("-n %s link set fabric%d master fabric", hub, i)
		hosts = append(hosts, h)
	}
	return hosts
}

// On loopback every address works, so only separate hosts can show that a wrong one is advertised.
func TestNamespaces(t *testing.T) {
	if !*namespaces {
		t.Skip("`make test-namespaces` runs it")
	}
	hosts, search := newHosts(t, 3), strings.Fields("nsfnet --traffic low -k 2 -c 5 --exhaustive")
	run := func(t *testing.T, search, flags []string) (dir string, coordinator *process, workers []*process) {
		dir = t.TempDir()
		coordinator = hosts[0].start(t, slices.Concat([]string{"coordinator", "--run-dir", dir}, search, flags)...)
		for _, h := range hosts[1:] {
			workers = append(workers, h.start(t, "worker", "--run-dir", dir, "--threads", "1"))
		}
		return dir, coordinator, workers
	}
	for _, flags := range []string{"--interface fabric", "--listen 10.2.0.1", "--listen 0.0.0.0:0", "--advertise 10.1.0.1,10.2.0.1"} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			dir, coordinator, workers := run(t, endless, strings.Fields(flags))
			testkit.Eventually(t, "both workers work", func() bool { s := statusOf(dir); return s.Workers == 2 && s.Share > 0 })
			coordinator.signal(os.Interrupt)
			coordinator.expect(t, 0)
			for _, w := range workers {
				w.expect(t, 0)
				expectText(t, w.stderr.String(), "joined the run on 10.2.0.1:")
			}
		})
	}
	t.Run("a whole search", func(t *testing.T) {
		t.Parallel()
		dir, coordinator, _ := run(t, search, []string{"--interface", "fabric"})
		coordinator.expect(t, 0)
		expectExact(t, dir, search)
	})
	for flags, address := range map[string]string{"--interface admin": "tls://10.1.0.1:", "": "tls://127.0.0.1:"} {
		t.Run("nobody reaches "+address, func(t *testing.T) {
			t.Parallel()
			_, coordinator, workers := run(t, search, append(strings.Fields(flags), "--stall-timeout", "6s"))
			coordinator.expect(t, 1)
			expectText(t, coordinator.stderr.String(), "gave up: no worker has joined on "+address)
			for _, w := range workers {
				w.expect(t, 1)
				expectText(t, w.stderr.String(), "tried "+address, "--interface or --advertise")
			}
		})
	}
}
