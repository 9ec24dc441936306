package broker

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"symfree/internal/files/safefile"
	"symfree/rsa"
)

// Access is all that a client needs to join a server. It holds secrets: keep it
// in owner-only files and out of logs.
type Access struct {
	URLs []string `json:"urls"`
	// Secret is the embedded server's key and certificate.
	Secret string `json:"secret,omitempty"`
	// Credentials and CA are files for a site's server.
	Credentials string `json:"credentials,omitempty"`
	CA          string `json:"ca,omitempty"`
}

// External returns the access to a site's servers, whose URLs are separated by
// commas. Either file may be "".
func External(urls, credentials, ca string) (Access, error) {
	var a Access
	for text := range strings.SplitSeq(urls, ",") {
		if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		if u, err := url.Parse(text); err != nil || u.Hostname() == "" {
			return a, &rsa.InputError{Place: "--nats", Cause: "expected a URL such as nats://host:4222"}
		}
		a.URLs = append(a.URLs, text)
	}
	var err error
	if a.Credentials, err = absolute(credentials); err != nil {
		return a, err
	}
	a.CA, err = absolute(ca)
	return a, err
}

// absolute makes a path good in any working folder, and checks that it can be read.
func absolute(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	if _, err := os.ReadFile(path); err != nil {
		return "", &rsa.InputError{File: path, Cause: safefile.Cause(err).Error()}
	}
	return filepath.Abs(path)
}

// String returns the URLs without passwords.
func (a Access) String() string {
	shown := make([]string, len(a.URLs))
	for i, text := range a.URLs {
		shown[i] = redact(text)
	}
	return strings.Join(shown, ", ")
}

func redact(text string) string {
	u, err := url.Parse(text)
	if err != nil {
		return "a malformed URL"
	}
	u.User = nil
	return u.String()
}

// Connect tries each URL in turn; its error says what happened at each. Once
// connected, the client reconnects for as long as it is open.
func (a Access) Connect(extra ...nats.Option) (*nats.Conn, error) {
	options, err := a.options()
	if err != nil {
		return nil, err
	}
	var faults []string
	for _, text := range a.URLs {
		conn, err := nats.Connect(text, append(options, extra...)...)
		if err == nil {
			return conn, nil
		}
		faults = append(faults, fmt.Sprintf("%s (%v)", redact(text), err))
	}
	return nil, errors.New("tried " + strings.Join(faults, ", "))
}

func (a Access) options() ([]nats.Option, error) {
	options := []nats.Option{
		nats.Name("symfree"), nats.Timeout(5 * time.Second), nats.PingInterval(5 * time.Second),
		nats.MaxReconnects(-1), nats.ReconnectWait(200 * time.Millisecond), nats.ReconnectJitter(200*time.Millisecond, 200*time.Millisecond),
		nats.ReconnectBufSize(-1), // a stale message is of no use; the protocol sends again
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}
	if a.Secret != "" {
		config, err := tlsConfig(a.Secret)
		return append(options, nats.Secure(config)), err
	}
	if a.CA != "" {
		options = append(options, nats.RootCAs(a.CA))
	}
	if a.Credentials != "" {
		login, err := credentials(a.Credentials)
		return append(options, login), err
	}
	return options, nil
}

// credentials reads a NATS .creds file, an NKey seed, "user:password" or a token.
func credentials(path string) (nats.Option, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	const seedLength = 58
	text := strings.TrimSpace(string(data))
	user, password, paired := strings.Cut(text, ":")
	switch {
	case strings.Contains(text, "BEGIN NATS USER JWT"):
		return nats.UserCredentials(path), nil
	case strings.HasPrefix(text, "SU") && len(text) == seedLength:
		return nats.NkeyOptionFromSeed(path)
	case paired:
		return nats.UserInfo(user, password), nil
	}
	return nats.Token(text), nil
}
