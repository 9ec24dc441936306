package coordinator

// Tests with a site whose servers die, refuse or restrict.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/internal/testkit/natssite"
	"symfree/rsa"
	"symfree/worker"
)

// A journal is a log that a test can read while it is written.
type journal struct {
	mu    sync.Mutex
	lines []string
}

func (j *journal) add(line string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines = append(j.lines, line)
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Join(j.lines, "\n")
}

// A running is a coordinator in the background, to which the test adds workers.
type running struct {
	t      *testing.T
	p      *rsa.Problem
	dir    rundir.Dir
	log    journal
	ended  chan struct{}
	result *rsa.Result
	err    error
}

func begin(t *testing.T, p *rsa.Problem, cfg Config) *running {
	r := &running{t: t, p: p, dir: rundir.Dir(t.TempDir()), ended: make(chan struct{})}
	cfg.Dir, cfg.Log, cfg.Lease = string(r.dir), r.log.add, cmp.Or(cfg.Lease, time.Second)
	cfg.Patience = cmp.Or(cfg.Patience, time.Minute)
	go func() {
		defer close(r.ended)
		r.result, r.err = Run(t.Context(), p, cfg)
	}()
	t.Cleanup(func() {
		<-r.ended
		if t.Failed() {
			t.Log(&r.log, r.err)
		}
	})
	return r
}

// await waits for a condition that must come before the run ends.
func (r *running) await(what string, holds func(*rundir.Status) bool) {
	r.t.Helper()
	testkit.Eventually(r.t, what, func() bool {
		s, _ := r.dir.ReadStatus()
		if holds(s) {
			return true
		}
		select {
		case <-r.ended:
			r.t.Fatal("the run ended before ", what)
		default:
		}
		return false
	})
}

func (r *running) awaitWaiting(texts ...string) {
	r.t.Helper()
	r.await(fmt.Sprintf("its status and log say %q", texts), func(s *rundir.Status) bool {
		return !slices.ContainsFunc(texts, func(text string) bool {
			return !strings.Contains(s.Waiting, text) || !strings.Contains(r.log.String(), text)
		})
	})
}

func (r *running) awaitContact() *rundir.Contact {
	r.t.Helper()
	r.await("it invites workers", func(*rundir.Status) bool { _, err := r.dir.ReadContact(); return err == nil })
	return testkit.Must(r.dir.ReadContact())
}

// addWorker starts a worker, and returns the function that ends it.
func (r *running) addWorker() (stop func()) {
	ctx, cancel := context.WithCancel(r.t.Context())
	var left sync.WaitGroup
	left.Go(func() { _ = worker.Run(ctx, worker.Config{Dir: string(r.dir), Threads: 1}) }) // the run's end shows what went wrong
	stop = func() { cancel(); left.Wait() }
	r.t.Cleanup(stop)
	return stop
}

func (r *running) expectExact() {
	r.t.Helper()
	<-r.ended
	testkit.Check(r.t, r.err)
	expectExact(r.t, r.p, r.result)
}

func (r *running) expectFailure(texts ...string) {
	r.t.Helper()
	<-r.ended
	s := testkit.Must(r.dir.Inspect())
	for _, text := range texts {
		if r.err == nil || !strings.Contains(r.err.Error(), text) || s.State != rundir.Failed || !strings.Contains(s.Error, text) {
			r.t.Fatalf("the run is %s with %v, want %q", s.State, r.err, text)
		}
	}
}

// brief is a search of a moment whose every combination must be counted.
func brief() *rsa.Problem { return nsfnet(rsa.Params{K: 2, C: 5, Exhaustive: true}) }

func streamsOf(t *testing.T, access broker.Access) (streams []*jetstream.StreamInfo) {
	conn := testkit.Must(access.Connect())
	defer conn.Close()
	list := conn.JetStream.ListStreams(t.Context())
	for info := range list.Info() {
		streams = append(streams, info)
	}
	testkit.Check(t, list.Err())
	return streams
}

