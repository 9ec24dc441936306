package main

import (
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"symfree/internal/testkit"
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

// freeAddress returns a port on a loopback address of its own, which no other socket is handed meanwhile.
func freeAddress() string {
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.%d.%d:0", 1+rand.IntN(250), 1+rand.IntN(250)))
	if err != nil { // macOS has only one
		listener = testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// TestFaults kills, freezes and cuts off real processes in a seeded order. With
// --exhaustive the count of combinations searched shows any gap or overlap; a
// pruned search shows whether a plan was lost that others had pruned with.
func TestFaults(t *testing.T) {
	for round := range uint64(*faultRounds) {
		seed := *faultSeed + round
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			search := fmt.Sprintf("nsfnet --traffic uniform --seed %d -k 2 -c 7 --exhaustive", seed)
			if seed%2 == 1 {
				search = fmt.Sprintf("geant2 --traffic low --seed %d -k 2 -c 7 --objective min-frag", seed)
			}
			faultRound(t, rand.New(rand.NewPCG(seed, 0)), strings.Fields(search))
		})
	}
}

func faultRound(t *testing.T, rng *rand.Rand, search []string) {
	dir, address := t.TempDir(), freeAddress()
	network := newProxy(t, address)
	newCoordinator := func() *process {
		return start(t, slices.Concat([]string{"coordinator", "--run-dir", dir, "--lease", "400ms", "--listen", address, "--advertise", network.Addr().String()}, search)...)
	}
	newWorker := func() *process { return start(t, "worker", "--run-dir", dir, "--threads", fmt.Sprint(1+rng.IntN(2))) }
	coordinator, workers := newCoordinator(), []*process{newWorker(), newWorker()}
	pause := func(most int) { time.Sleep(time.Duration(rng.IntN(most)) * time.Millisecond) }
	freeze := func(p *process) {
		p.signal(syscall.SIGSTOP)
		pause(700) // within the lease or past it
		p.signal(syscall.SIGCONT)
	}
	faults := 0
	for ; faults < 8; faults++ {
		if pause(350); coordinator.exited() {
			break
		}
		switch i := rng.IntN(len(workers)); rng.IntN(7) {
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
		case 4:
			network.drop()
		default:
			coordinator.kill()
			coordinator = newCoordinator()
		}
	}
	t.Logf("%d faults", faults)
	// The workers may have seen the end just before a kill, and left; a finished run needs none.
	coordinator.expect(t, 0)
	for _, w := range workers {
		w.expect(t, 0)
	}
	expectExact(t, dir, search)
}
