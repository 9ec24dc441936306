// Package broker starts the embedded NATS server and connects to it, or to a site's.
package broker

import (
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// serverName is the name in every run's certificate. Hosts are not checked by
// name: holding the run's key is the proof.
const serverName = "symfree"

// A Server is an embedded NATS server with JetStream in memory. It admits only
// TLS clients that hold its secret.
type Server struct {
	Access Access
	nats   *server.Server
}

// Start runs a server. JetStream insists on a folder, store, and leaves it all but empty.
func Start(address Address, store string) (*Server, error) {
	host, port, err := address.listen()
	if err != nil {
		return nil, err
	}
	secret, err := newSecret()
	if err != nil {
		return nil, err
	}
	config, err := tlsConfig(secret)
	if err != nil {
		return nil, err
	}
	ns, err := server.NewServer(&server.Options{
		Host: host, Port: port, NoSigs: true, MaxConn: 1 << 20,
		TLSConfig: config, TLS: true, TLSVerify: true, TLSTimeout: 30, // a thousand workers may shake hands at once
		JetStream: true, JetStreamMaxMemory: 1 << 30, JetStreamMaxStore: 1 << 20, StoreDir: store, DisableJetStreamBanner: true,
	})
	if err != nil {
		return nil, fmt.Errorf("cannot start NATS: %w", err)
	}
	log := new(fatalLog)
	ns.SetLogger(log, false, false)
	ns.Start()
	if log.err() != nil || !ns.ReadyForConnections(10*time.Second) {
		ns.Shutdown()
		return nil, fmt.Errorf("cannot start NATS on %s: %w", net.JoinHostPort(host, strconv.Itoa(max(port, 0))), cmp.Or(log.err(), os.ErrDeadlineExceeded))
	}
	bound, ok := ns.Addr().(*net.TCPAddr)
	if !ok {
		ns.Shutdown()
		return nil, errors.New("cannot start NATS: it has no TCP address")
	}
	return &Server{Access{URLs: address.advertised(host, bound.Port), Secret: secret}, ns}, nil
}

// Connect joins the server from within this process.
func (s *Server) Connect() (*Conn, error) {
	return Access{URLs: s.Access.URLs[:1], Secret: s.Access.Secret}.Connect(nats.InProcessServer(s.nats))
}

// Stop shuts the server down.
func (s *Server) Stop() {
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
}

// newSecret returns a new key and its self-signed certificate, in PEM.
func newSecret() (string, error) {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	if err != nil {
		return "", err
	}
	// The secret lasts for one start of a coordinator, so its dates need not depend on the nodes' clocks.
	template := &x509.Certificate{
		DNSNames: []string{serverName}, NotBefore: time.Unix(0, 0), NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC),
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	template.Subject.CommonName = serverName
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return "", err
	}
	key, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return "", err
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})) +
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})), nil
}

// tlsConfig serves both ends: each shows the secret's certificate and trusts no other.
func tlsConfig(secret string) (*tls.Config, error) {
	pair, err := tls.X509KeyPair([]byte(secret), []byte(secret))
	if err != nil {
		return nil, fmt.Errorf("the run's secret is damaged: %w", err)
	}
	trusted := x509.NewCertPool()
	trusted.AddCert(pair.Leaf)
	return &tls.Config{
		MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{pair}, ServerName: serverName,
		RootCAs: trusted, ClientCAs: trusted, ClientAuth: tls.RequireAndVerifyClientCert,
	}, nil
}

// fatalLog keeps the first fatal error of the server, which would otherwise exit the process or vanish.
type fatalLog struct {
	mu    sync.Mutex
	first error
}

func (l *fatalLog) Fatalf(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.first = cmp.Or(l.first, fmt.Errorf(format, args...))
}

func (l *fatalLog) err() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.first
}

func (*fatalLog) Noticef(string, ...any) {}
func (*fatalLog) Warnf(string, ...any)   {}
func (*fatalLog) Errorf(string, ...any)  {}
func (*fatalLog) Debugf(string, ...any)  {}
func (*fatalLog) Tracef(string, ...any)  {}
