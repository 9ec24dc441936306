package formats

import (
	"errors"
	"testing"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// fuzzNetwork checks that a reader never panics, and that what it accepts is a sound instance.
func fuzzNetwork(f *testing.F, format string, seeds ...string) {
	for _, name := range seeds {
		f.Add([]byte(exampleText(name)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := input.New(data, "", "")
		if err != nil {
			return
		}
		l := new(loader)
		if detected := l.detect(file); networkReaders[detected] == nil {
			t.Fatalf("detected %q", detected)
		}
		d, err := networkReaders[format](file)
		if err != nil {
			return
		}
		if l.in, l.names, err = d.Build(file, nil); err != nil {
			return
		}
		if l.in.Connections, err = l.connect(file, d.Demands); err == nil {
			expectSound(t, l.in)
		}
	})
}

// expectSound allows a refusal, but not a loss of connections or another kind of error.
func expectSound(t *testing.T, in *rsa.Instance) {
	p, err := rsa.NewProblem(in, rsa.Params{K: 2})
	if _, refused := errors.AsType[*rsa.InputError](err); !refused && (err != nil || len(p.Demands) != len(in.Connections)) {
		t.Fatalf("%+v: %v", in, err)
	}
}

func FuzzGML(f *testing.F)      { fuzzNetwork(f, "gml", "formats/network.gml") }
func FuzzGraphML(f *testing.F)  { fuzzNetwork(f, "graphml", "formats/network.graphml") }
func FuzzSNDlib(f *testing.F)   { fuzzNetwork(f, "sndlib", "formats/sndlib.txt", "formats/sndlib.xml") }
func FuzzNodeLink(f *testing.F) { fuzzNetwork(f, "node-link", "formats/node-link.json") }
func FuzzGNPy(f *testing.F)     { fuzzNetwork(f, "gnpy", "formats/gnpy.json") }
func FuzzLinkLists(f *testing.F) {
	fuzzNetwork(f, "csv", "links.csv", "formats/edges.txt", "formats/ring.net")
}

// FuzzTables gives each input to every reader of a file beside the network.
func FuzzTables(f *testing.F) {
	for _, name := range []string{"demands.csv", "formats/matrix.csv", "formats/guards.csv", "formats/reserved.csv",
		"formats/pinned.csv", "formats/ring.trf", "formats/gnpy-requests.json"} {
		f.Add([]byte(exampleText(name)))
	}
	f.Add([]byte("sep=;\nfrom;to;rate (Mbps)\n\"Bern\" ;Wien;1.234,5 G\n"))
	base := []byte(exampleText("formats/instance.json"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := input.New(data, "", "")
		if err != nil {
			return
		}
		l := &loader{in: testkit.Must(rsa.ParseInstance(base))}
		l.names = naming.NewIndex(l.in.Nodes)
		for _, read := range []func() error{
			func() error { return l.readGuards(file) }, func() error { return l.readReserved(file) }, func() error { return l.readPinned(file) },
			func() (err error) { l.in.Connections, err = l.readDemands(file); return err },
		} {
			if read() == nil {
				expectSound(t, l.in)
			}
		}
	})
}
