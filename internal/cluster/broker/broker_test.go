package broker

import (
	"crypto/tls"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"symfree/internal/testkit"
)

func TestOnlyTheRunsSecretGetsIn(t *testing.T) {
	s := testkit.Must(Start(Address{}, t.TempDir()))
	defer s.Stop()
	testkit.Must(s.Access.Connect()).Close()
	url := s.Access.URLs[0]
	if !strings.HasPrefix(url, "tls://127.0.0.1:") {
		t.Fatalf("by default it listens on %s", url)
	}
	stranger := testkit.Must(tlsConfig(testkit.Must(newSecret())))
	stranger.InsecureSkipVerify = true
	for name, options := range map[string][]nats.Option{
		"no TLS settings":      nil,
		"no certificate":       {nats.Secure(&tls.Config{InsecureSkipVerify: true})},
		"another run's secret": {nats.Secure(stranger)},
	} {
		if conn, err := nats.Connect(strings.Replace(url, "tls:", "nats:", 1), options...); err == nil {
			conn.Close()
			t.Errorf("a client with %s got in", name)
		}
	}
}

func TestATakenPortIsAnError(t *testing.T) {
	taken := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = taken.Close() }()
	if _, err := Start(Address{Listen: taken.Addr().String()}, t.TempDir()); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Fatal(err)
	}
}

func TestAddresses(t *testing.T) {
	faces := testkit.Must(net.Interfaces())
	loopback := faces[slices.IndexFunc(faces, func(f net.Interface) bool { return f.Flags&net.FlagLoopback != 0 })].Name
	for want, a := range map[string]Address{
		"127.0.0.1 tls://127.0.0.1:7":          {Interface: loopback},
		"::1 tls://[::1]:7":                    {Listen: "[::1]:0"},
		"0.0.0.0 tls://node1:7 tls://other:99": {Advertise: []string{"node1", "other:99"}},
		"this host has no \"nope0\", only":     {Interface: "nope0"},
		"is not HOST or HOST:PORT":             {Listen: "a:b"},
		"cannot be combined":                   {Listen: "a:1", Interface: loopback},
	} {
		host, _, err := a.listen()
		var got string
		if err != nil {
			got = err.Error()
		} else {
			got = host + " " + strings.Join(a.advertised(host, 7), " ")
		}
		if !strings.Contains(got, want) {
			t.Errorf("%+v: %s, want %s", a, got, want)
		}
	}
}
