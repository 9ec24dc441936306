// Package natssite runs a site's NATS servers for tests: each is a process on
// loopback that can be killed. The process is the test's own binary, which this
// package turns into a server before any test runs.
package natssite

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/testkit"
)

const configVariable = "SYMFREE_TEST_NATS_CONFIG"

func init() {
	path := os.Getenv(configVariable)
	if path == "" {
		return
	}
	s := testkit.Must(server.NewServer(testkit.Must(server.ProcessConfigFile(path))))
	s.ConfigureLogger()
	s.Start()
	_, _ = io.Copy(io.Discard, os.Stdin) // which ends when the test does
	os.Exit(0)
}

// A Server is one NATS server.
type Server struct {
	Name, URL string
	// Config is added to the server's own lines at each start.
	Config string

	t      testing.TB
	dir    string
	cmd    *exec.Cmd
	listen string
}

// New returns a server that has not started. STORE in its config stands for a folder of its own.
func New(t testing.TB, name, config string) *Server {
	s := &Server{Name: name, Config: config, t: t, dir: t.TempDir(), listen: testkit.FreeAddress()}
	s.URL = "nats://" + s.listen
	t.Cleanup(s.Kill)
	return s
}

// JetStream is the config that turns JetStream on.
const JetStream = "jetstream { store_dir: STORE }\n"

// Start starts the server, and waits until it listens.
func (s *Server) Start() *Server {
	s.t.Helper()
	path, log := filepath.Join(s.dir, "nats.conf"), filepath.Join(s.dir, "nats.log")
	config := fmt.Sprintf("server_name: %s\nlisten: %q\nlog_file: %q\n%s\n", s.Name, s.listen, log, strings.ReplaceAll(s.Config, "STORE", fmt.Sprintf("%q", s.dir)))
	testkit.Check(s.t, os.WriteFile(path, []byte(config), 0o600))
	testkit.Check(s.t, os.WriteFile(log, nil, 0o600))
	testkit.Must(server.ProcessConfigFile(path))
	s.cmd = exec.Command(testkit.Must(os.Executable()))
	s.cmd.Env, s.cmd.Stderr = append(os.Environ(), configVariable+"="+path), os.Stderr
	testkit.Must(s.cmd.StdinPipe())
	testkit.Check(s.t, s.cmd.Start())
	testkit.Eventually(s.t, s.Name+" is ready", func() bool {
		text := string(testkit.Must(os.ReadFile(log)))
		if strings.Contains(text, "[FTL]") {
			s.t.Fatal(text)
		}
		return strings.Contains(text, "Server is ready")
	})
	return s
}

// Kill ends the server as kill -9 does, if it runs.
func (s *Server) Kill() {
	if s.cmd != nil {
		_ = s.cmd.Process.Kill()
		_ = s.cmd.Wait() // it says that it was killed
		s.cmd = nil
	}
}

// A Cluster is three servers with JetStream. They do not tell clients of each other.
type Cluster []*Server

// NewCluster returns a cluster that has not started.
func NewCluster(t testing.TB) (c Cluster) {
	routes := []string{testkit.FreeAddress(), testkit.FreeAddress(), testkit.FreeAddress()}
	for i, route := range routes {
		others := slices.Delete(slices.Clone(routes), i, i+1)
		c = append(c, New(t, fmt.Sprint("s", i+1), fmt.Sprintf("%scluster { name: site, listen: %q, no_advertise: true, routes: [%q, %q] }",
			JetStream, route, "nats://"+others[0], "nats://"+others[1])))
	}
	return c
}

// Start starts the servers that do not run, and waits until the cluster could spare
// any one. A server that the leader has not yet taken in has no vote.
func (c Cluster) Start() Cluster {
	t := c[0].t
	t.Helper()
	for _, s := range c {
		if s.cmd == nil {
			s.Start()
		}
	}
	conn := testkit.Must(nats.Connect(c.URLs()))
	defer conn.Close()
	js := testkit.Must(jetstream.New(conn))
	testkit.Eventually(t, "all servers hold a stream", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		stream, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "PROBE", Replicas: len(c)})
		return err == nil && !slices.ContainsFunc(stream.CachedInfo().Cluster.Replicas, func(peer *jetstream.PeerInfo) bool { return !peer.Current })
	})
	return c
}

// URLs names all servers, as --nats does.
func (c Cluster) URLs() string { return c[0].URL + "," + c[1].URL + "," + c[2].URL }