func TestARunWithoutWorkersSaysSoAndEnds(t *testing.T) {
	t.Parallel()
	r := begin(t, nsfnet(rsa.Params{K: 3, C: 12, Exhaustive: true}), Config{Patience: 8 * time.Second})
	r.awaitWaiting("no worker has joined on tls://127.0.0.1:")
	leave := r.addWorker()
	r.await("it goes on", func(s *rundir.Status) bool { return s.Workers == 1 && s.Waiting == "" })
	leave()
	r.expectFailure("gave up: no worker is left")
	if _, err := os.Stat(r.dir.Path(rundir.ResultFile)); err != nil || r.result.Space.Covered == "0" {
		t.Fatalf("the work is lost: %v, %+v", err, r.result.Space)
	}
}

func TestWorkersWaitWhileTheRunOpens(t *testing.T) {
	t.Parallel()
	dir, left := t.TempDir(), make(chan error, 1)
	testkit.Must(Run(t.Context(), brief(), Config{Dir: dir, Limits: rsa.Limits{Time: time.Nanosecond}}))
	r, err := Run(t.Context(), brief(), Config{Dir: dir, Patience: 10 * time.Second, Log: func(line string) {
		if strings.HasPrefix(line, "resuming") { // which is said while it opens
			go func() { left <- worker.Run(t.Context(), worker.Config{Dir: dir, Patience: 2 * time.Second}) }()
			time.Sleep(3 * time.Second)
		}
	}})
	testkit.Check(t, errors.Join(err, <-left))
	expectExact(t, brief(), r)
}

func TestARunOutlastsAnElectionAndTheServerOfItsQueue(t *testing.T) {
	t.Parallel()
	site := natssite.NewCluster(t)
	site[0].Start() // one of three can elect no leader
	r := begin(t, brief(), Config{Lease: DefaultLease, Network: Network{URL: site.URLs()}})
	access := r.awaitContact().Access
	if !strings.Contains(r.log.String(), "cannot make the work queue") {
		t.Fatal("the log does not say why there is no queue")
	}
	site.Start()
	// The tasks wait in the queue, as no worker has come.
	var holder string
	r.await("the queue holds the tasks", func(*rundir.Status) bool {
		conn := testkit.Must(access.Connect())
		defer conn.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for info := range conn.JetStream.ListStreams(ctx).Info() {
			if info.State.Msgs > 0 {
				holder = info.Cluster.Leader
			}
		}
		return holder != ""
	})
	site[slices.IndexFunc(site, func(s *natssite.Server) bool { return s.Name == holder })].Kill()
	killed := time.Now()
	r.addWorker()
	r.expectExact()
	t.Logf("done %v after the kill", time.Since(killed))
}

func login(password string) string {
	return fmt.Sprintf("%sauthorization { user: planner, password: %s }", natssite.JetStream, password)
}

func TestARunOutlastsAnotherPassword(t *testing.T) {
	t.Parallel()
	for _, mend := range []string{"the server", "the file"} {
		t.Run(mend, func(t *testing.T) {
			t.Parallel()
			site, file := natssite.New(t, "site", login("first")).Start(), testkit.File(t, "login", "planner:first")
			r := begin(t, brief(), Config{Network: Network{URL: site.URL, Credentials: file}})
			r.awaitContact()
			site.Kill()
			site.Config = login("second")
			site.Start()
			r.addWorker()
			r.awaitWaiting("no NATS server can be reached", "Authorization Violation")
			if mend == "the file" {
				testkit.Check(t, os.WriteFile(file, []byte("planner:second"), 0o600))
			} else {
				site.Kill()
				site.Config = login("first")
				site.Start()
			}
			r.expectExact()
			if strings.Count(r.log.String(), "\n") > 12 {
				t.Error("the log repeats itself")
			}
		})
	}
}

