package coordinator

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/nats-io/nats.go"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/rsa"
)

// Validate returns the first fault that can be seen without the network, as an [rsa.InputError].
func (n Network) Validate() error {
	switch {
	case n.URL != "" && (n.Listen != "" || n.Interface != "" || len(n.Advertise) > 0):
		return &rsa.InputError{Place: "--nats", Cause: "--listen, --interface and --advertise are for the embedded server, and cannot be combined with it"}
	case n.URL == "" && (n.Credentials != "" || n.CA != ""):
		return &rsa.InputError{Place: "--nats-creds and --nats-ca", Cause: "they need --nats"}
	case n.URL != "":
		_, err := broker.External(n.URL, n.Credentials, n.CA)
		return err
	}
	return n.address().Validate()
}

func (n Network) address() broker.Address {
	return broker.Address{Listen: n.Listen, Interface: n.Interface, Advertise: n.Advertise}
}

// connect returns a connection, what workers need to make theirs, and how to undo it all.
func (n Network) connect(store string) (*nats.Conn, broker.Access, func(), error) {
	if n.URL != "" {
		access, err := broker.External(n.URL, n.Credentials, n.CA)
		if err != nil {
			return nil, access, nil, err
		}
		conn, err := access.Connect()
		if err != nil {
			return nil, access, nil, fmt.Errorf("cannot connect to NATS: %w", err)
		}
		return conn, access, conn.Close, nil
	}
	server, err := broker.Start(n.address(), store)
	if err != nil {
		return nil, broker.Access{}, nil, err
	}
	conn, err := server.Connect()
	if err != nil {
		server.Stop()
		return nil, broker.Access{}, nil, err
	}
	return conn, server.Access, func() {
		conn.Close()
		server.Stop()
		_ = os.RemoveAll(store) // it holds nothing
	}, nil
}

// open joins NATS, makes the work queue and invites workers. hangUp tells them
// that the run has ended, and undoes the rest.
func (d *dispatcher) open(ctx context.Context, run *rundir.Run) (hangUp func(), err error) {
	conn, access, disconnect, err := d.cfg.connect(d.dir.Path(".symfree-nats"))
	if err != nil {
		return nil, err
	}
	done := make(chan struct{})
	hangUp = func() {
		close(done)
		d.notify(d.session.Everyone(), &wire.Notice{Ended: true})
		d.queue.drop(d.session)
		_ = conn.FlushTimeout(time.Second) // workers that miss the notice read the status
		disconnect()
	}
	d.conn = conn
	if d.queue, err = newQueue(conn, d.session, d.cfg.Lease); err != nil {
		disconnect()
		return nil, err
	}
	if old, err := d.dir.ReadContact(); err == nil {
		d.queue.drop(old.Session) // what a killed coordinator left on a site's server
	}
	err = wire.Receive(conn, d.session, d.session.Reports(), func(r *wire.Report) {
		select {
		case d.reports <- r:
		case <-done:
		}
	})
	if err == nil {
		err = d.queue.create(context.WithoutCancel(ctx))
	}
	if err == nil {
		err = d.writeStatus(rundir.Running, nil)
	}
	if err == nil {
		err = d.dir.WriteContact(rundir.Contact{Session: d.session, Fingerprint: run.Fingerprint(),
			Routes: d.job.routes(), Lease: d.cfg.Lease.Seconds(), Access: access})
	}
	if err != nil {
		hangUp()
		return nil, err
	}
	d.cfg.Log(fmt.Sprintf("waiting for workers on %s", access))
	return hangUp, nil
}
