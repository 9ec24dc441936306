package broker

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"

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
	// Domain is the JetStream domain, if not the server's own.
	Domain string `json:"domain,omitempty"`
}

// External returns the access to a site's servers, whose URLs are separated by
// commas. All else may be "".
func External(urls, credentials, ca, domain string) (Access, error) {
	a := Access{Domain: domain}
	if strings.ContainsFunc(domain, func(r rune) bool { return r <= ' ' || strings.ContainsRune(".*>", r) }) {
		return a, &rsa.InputError{Place: "--nats-domain", Cause: "a domain's name has no space, dot, * or >"}
	}
	for text := range strings.SplitSeq(urls, ",") {
		text = strings.TrimSpace(text)
		if !strings.Contains(text, "://") {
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

// Embedded reports whether the server is the coordinator's own.
func (a Access) Embedded() bool { return a.Secret != "" }

// login reads the files afresh, so that a connection made again finds a new password.
func (a Access) login() (options []nats.Option, _ error) {
	if a.Embedded() {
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
