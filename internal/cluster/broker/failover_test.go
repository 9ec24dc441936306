package broker

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"symfree/internal/testkit"
	"symfree/internal/testkit/natssite"
)

func TestAConnectionKeepsItsLoginAtAServerThatItWasToldOf(t *testing.T) {
	const password = "authorization { user: u, password: p }"
	for name, c := range map[string]struct{ auth, urls, file string }{
		"a password in the URL":      {password, "u:p@FIRST", ""},
		"a token in the URL":         {"authorization { token: secret }", "secret@FIRST", ""},
		"a password in a file":       {password, "FIRST", "u:p"},
		"after a server that is off": {password, "u:p@OFF,u:p@FIRST", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			route := testkit.FreeAddress()
			first := natssite.New(t, "first", fmt.Sprintf("%s\ncluster { name: site, listen: %q }", c.auth, route)).Start()
			natssite.New(t, "second", fmt.Sprintf("%s\ncluster { name: site, listen: %q, routes: [%q] }", c.auth, testkit.FreeAddress(), "nats://"+route)).Start()
			if c.file != "" {
				c.file = testkit.File(t, "login", c.file)
			}
			urls := strings.NewReplacer("FIRST", strings.TrimPrefix(first.URL, "nats://"), "OFF", testkit.FreeAddress()).Replace(c.urls)
			access := testkit.Must(External(urls, c.file, "", ""))
			// The first server must know of the second before the connection that is tested is made.
			scout := testkit.Must(nats.Connect(urls, testkit.Must(access.login())...))
			testkit.Eventually(t, "the servers have met", func() bool { return len(scout.DiscoveredServers()) > 0 })
			scout.Close()

			conn := testkit.Must(access.Connect())
			defer conn.Close()
			first.Kill()
			testkit.Eventually(t, "the connection moves or closes", func() bool { return conn.IsClosed() || conn.ConnectedServerName() == "second" })
			if conn.IsClosed() {
				t.Fatal(conn.LastError())
			}
		})
	}
}
