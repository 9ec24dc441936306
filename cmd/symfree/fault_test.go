package main

import (
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/internal/testkit/natssite"
	"symfree/rsa"
)

var (
	faultRounds = flag.Int("fault-rounds", 4, "rounds of TestFaults")
	faultSeed   = flag.Uint64("fault-seed", 0, "seed of its first round")
)

// A proxy stands between the workers and the coordinator, to drop their connections.
type proxy struct {
	net.Listener
	mu    sync.Mutex
	conns []net.Conn
}

func newProxy(t *testing.T, target string) *proxy {
	p := &proxy{Listener: testkit.Must(net.Listen("tcp", "127.0.0.1:0"))}
	t.Cleanup(func() { _ = p.Close(); p.drop() })
	relay := func(to, from net.Conn) {
		_, _ = io.Copy(to, from) // it ends when either side does
		_ = to.Close()
	}
	go func() {
		for {
			near, err := p.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", target)
			if err != nil {
				_ = near.Close()
				continue
			}
			p.mu.Lock()
			p.conns = append(p.conns, near, far)
			p.mu.Unlock()
			go relay(near, far)
			go relay(far, near)
		}
	}()
	return p
}

func (p *proxy) drop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.conns {
		_ = conn.Close()
	}
	p.conns = nil
}

// maxStall is the longest that a round may go without progress once its faults are over.
const maxStall = time.Minute

// TestFaults kills, freezes and cuts off real processes in a seeded order. With
// --exhaustive the count of combinations searched shows any gap or overlap; a
// pruned search shows whether a plan was lost that others had pruned with. Every
// eight rounds pair both searches with both kinds of server and of disk. Every
// fourth also has a search by any means, whose proof file shows any subtree that was lost.
func TestFaults(t *testing.T) {
	for round := range uint64(*faultRounds) {
		seed := *faultSeed + round
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(seed, 0))
			search := fmt.Sprintf("nsfnet --traffic uniform --seed %d -k 2 -c 7 --exhaustive", seed)
			if seed%2 == 1 {
				search = fmt.Sprintf("geant2 --traffic low --seed %d -k 2 -c 7 --objective min-frag", seed)
			}
			network, folder := embeddedNetwork, disk{}
			if seed/2%2 == 1 {
				network = siteNetwork
			}
			if (seed+seed/4)%2 == 1 {
				folder = slowDisk(time.Duration(100+rng.IntN(400)) * time.Millisecond)
			}
			flags, cut := network(t, rng)
			expectExact(t, faultRound(t, rng, strings.Fields(search), folder, flags, cut), strings.Fields(search))
		})
		if seed%4 != 0 {
			continue
		}
		t.Run(fmt.Sprint("a proof, seed ", seed), func(t *testing.T) {
			t.Parallel()
			rng, proof := rand.New(rand.NewPCG(seed, 1)), filepath.Join(t.TempDir(), "proof.txt")
			network, folder := embeddedNetwork, disk{}
			if seed/4%2 == 1 {
				network = siteNetwork
			}
			if seed/8%2 == 1 {
				folder = slowDisk(time.Duration(100+rng.IntN(400)) * time.Millisecond)
			}
			flags, cut := network(t, rng)
			dir := faultRound(t, rng, proving(t, testkit.ShortProof(), proof), folder, flags, cut)
			if verdict := verdictOf(t, dir, proof); !strings.Contains(verdict, fmt.Sprint(testkit.ShortBound, ", proved by the proof file")) {
				t.Fatal(verdict)
			}
		})
	}
}

// embeddedNetwork returns the coordinator's flags, and the fault of that network.
func embeddedNetwork(t *testing.T, _ *rand.Rand) (flags []string, cut func()) {
	address := testkit.FreeAddress()
	p := newProxy(t, address)
	return []string{"--listen", address, "--advertise", p.Addr().String()}, p.drop
}

// siteNetwork is three servers. Each fault kills one, which stays dead until the next.
func siteNetwork(t *testing.T, rng *rand.Rand) (flags []string, cut func()) {
	site := natssite.NewCluster(t).Start()
	var dead *natssite.Server
	return []string{"--nats", site.URLs()}, func() {
		if dead != nil {
			dead.Start()
		}
		dead = site[rng.IntN(len(site))]
		dead.Kill()
	}
}

// proving returns the arguments of a search that writes a proof file.
func proving(t *testing.T, in *rsa.Instance, proof string) []string {
	var text strings.Builder
	testkit.Check(t, in.WriteJSON(&text))
	return []string{testkit.File(t, "instance.json", text.String()), "--objective", "min-blocking", "--proof", proof}
}

// provingOf returns how far a run's proof is, which is nowhere while it has no tree.
func provingOf(s *rundir.Status) rsa.Proving {
	if s.Search == nil || s.Search.Gains == nil || s.Search.Gains.Proving == nil {
		return rsa.Proving{}
	}
	return *s.Search.Gains.Proving
}

