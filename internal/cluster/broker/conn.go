package broker

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A Conn is a connection that keeps the errors which reach it outside any call.
// It reconnects by itself, but closes when a server has twice refused its login,
// or sends an error that it does not know. Its owner must then connect again.
type Conn struct {
	*nats.Conn
	JetStream jetstream.JetStream
	fault     atomic.Pointer[error]
}

// Connect tries each URL in turn; its error says what happened at each.
func (a Access) Connect(extra ...nats.Option) (*Conn, error) {
	options, err := a.login()
	if err != nil {
		return nil, err
	}
	var faults []string
	options = append(options, extra...)
	for i, text := range a.URLs {
		c, err := a.dial(text, options)
		if err == nil && !a.Embedded() && len(a.URLs) > 1 {
			// A cluster need not tell of its other servers. To add them to a live connection
			// would strip those that it did tell of, of their login and their name for TLS.
			c.Close()
			c, err = a.dial(strings.Join(slices.Concat(a.URLs[i:], a.URLs[:i]), ","), append(options, nats.DontRandomize()))
		}
		if err == nil {
			return c, nil
		}
		faults = append(faults, fmt.Sprintf("%s (%v)", redact(text), err))
	}
	return nil, errors.New("cannot connect to NATS: tried " + strings.Join(faults, ", "))
}

func (a Access) dial(urls string, options []nats.Option) (c *Conn, err error) {
	c = new(Conn)
	lost := func(_ *nats.Conn, err error) {
		if err != nil {
			c.note(fmt.Errorf("lost the connection to NATS: %w", err))
		}
	}
	c.Conn, err = nats.Connect(urls, append(options,
		nats.Name("symfree"), nats.Timeout(5*time.Second), nats.PingInterval(5*time.Second),
		nats.MaxReconnects(-1), nats.ReconnectWait(200*time.Millisecond), nats.ReconnectJitter(200*time.Millisecond, 200*time.Millisecond),
		nats.ReconnectBufSize(-1), // a stale message is of no use; the protocol sends again
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.note(explain(err)) }),
		nats.DisconnectErrHandler(lost), nats.ReconnectErrHandler(lost),
		nats.ClosedHandler(func(conn *nats.Conn) { lost(conn, conn.LastError()) }))...)
	if err != nil {
		return nil, err
	}
	if a.Domain != "" {
		c.JetStream, err = jetstream.NewWithDomain(c.Conn, a.Domain)
	} else {
		c.JetStream, err = jetstream.New(c.Conn)
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Conn) note(err error) { c.fault.Store(&err) }

// Fault returns the last error that the server or the network gave since the call before, or nil.
func (c *Conn) Fault() error {
	if err := c.fault.Swap(nil); err != nil {
		return *err
	}
	return nil
}

// Denied returns the server's refusal of a subject that was used so far, or nil.
func (c *Conn) Denied() error {
	_ = c.FlushTimeout(time.Second) // a server that is slow has refused nothing yet
	if err := c.LastError(); errors.Is(err, nats.ErrPermissionViolation) {
		return explain(err)
	}
	return nil
}

func explain(err error) error {
	if errors.Is(err, nats.ErrPermissionViolation) {
		return fmt.Errorf("%w; the user must be allowed to publish to symfree.> and $JS.>, and to subscribe to symfree.> and _INBOX.>", err)
	}
	return err
}
