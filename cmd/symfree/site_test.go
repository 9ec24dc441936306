package main

import (
	"slices"
	"testing"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/wire"
	"symfree/internal/testkit"
	"symfree/internal/testkit/natssite"
)

func TestAKilledRunsStreamIsDeleted(t *testing.T) {
	t.Parallel()
	site := natssite.New(t, "site", natssite.JetStream).Start()
	conn := testkit.Must(broker.Access{URLs: []string{site.URL}}.Connect())
	defer conn.Close()
	begin := func() (*process, string) {
		dir := t.TempDir()
		p := start(t, slices.Concat([]string{"coordinator", "--run-dir", dir, "--nats", site.URL}, endless)...)
		testkit.Eventually(t, "it runs", p.says("waiting for workers"))
		return p, dir
	}
	expectStreams := func(dirs ...string) {
		t.Helper()
		var got, want []string
		for name := range conn.JetStream.StreamNames(t.Context()).Name() {
			got = append(got, name)
		}
		for _, dir := range dirs {
			want = append(want, wire.Queue{Session: statusOf(dir).Session, Number: 1}.Stream())
		}
		slices.Sort(want)
		if !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Fatalf("the server has %v, want %v", got, want)
		}
	}
	_, live := begin()
	killed, dir := begin()
	killed.kill()
	expectStreams(live, dir)
	start(t, "worker", "--run-dir", dir, "--connect-timeout", "100ms").expect(t, 1)
	expectStreams(live)

	killed, _ = begin()
	killed.kill()
	_, next := begin()
	expectStreams(live, next)
}