// verdictOf checks a folder's result by a proof file.
func verdictOf(t *testing.T, dir, proof string) string {
	t.Helper()
	return start(t, "verify", filepath.Join(dir, "instance.json"), filepath.Join(dir, "result.json"), "--proof", proof).expect(t, 0)
}

// A brake lets processes run for a twentieth of the time, so that a short proof lasts through many faults.
type brake struct {
	sync.RWMutex // whoever holds it may stop and continue them
	released     atomic.Bool
}

func (b *brake) slow(p *process) *process {
	go func() {
		for ; !b.released.Load() && p.runs(); time.Sleep(2 * time.Millisecond) {
			b.RLock()
			p.signal(syscall.SIGSTOP)
			time.Sleep(40 * time.Millisecond)
			p.signal(syscall.SIGCONT)
			b.RUnlock()
		}
	}()
	return p
}

// faultRound runs a search to its end, or a proof to its bound, and returns its folder.
func faultRound(t *testing.T, rng *rand.Rand, search []string, folder disk, network []string, cut func()) (dir string) {
	dir = t.TempDir()
	newCoordinator := func() *process {
		return folder.start(t, slices.Concat([]string{"coordinator", "--run-dir", dir, "--lease", "400ms"}, network, search)...)
	}
	var brake brake
	proof := slices.Contains(search, "--proof")
	brake.released.Store(!proof)
	proved := func() bool {
		s := statusOf(dir)
		return proof && s.Search != nil && s.Search.LowerBound >= testkit.ShortBound
	}
	newWorker := func() *process {
		return brake.slow(start(t, "worker", "--run-dir", dir, "--threads", fmt.Sprint(1+rng.IntN(2))))
	}
	coordinator, workers := newCoordinator(), []*process{newWorker(), newWorker()}
	pause := func(most int) { time.Sleep(time.Duration(rng.IntN(most)) * time.Millisecond) }
	freeze := func(p *process) {
		brake.Lock()
		defer brake.Unlock()
		p.signal(syscall.SIGSTOP)
		pause(700) // within the lease or past it
		p.signal(syscall.SIGCONT)
	}
	var longest time.Duration
	// await fails if the share covered and the proof stand still for too long before a condition holds.
	await := func(holds func() bool) {
		t.Helper()
		share, tree, moved := statusOf(dir).Share, provingOf(statusOf(dir)), time.Now()
		for ; !holds() && !coordinator.exited(); time.Sleep(10 * time.Millisecond) {
			// Workers leave only after the status says that the run has finished.
			deserted, s := !slices.ContainsFunc(workers, (*process).runs), statusOf(dir)
			if s.Share > share || provingOf(s) != tree {
				share, tree, moved = max(share, s.Share), provingOf(s), time.Now()
			}
			longest = max(longest, time.Since(moved))
			if longest > maxStall || deserted && s.State != rundir.Finished && !proved() {
				t.Fatalf("no progress for %v, or all workers have left: the run is %s: %s", time.Since(moved), s.State, s.Waiting)
			}
		}
	}
	if proof {
		await(func() bool { return provingOf(statusOf(dir)).Open > 0 || proved() })
	}
	faults := 0
	for ; faults < 8; faults++ {
		// An election or a slow disk would otherwise take up the time of all the faults.
		if rng.IntN(2) == 0 {
			await(coordinator.says("waiting for workers"))
		}
		pause(350)
		if coordinator.exited() || proved() {
			break
		}
		i := rng.IntN(len(workers))
		switch rng.IntN(8) {
		case 0:
			workers[i].kill()
			workers[i] = newWorker()
		case 1:
			workers[i].signal(syscall.SIGTERM)
			workers[i] = newWorker()
		case 2:
			freeze(workers[i])
		case 3:
			freeze(coordinator)
		case 4, 5:
			cut()
		default:
			coordinator.kill()
			coordinator = newCoordinator()
		}
	}
	brake.released.Store(true)
	if proof {
		await(coordinator.says("waiting for workers"))
		await(func() bool { // a status of an earlier start may be ahead of the checkpoint that this one resumed
			return proved() && statusOf(dir).Session == testkit.Must(rundir.Dir(dir).ReadContact()).Session
		})
		for _, w := range workers {
			await(w.says("joined the run")) // by then it heeds a signal
			w.signal(syscall.SIGTERM)
		}
		coordinator.signal(syscall.SIGTERM)
	}
	await(coordinator.exited)
	t.Logf("%d faults; the longest stall was %.1f s", faults, longest.Seconds())
	coordinator.expect(t, 0)
	for _, w := range workers {
		w.expect(t, 0)
	}
	if faults == 0 && proof {
		t.Error("the proof was over before the first fault; it needs a harder instance")
	}
	return dir
}

func (p *process) runs() bool { return !p.exited() }