func TestPermissions(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		publish, subscribe string // what is denied, of what the manual asks for
		want               []string
	}{
		"as documented": {"none", "none", nil},
		"no JetStream":  {"$JS.>", "none", []string{`Permissions Violation for Publish to "$JS.API.STREAM`, "_INBOX.>"}},
		"no inbox":      {"none", "_INBOX.>", []string{`Permissions Violation for Subscription to "_INBOX.`}},
		"no reports":    {"none", "symfree.>", []string{`Permissions Violation for Subscription to "symfree.`}},
		"no tasks":      {"symfree.*.tasks.>", "none", []string{"no work reaches the workers", `Permissions Violation for Publish to "symfree.`}},
		"no fetching":   {"$JS.API.CONSUMER.MSG.>", "none", []string{"no work reaches the workers", `a worker says: nats: permissions violation`}},
		"no replies":    {"none", "symfree.*.replies.>", []string{"no work reaches", `Permissions Violation for Subscription to "symfree.`}},
	} {
		site := natssite.New(t, "site", fmt.Sprintf(`%sauthorization { users: [{user: u, password: p, permissions: {
			publish: {allow: ["symfree.>", "$JS.>"], deny: [%q]}, subscribe: {allow: ["symfree.>", "_INBOX.>"], deny: [%q]}}}] }`,
			natssite.JetStream, c.publish, c.subscribe)).Start()
		// All run at once, since they mostly wait.
		r := begin(t, brief(), Config{Patience: 9 * time.Second, Network: Network{URL: site.URL, Credentials: testkit.File(t, "login", "u:p")}})
		r.addWorker()
		defer t.Run(name, func(t *testing.T) {
			r.t = t
			if c.want == nil {
				r.expectExact()
			} else {
				r.expectFailure(c.want...)
			}
		})
	}
}

func TestAccountsWithLimits(t *testing.T) {
	for _, limits := range []string{
		"max_bytes_required: true, max_mem: 1G, max_file: 1G",
		"max_bytes_required: true, max_mem: 0, max_file: 2M, max_streams: 1, max_consumers: 1",
	} {
		site := natssite.New(t, "site", fmt.Sprintf("%saccounts { A { jetstream { %s }, users: [{user: u, password: p}] } }", natssite.JetStream, limits)).Start()
		r := begin(t, brief(), Config{Network: Network{URL: site.URL, Credentials: testkit.File(t, "login", "u:p")}})
		r.addWorker()
		r.expectExact()
	}
}

func TestADomainBehindALeafNode(t *testing.T) {
	leaves := testkit.FreeAddress()
	natssite.New(t, "hub", fmt.Sprintf("jetstream { store_dir: STORE, domain: hub }\nleafnodes { listen: %q }", leaves)).Start()
	leaf := natssite.New(t, "leaf", fmt.Sprintf("leafnodes { remotes: [{url: %q}] }", "nats://"+leaves)).Start()
	conn := testkit.Must(broker.Access{URLs: []string{leaf.URL}, Domain: "hub"}.Connect())
	defer conn.Close()
	testkit.Eventually(t, "the leaf has joined", func() bool { _, err := conn.JetStream.AccountInfo(t.Context()); return err == nil })

	begin(t, brief(), Config{Network: Network{URL: leaf.URL}}).expectFailure("--nats-domain")
	r := begin(t, brief(), Config{Network: Network{URL: leaf.URL, Domain: "hub"}})
	r.addWorker()
	r.expectExact()
}

func TestATaskAboveTheMessageLimit(t *testing.T) {
	site := natssite.New(t, "site", natssite.JetStream+"max_payload: 1024").Start()
	p := testkit.Must(rsa.NewProblem(testkit.Instance("geant2", "low", 1), rsa.Params{K: 2, C: 500, Exhaustive: true}))
	r := begin(t, p, Config{Network: Network{URL: site.URL}})
	access := r.awaitContact().Access
	var queued uint64
	r.await("the tasks are queued", func(*rundir.Status) bool { queued = streamsOf(t, access)[0].State.Msgs; return queued >= firstTasks })
	r.addWorker()
	r.addWorker()
	r.await("both have worked", func(s *rundir.Status) bool { return s.Workers == 2 && s.Search.Space.Searched != "0" })
	// Each end of a range is about as long as the size.
	if digits := len(testkit.Must(r.dir.ReadStatus()).Search.Space.Size); digits < 1200 || queued != firstTasks {
		t.Fatalf("%d tasks with indices of %d digits went out in %d messages", firstTasks, digits, queued)
	}
}

func TestAWorkerNamesAnOutageOnce(t *testing.T) {
	site := natssite.New(t, "site", natssite.JetStream).Start()
	r := begin(t, brief(), Config{Network: Network{URL: site.URL}})
	r.awaitContact()
	site.Kill()
	var log journal
	err := worker.Run(t.Context(), worker.Config{Dir: string(r.dir), Patience: time.Second, Log: log.add})
	if err == nil || !strings.Contains(err.Error(), "tried "+site.URL) || strings.Contains(err.Error(), "--interface") || len(log.lines) != 1 {
		t.Fatal(err, "\n", &log)
	}
}
