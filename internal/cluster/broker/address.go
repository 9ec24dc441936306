package broker

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"

	"symfree/rsa"
)

// An Address says where the embedded server listens, and where workers look for
// it. The zero value is a free port on loopback.
type Address struct {
	Listen    string   // HOST:PORT or HOST; port 0 is any free one
	Interface string   // listen on this interface's address
	Advertise []string // HOST or HOST:PORT, in the order to try
}

// Validate checks what can be checked on any host.
func (a Address) Validate() error {
	host, _, err := splitHostPort("--listen", a.Listen)
	if err != nil {
		return err
	}
	if host != "" && a.Interface != "" {
		return &rsa.InputError{Place: "--interface", Cause: "it cannot be combined with a host in --listen; give only the port, as in --listen :4222"}
	}
	for _, name := range a.Advertise {
		if host, _, err := splitHostPort("--advertise", name); err != nil {
			return err
		} else if host == "" {
			return &rsa.InputError{Place: "--advertise", Cause: fmt.Sprintf("%q names no host", name)}
		}
	}
	return nil
}

func splitHostPort(flag, text string) (host string, port int, err error) {
	host, digits, splitErr := net.SplitHostPort(text)
	if splitErr != nil {
		host, digits = strings.Trim(text, "[]"), "0"
	}
	port, err = strconv.Atoi(digits)
	odd := strings.ContainsFunc(host, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`/@,?#\"'`, r) })
	if err != nil || port < 0 || port > 65535 || odd || strings.Contains(host, ":") && net.ParseIP(host) == nil {
		return "", 0, &rsa.InputError{Place: flag, Cause: fmt.Sprintf("%q is not HOST or HOST:PORT", text)}
	}
	return host, port, nil
}

// listen returns the host and port in the server's terms, where −1 is any free port.
func (a Address) listen() (host string, port int, err error) {
	if err := a.Validate(); err != nil {
		return "", 0, err
	}
	host, port, _ = splitHostPort("--listen", a.Listen)
	if port == 0 {
		port = -1
	}
	switch {
	case a.Interface != "":
		host, err = interfaceAddress(a.Interface)
	case host != "":
	case a.Listen == "" && !slices.ContainsFunc(a.Advertise, isRemote):
		host = "127.0.0.1"
	default:
		host = "0.0.0.0"
	}
	return host, port, err
}

func isRemote(name string) bool {
	host, _, _ := splitHostPort("", name)
	return host != "localhost" && host != "127.0.0.1"
}

func interfaceAddress(name string) (string, error) {
	all, err := net.Interfaces()
	if err != nil {
		return "", err
	}
	var names []string
	for _, face := range all {
		names = append(names, face.Name)
		if face.Name != name {
			continue
		}
		addresses, err := face.Addrs()
		if ips := usable(addresses); err == nil && len(ips) > 0 {
			return ips[0].String(), nil
		}
		return "", &rsa.InputError{Place: "--interface", Cause: fmt.Sprintf("%q has no address", name)}
	}
	return "", &rsa.InputError{Place: "--interface", Cause: fmt.Sprintf("this host has no %q, only %s", name, strings.Join(names, ", "))}
}

// usable returns the addresses that another process could dial, IPv4 first.
func usable(addresses []net.Addr) []net.IP {
	var four, six []net.IP
	for _, address := range addresses {
		if subnet, ok := address.(*net.IPNet); !ok || subnet.IP.IsLinkLocalUnicast() {
			continue
		} else if subnet.IP.To4() != nil {
			four = append(four, subnet.IP)
		} else {
			six = append(six, subnet.IP)
		}
	}
	return append(four, six...)
}

// advertised returns the URLs for workers to try. A server on all interfaces
// gives every address it has, since the right one cannot be known from here.
func (a Address) advertised(host string, port int) []string {
	names := a.Advertise
	switch {
	case len(names) > 0:
	case net.ParseIP(host).IsUnspecified():
		if name, err := os.Hostname(); err == nil {
			names = append(names, name)
		}
		addresses, _ := net.InterfaceAddrs() // the host's name is left to try
		for _, ip := range usable(addresses) {
			if !ip.IsLoopback() {
				names = append(names, ip.String())
			}
		}
		names = append(names, "127.0.0.1")
	default:
		names = []string{host}
	}
	urls := make([]string, len(names))
	for i, name := range names {
		host, own, _ := splitHostPort("", name) // validated
		urls[i] = "tls://" + net.JoinHostPort(host, strconv.Itoa(cmp.Or(own, port)))
	}
	return urls
}
