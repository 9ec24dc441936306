// Package testkit holds what the tests of several packages need.
package testkit

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"symfree/rsa"
)

// SeedProperties makes property tests repeat themselves, with so many cases each.
// Call it from TestMain. -rapid.seed and -rapid.checks still override it.
func SeedProperties(checks string) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// Must returns a value, or panics with the error. It is for setting tests up.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Check fails a test on an error.
func Check(t interface {
	Helper()
	Fatal(...any)
}, err error,
) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Instance returns a built-in network with generated traffic.
func Instance(network, mix string, seed int64) *rsa.Instance {
	in, _ := rsa.BuiltinNetwork(network)
	return Must(rsa.Generate(in, rsa.Traffic{Mix: mix, Seed: seed}))
}

// File writes a file into a test's own folder, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// FreeAddress returns a port on a loopback address of its own, which no other socket is handed meanwhile.
func FreeAddress() string {
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.%d.%d:0", 1+rand.IntN(250), 1+rand.IntN(250)))
	if err != nil { // macOS has only one
		listener = Must(net.Listen("tcp", "127.0.0.1:0"))
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// Eventually waits for a condition. Its deadline only keeps a broken test from hanging.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until ", what)
		}
	}
}
