package coordinator

import (
	"os"

	"symfree/internal/cluster/broker"
	"symfree/rsa"
)

// Validate returns the first fault that can be seen without the network, as an [rsa.InputError].
func (n Network) Validate() error {
	switch {
	case n.URL != "" && (n.Listen != "" || n.Interface != "" || len(n.Advertise) > 0):
		return &rsa.InputError{Place: "--nats", Cause: "--listen, --interface and --advertise are for the embedded server, and cannot be combined with it"}
	case n.URL == "" && (n.Credentials != "" || n.CA != "" || n.Domain != ""):
		return &rsa.InputError{Place: "--nats-creds, --nats-ca and --nats-domain", Cause: "they need --nats"}
	case n.URL != "":
		_, err := broker.External(n.URL, n.Credentials, n.CA, n.Domain)
		return err
	}
	return n.address().Validate()
}

func (n Network) address() broker.Address {
	return broker.Address{Listen: n.Listen, Interface: n.Interface, Advertise: n.Advertise}
}

// A site is the NATS server of a run.
type site struct {
	access  broker.Access // for the workers
	connect func() (*broker.Conn, error)
	stop    func()
}

// start starts the embedded server, unless there is another.
func (n Network) start(store string) (*site, error) {
	if n.URL != "" {
		access, err := broker.External(n.URL, n.Credentials, n.CA, n.Domain)
		return &site{access, func() (*broker.Conn, error) { return access.Connect() }, func() {}}, err
	}
	server, err := broker.Start(n.address(), store)
	if err != nil {
		return nil, err
	}
	return &site{server.Access, server.Connect, func() {
		server.Stop()
		_ = os.RemoveAll(store) // it holds nothing
	}}, nil
}
