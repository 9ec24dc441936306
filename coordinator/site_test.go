package coordinator

// Tests with a site's own NATS server.

import (
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/rsa"
)

func startSite(t *testing.T, opts server.Options) *server.Server {
	t.Helper()
	opts.Host, opts.JetStream, opts.StoreDir, opts.NoSigs = "127.0.0.1", true, t.TempDir(), true
	if opts.Port == 0 {
		opts.Port = server.RANDOM_PORT
	}
	s := testkit.Must(server.NewServer(&opts))
	s.Start()
	t.Cleanup(s.Shutdown)
	testkit.Eventually(t, "NATS is up", func() bool { return s.ReadyForConnections(time.Second) })
	return s
}

func TestTwoRunsShareAServerThroughItsRestart(t *testing.T) {
	site := startSite(t, server.Options{})
	problems := []*rsa.Problem{slow(), testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "low", 5), slow().Params))}
	dirs, results, ended := []string{t.TempDir(), t.TempDir()}, make([]*rsa.Result, 2), make(chan error)
	url, port := site.ClientURL(), site.Addr().(*net.TCPAddr).Port
	for i, p := range problems {
		go func() {
			var err error
			results[i], err = runCluster(context.Background(), p, Config{Dir: dirs[i], Lease: time.Second, Network: Network{URL: url}}, 1, 1)
			ended <- err
		}()
	}
	testkit.Eventually(t, "both runs are under way", func() bool { return covers(dirs[0])() && covers(dirs[1])() })
	site.Shutdown()
	site.WaitForShutdown()
	time.Sleep(1500 * time.Millisecond) // past the lease
	site = startSite(t, server.Options{Port: port})
	testkit.Check(t, errors.Join(<-ended, <-ended))
	for i, p := range problems {
		expectExact(t, p, results[i])
	}
	if streams := testkit.Must(site.Jsz(nil)).Streams; streams != 0 {
		t.Errorf("%d streams were left on the server", streams)
	}
}

func TestCredentialsAndCA(t *testing.T) {
	issuer := httptest.NewTLSServer(nil) // for its certificate, which is valid for 127.0.0.1
	issuer.Close()
	config := issuer.TLS.Clone()
	config.NextProtos = nil
	site := startSite(t, server.Options{Username: "planner", Password: "s3cret", TLSConfig: config, TLS: true})
	ca := testkit.File(t, "ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw})))
	p := nsfnet(rsa.Params{K: 2, C: 4, Exhaustive: true})
	for _, network := range []Network{
		{URL: site.ClientURL(), CA: ca, Credentials: testkit.File(t, "login", "planner:s3cret\n")},
		{URL: strings.Replace(site.ClientURL(), "://", "://planner:s3cret@", 1), CA: ca},
	} {
		var log strings.Builder
		r, err := runCluster(context.Background(), p, Config{Dir: t.TempDir(), Network: network, Log: func(line string) { log.WriteString(line) }}, 1)
		testkit.Check(t, err)
		expectExact(t, p, r)
		if strings.Contains(log.String(), "s3cret") {
			t.Error("the password is in the log: ", log.String())
		}
	}
	_, err := Run(context.Background(), p, Config{Dir: t.TempDir(), Network: Network{URL: strings.Replace(site.ClientURL(), "://", "://planner:wr0ng@", 1), CA: ca}})
	if err == nil || !strings.Contains(err.Error(), "Authorization") || strings.Contains(err.Error(), "wr0ng") {
		t.Error(err)
	}
}

func TestInstancesAndPlansAboveTheMessageLimit(t *testing.T) {
	const limit = 64 << 10
	site, in := startSite(t, server.Options{MaxPayload: limit}), testkit.Instance("geant2", "low", 1)
	for i := 0; len(in.Connections) < 25_000; i++ {
		c := in.Connections[i]
		c.ID, c.Gbps = fmt.Sprint("more", i), 10
		in.Connections = append(in.Connections, c)
	}
	p, dir := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2, C: rsa.All})), t.TempDir()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	first := 0
	r, err := runCluster(ctx, p, Config{Dir: dir, Network: Network{URL: site.ClientURL()}, Progress: func(now rsa.Progress) {
		first = max(first, now.Value)
		if now.Value < first {
			cancel()
		}
	}, Limits: rsa.Limits{Turns: 3000}}, 1, 1)
	testkit.Check(t, err)
	frozen := testkit.Must(rundir.Dir(dir).ReadInput(testkit.Must(rundir.Dir(dir).ReadRun())))
	if len(frozen) <= 1<<20 || r.Value >= r.History[0].Value {
		t.Fatalf("an instance of %d bytes went from %d to %d", len(frozen), r.History[0].Value, r.Value)
	}
}
